"""Which files can be split among tasks, and where one task's records end and the next one's begin."""

from collections.abc import Iterable, Iterator
from itertools import chain, takewhile

from cijie.corpus.formats.wikipedia import DUMP_END, PAGE_END, truncated
from cijie.files.bz2_blocks import TAIL_BYTES, last_content
from cijie.pipelines.reading.inputs import InputFile
from cijie.storage.filesystem import FileSystem
from cijie.storage.paths import plain_path

LINE_END = b"\n"
_SEPARATORS = {"text": LINE_END, "jsonl": LINE_END, "hive": LINE_END, "wikipedia": PAGE_END.encode()}


def separator_of(file: InputFile) -> bytes | None:
    """The bytes that end each record, or None if the file cannot be split at a byte offset."""
    is_wide = file.kind.encoding.startswith(("utf-16", "utf-32"))
    return _SEPARATORS.get(file.kind.format) if file.kind.compression in (None, "bz2") and not is_wide else None


def check_end(files: FileSystem, file: InputFile) -> None:
    """Raise if a bz2 file or a splittable Wikipedia dump is truncated, which a task that reads one split cannot see."""
    path, _, size, _ = file.listed
    is_bz2 = file.kind.compression == "bz2"
    is_split_dump = file.kind.format == "wikipedia" and separator_of(file)
    tail = files.read(path, max(0, size - TAIL_BYTES), TAIL_BYTES) if is_bz2 or is_split_dump else b""
    tail = last_content(tail, plain_path(path)) if is_bz2 else tail
    if is_split_dump and DUMP_END.encode() not in tail[-1024:]:
        raise truncated(plain_path(path))


def whole_records(own: Iterable[bytes], later: Iterable[bytes], separator: bytes, is_first: bool) -> Iterator[bytes]:
    """The bytes of a split's records: from after the first separator in `own`, through the first one in `later`.

    `own` is the split's byte range, and `later` is the rest of the file. A file's first split skips nothing.
    """
    rest = (chunk for chunk, _ in takewhile(lambda each: each[1], _up_to(separator, later)))
    chunks = chain(own, rest)
    return filter(
        None, chunks if is_first else (chunk for chunk, is_before in _up_to(separator, chunks) if not is_before)
    )


def _up_to(separator: bytes, chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """The same bytes, each chunk with whether it comes before the end of the first separator."""
    tail, chunks = b"", iter(chunks)
    for chunk in chunks:
        if (found := (tail + chunk).find(separator)) >= 0:
            end = found + len(separator) - len(tail)
            yield from ((chunk[:end], True), (chunk[end:], False))
            break
        yield chunk, True
        tail = (tail + chunk)[-len(separator) :]
    yield from ((chunk, False) for chunk in chunks)
