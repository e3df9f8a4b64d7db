"""Input splits of the files on a local or mounted disk, which each task opens itself.

On Spark that is cheaper than passing every byte through the JVM, whose heap then sets no limit on a line.
"""

import heapq
import math
import os
import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import accumulate, pairwise
from typing import IO, NamedTuple

from cijie.corpus.documents import Source
from cijie.corpus.formats.parquet import read_parquet
from cijie.corpus.options import ReadOptions
from cijie.corpus.reader import read_file, read_stream
from cijie.corpus.records import record_batches
from cijie.errors import InputError
from cijie.files.bz2_blocks import blocks
from cijie.files.compression import CHUNK_BYTES, ExpansionLimit
from cijie.pipelines.engine import Batches, Engine
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.parsing import OpenInput, OpenSplit
from cijie.pipelines.reading.separators import LINE_END, check_end, separator_of, whole_records
from cijie.storage.local import status_of
from cijie.storage.paths import plain_path

_OPENING_BYTES = 4 << 10  # the cost of opening a file, counted as this much text
_SMALLEST_TASK_BYTES = 1 << 20  # a file with no more text than this is not worth splitting
# The driver counts the lines of up to this much plain text itself, in about the time that a Spark job takes to start.
_COUNTED_ON_DRIVER_BYTES = 1 << 30
_BZ2_SLOWNESS = 40  # how many times longer it takes to count lines in bz2 than in plain text


class InputSplit(NamedTuple):
    """A whole file, the records that begin in a range of its bytes, or a range of its row groups."""

    file: InputFile
    start: int
    end: int | None  # None if the split is the whole file
    text_bytes: int
    first_line: int = 1


def open_local(engine: Engine, files: Sequence[InputFile], options: ReadOptions) -> OpenInput:
    tasks = list(map(pickle.dumps, _plan_tasks(engine, files, options)))  # so that a task unpacks only its own

    def open_splits(rows: Batches) -> Iterator[OpenSplit]:
        for split in (split for batch in rows for task in batch[0].to_pylist() for split in pickle.loads(tasks[task])):
            yield OpenSplit(split.file, split.start, split.first_line, split.end is None, partial(_read_split, split))

    sequential = (file.kind.sequential_bytes for file in files if not separator_of(file))
    return OpenInput(engine.numbers(len(tasks)), open_splits, max(sequential, default=0))


def _plan_tasks(engine: Engine, files: Sequence[InputFile], options: ReadOptions) -> list[list[InputSplit]]:
    """The splits of each task, with even loads. They are fixed here, so a task that runs again reads the same."""
    total = sum(file.kind.text_bytes + _OPENING_BYTES for file in files)
    count = engine.cores * max(1, math.ceil(total / engine.task_bytes / engine.cores))  # a multiple of the cores
    task_bytes = max(min(engine.task_bytes, _SMALLEST_TASK_BYTES), math.ceil(total / count))
    splits = _numbered(engine, [split for file in files for split in _splits(engine, file, task_bytes)], options)
    tasks: list[list[InputSplit]] = [[] for _ in range(min(count, len(splits)))]
    loads = [(0, number) for number in range(len(tasks))]
    for split in sorted(splits, key=lambda split: -split.text_bytes):
        load, number = loads[0]
        tasks[number].append(split)
        heapq.heapreplace(loads, (load + split.text_bytes + _OPENING_BYTES, number))
    return [sorted(task, key=lambda split: (split.file.listed.path, split.start)) for task in tasks]


