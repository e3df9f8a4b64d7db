"""`cijie.count`: statistics from any iterable, on threads."""

import logging
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cijie.errors import InputError
from cijie.library.batches import Texts, as_arrow, checked_strings, refuse_single, thread_count
from cijie.local.engine import LocalEngine
from cijie.local.workers import in_threads
from cijie.pipelines.ngrams import bucket_count, finish, packer, write_ngrams
from cijie.publishing.outputs import publishing, seal
from cijie.publishing.statistics import STATISTICS_BY_CALL
from cijie.stats.counting.records import ByteSpans
from cijie.stats.counting.stages import SHUFFLE_SCHEMA, Totals
from cijie.stats.counting.writing import check_totals
from cijie.stats.settings import CountSettings
from cijie.storage.local import LocalFiles
from cijie.storage.manifest import Manifest
from cijie.storage.paths import is_remote, plain_path

log = logging.getLogger(__name__)

LARGE_CHARACTERS = 500_000_000  # past this, a warning recommends `cijie build-stats`
_CHUNK_CHARACTERS, _CHUNK_TEXTS = 2_000_000, 200_000  # a chunk, one task's input, ends at either limit
_SECONDS_BETWEEN_REPORTS = 3.0


def count(
    texts: Texts,
    output: str | os.PathLike[str],
    *,
    max_n: int = 11,
    min_count: int = 3,
    fold: bool = True,
    unwrap: bool = False,
    weights: int | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Path:
    """Count documents into a statistics directory, exactly as `build_stats` would, and return its path.

    The texts are read once, and never held all at once. A missing one is an empty document.

    >>> import cijie, tempfile
    >>> stats = cijie.count(["我们在研究生命起源"] * 3, tempfile.mkdtemp())
    >>> cijie.Segmenter.load(stats).cut("生命起源")
    ['生命', '起源']
    """
    refuse_single(texts)
    if is_remote(os.fspath(output)):
        raise InputError(f"{output} cannot be written without Spark: use a local folder, or cijie.spark.count")
    files = LocalFiles()
    settings = CountSettings(max_n, min_count, fold, bool(unwrap), weights)
    reporter = _Reporter(progress)
    # Resolved before publishing, which may replace the working directory.
    target = Path(plain_path(files.real_path(os.fspath(output))))
    with publishing(files, os.fspath(output), STATISTICS_BY_CALL, overwrite, ()) as draft:
        engine = LocalEngine(thread_count(threads), reporter.run)
        chunks = map(reporter.read, _chunks(texts))
        totals, draft.manifest = count_chunks(engine, chunks, draft.folder, settings)
        check_totals(totals, "what was given to cijie.count")
    return target


def count_chunks(
    engine: LocalEngine,
    chunks: Iterable[pa.Array],
    folder: str,
    settings: CountSettings,
    buckets: int | None = None,
    cut: ByteSpans | None = None,
) -> tuple[Totals, Manifest]:
    """Write all but the manifest. Each chunk is one task, and waits on disk until the size of the whole is known."""
    engine.files.make_folder(folder)
    with tempfile.TemporaryDirectory(prefix="_texts-", dir=plain_path(folder)) as scratch:
        sizes = [_save(chunk, f"{scratch}/{task}") for task, chunk in enumerate(chunks)]
        buckets = buckets or bucket_count(engine.cores, sum(sizes))
        pack = packer(settings, buckets, engine.task_number, cut)
        records = engine.numbers(len(sizes)).map(
            lambda _: pack(_loaded(f"{scratch}/{engine.task_number()}")), SHUFFLE_SCHEMA
        )
        totals = write_ngrams(records.shuffled(buckets, "bucket", scratch), settings, folder)
    return totals, finish(engine.files, folder, totals, settings, buckets)


def write_local_statistics(
    folder: Path,
    texts: Sequence[str],
    settings: CountSettings,
    tasks: int = 1,
    buckets: int | None = None,
    cut: ByteSpans | None = None,
) -> None:
    """Count straight into a folder, with no draft and on one thread, for training and for tests."""
    engine = LocalEngine(1, in_threads)
    chunks = (pa.array(texts[task::tasks], pa.string()) for task in range(tasks))
    totals, manifest = count_chunks(engine, chunks, str(folder), settings, buckets, cut)
    assert totals.is_consistent
    seal(engine.files, str(folder), STATISTICS_BY_CALL, manifest)


def _save(chunk: pa.Array, path: str) -> int:
    with pa.ipc.new_stream(path, pa.schema({"text": chunk.type})) as file:
        file.write_batch(pa.record_batch([chunk], ["text"]))
    return chunk.nbytes


def _loaded(path: str) -> Iterator[pa.RecordBatch]:
    with pa.OSFile(path) as file:
        yield from pa.ipc.open_stream(file)


def _chunks(texts: Texts) -> Iterator[pa.Array]:
    if isinstance(texts, pa.Array | pa.ChunkedArray):
        texts = (text for at in range(0, len(texts), 1024) for text in texts[at : at + 1024].to_pylist())
    waiting, characters = list[Any](), 0
    for text in texts:
        waiting.append(text)
        characters += len(text) if isinstance(text, str) else 0
        if characters >= _CHUNK_CHARACTERS or len(waiting) >= _CHUNK_TEXTS:
            yield checked_strings(as_arrow(waiting))
            waiting, characters = [], 0
    yield checked_strings(as_arrow(waiting))


class _Reporter:
    """Prints progress every few seconds, so a short run prints nothing."""

    def __init__(self, is_wanted: bool) -> None:
        self._is_wanted, self._last = is_wanted, time.monotonic()
        self._documents = self._characters = self._stage = 0

    def read(self, chunk: pa.Array) -> pa.Array:
        before = self._characters
        self._documents += len(chunk)
        self._characters += pc.sum(pc.utf8_length(chunk), min_count=0).as_py()
        if before <= LARGE_CHARACTERS < self._characters:
            log.warning(
                f"The corpus has passed {LARGE_CHARACTERS:,} characters. Counting goes on, with 20 bytes of temporary "
                "files for each; at this size the job, `cijie build-stats`, is the better tool."
            )
        self._say(f"Read {self._documents:,} documents, {self._characters:,} characters")
        return chunk

    def run(self, task: Callable[[int], Any], tasks: int, threads: int) -> Iterator[tuple[int, Any]]:
        self._stage += 1
        for number, result in in_threads(task, tasks, threads):
            self._say(f"Stage {self._stage} of 2: {number + 1} of {tasks} tasks done")
            yield number, result

    def _say(self, message: str) -> None:
        if self._is_wanted and time.monotonic() - self._last >= _SECONDS_BETWEEN_REPORTS:
            print(f"cijie.count: {message}", file=sys.stderr, flush=True)
            self._last = time.monotonic()
