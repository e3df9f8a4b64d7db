"""Dividing a stream into lines or other records, without ever holding more than a limit."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain

MAX_DOCUMENT_MB = 256
SAVED_CHARACTERS = 1 << 20  # how much of a bad record is saved
_LONG_LINE_BYTES = 1 << 20  # a longer line is passed on in chunks
_OTHER_FIELDS_BYTES = 16 << 20  # the allowance for a record's fields other than its text


class Overlong(str):
    """The start of a line or record that exceeded its size limit."""


def split_on(texts: Iterable[str], separator: str, most_bytes: float = math.inf) -> Iterator[str]:
    """The records between separators, and what follows the last one, if anything does.

    A record longer than `most_bytes` is yielded at once, as Overlong, and the rest of it is discarded.
    """
    return chain.from_iterable(split_in_lists(texts, separator, most_bytes))


def split_in_lists(texts: Iterable[str], separator: str, most_bytes: float = math.inf) -> Iterator[list[str]]:
    """The records of `split_on`, in lists of as many as have arrived."""
    pending: list[str] = []
    size = 0  # in bytes, of the pending record
    carried, overlap = "", len(separator) - 1  # a separator may straddle two texts
    for text in texts:
        *complete, rest = (carried + text).split(separator)
        if complete:
            complete[:1] = ["".join([*pending, complete[0]])] if size <= most_bytes else []
            pending, size = [], 0
            yield complete
        keep = max(len(rest) - overlap, 0)
        carried = rest[keep:]
        if size <= most_bytes:
            pending.append(rest[:keep])
            size += utf8_size(pending[-1])
            if size > most_bytes:
                yield [Overlong(start_of(pending))]
                pending = []
    last, pending = "".join([*pending, carried]), []
    if last and size <= most_bytes:
        yield [last]


def whole_text(texts: Iterable[str], most_bytes: int) -> str:
    """All of the text, or its start as Overlong if it is longer than `most_bytes`."""
    parts, size = [], 0
    for text in texts:
        parts.append(text)
        size += utf8_size(text)
        if size > most_bytes:
            return Overlong(start_of(parts))
    return "".join(parts)


def record_bytes(max_document_mb: float) -> int:
    """The size limit of a raw record, before its text is extracted. Escapes may double the size of Chinese."""
    return 2 * int(max_document_mb * 2**20) + _OTHER_FIELDS_BYTES


def utf8_size(text: str) -> int:
    return len(text.encode(errors="surrogatepass"))


def start_of(parts: Iterable[str]) -> str:
    """The first SAVED_CHARACTERS of the joined strings."""
    start = ""
    for part in parts:
        start += part[:SAVED_CHARACTERS]
        if len(start) >= SAVED_CHARACTERS:
            break
    return start[:SAVED_CHARACTERS]


def line_blocks(chunks: Iterable[bytes]) -> Iterator[bytes | Iterator[bytes]]:
    """Blocks of whole lines, as soon as they arrive.

    A long line comes as an iterator of chunks, which must be consumed before the next block.
    """
    chunks, rest = iter(chunks), b""

    def long_line() -> Iterator[bytes]:
        nonlocal rest
        while rest and not (end := rest.find(b"\n") + 1):
            yield rest
            rest = next(filter(None, chunks), b"")
        if rest:
            last, rest = rest[:end], rest[end:]
            yield last

    for chunk in chunks:
        rest += chunk
        while True:
            end = rest.rfind(b"\n") + 1
            end = rest.rfind(b"\r", end, -1) + 1 or end  # a last CR may be half of a CRLF
            if end:
                block, rest = rest[:end], rest[end:]
                yield block
            if len(rest) <= _LONG_LINE_BYTES:
                break
            yield long_line()
    if rest:
        yield rest