def _splits(engine: Engine, file: InputFile, task_bytes: int) -> list[InputSplit]:
    size, count = file.listed.size, math.ceil(file.kind.text_bytes / task_bytes)
    if count > 1 and file.kind.footer:
        sums = [0, *accumulate(file.kind.footer.group_bytes)]
        edges = [
            0,
            *(at for at in range(1, len(sums) - 1) if sums[at] // task_bytes > sums[at - 1] // task_bytes),
            len(sums) - 1,
        ]
        return [InputSplit(file, start, end, sums[end] - sums[start]) for start, end in pairwise(edges)]
    if count <= 1 or not separator_of(file):
        return [InputSplit(file, 0, None, file.kind.text_bytes)]
    check_end(engine.files, file)
    ranges = pairwise(size * at // count for at in range(count + 1))
    return [InputSplit(file, start, end, file.kind.text_bytes // count) for start, end in ranges]


def _numbered(engine: Engine, splits: list[InputSplit], options: ReadOptions) -> list[InputSplit]:
    """The splits with `first_line` set, so that ids and messages do not depend on the splitting.

    A Wikipedia dump is not numbered, since each page has an id of its own.
    """
    counted = [
        each for each in splits if separator_of(each.file) == LINE_END and each.end not in (None, each.file.listed.size)
    ]
    lines_in = partial(_count_lines, max_expansion=options.max_expansion)
    if (
        sum(each.text_bytes * (_BZ2_SLOWNESS if each.file.kind.compression else 1) for each in counted)
        <= _COUNTED_ON_DRIVER_BYTES
    ):
        counts = list(map(lines_in, counted))
    else:
        with engine.progress("Numbering the lines"):
            counts = engine.each(lines_in, counted)
    first_lines: dict[tuple[str, int | None], int] = {}
    for (file, start, end, *_), count in zip(counted, counts, strict=True):
        first_lines[file.listed.path, end] = first_lines.get((file.listed.path, start), 1) + count
    return [each._replace(first_line=first_lines.get((each.file.listed.path, each.start), 1)) for each in splits]


def _read_split(split: InputSplit, source: Source) -> Batches:
    with _opened(split.file.listed) as file:
        if split.end is None:
            yield from read_file(file, source)
        elif source.format == "parquet":
            yield from record_batches(read_parquet(file, source, range(split.start, split.end)), source)
        else:
            yield from read_stream(_content(file, split, source.expansion_limit), source)


@contextmanager
def _opened(listed: ListedFile) -> Iterator[IO[bytes]]:
    """The file must be as it was listed when the block ends. If it is not, that is also the cause of a bad record."""
    path = listed.path
    try:
        file = open(plain_path(path), "rb")  # noqa: SIM115
    except OSError as error:
        advice = ". On a cluster, every machine must see it" if isinstance(error, FileNotFoundError) else ""
        raise InputError(f"cannot read {plain_path(path)}: {error.strerror}{advice}") from error
    with file:
        try:
            yield file
        except InputError:
            listed.check_unchanged(status_of(path, os.fstat(file.fileno())))
            raise
        listed.check_unchanged(status_of(path, os.fstat(file.fileno())))


def _content(file: IO[bytes], split: InputSplit, expansion_limit: ExpansionLimit | None) -> Iterator[bytes]:
    name, separator = plain_path(split.file.listed.path), separator_of(split.file)
    assert split.end is not None and separator

    def between(start: int, end: int | None) -> Iterator[bytes]:
        if not split.file.kind.compression:
            file.seek(start)
            yield from iter(lambda: file.read(CHUNK_BYTES if end is None else min(CHUNK_BYTES, end - file.tell())), b"")
            return
        for block in blocks(file, start, end, name):
            if expansion_limit:
                expansion_limit.spend(len(block))
            yield block

    return whole_records(between(split.start, split.end), between(split.end, None), separator, not split.start)


def _count_lines(split: InputSplit, max_expansion: float) -> int:
    expansion_limit = ExpansionLimit(plain_path(split.file.listed.path), split.file.listed.size, max_expansion)
    lines, ends_in_return = 0, False
    with _opened(split.file.listed) as file:
        for chunk in _content(file, split, expansion_limit):
            lines += chunk.count(b"\n")
            if ends_in_return and chunk.startswith(b"\n"):  # a CRLF across two chunks, counted already at its CR
                lines -= 1
            if b"\r" in chunk:
                lines += chunk.count(b"\r") - chunk.count(b"\r\n")
            ends_in_return = chunk.endswith(b"\r")
    return lines
