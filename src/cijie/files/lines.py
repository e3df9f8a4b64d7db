"""Dividing a stream into lines or other records, without ever holding more than a limit."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain

MAX_DOCUMENT_MB = 256
SAVED_CHARACTERS = 1 << 20  # of a bad record
_LONG_LINE_BYTES = 1 << 20
_OTHER_FIELDS_BYTES = 16 << 20


class Overlong(str):
    """The start of a piece that passed its limit."""


def split_on(texts: Iterable[str], separator: str, most_bytes: float = math.inf) -> Iterator[str]:
    """The pieces between separators, and what follows the last one, if anything does.

    A piece that goes on for more than `most_bytes` comes at once, as Overlong, and the rest of it is not kept.
    """
    return chain.from_iterable(split_in_lists(texts, separator, most_bytes))


def split_in_lists(texts: Iterable[str], separator: str, most_bytes: float = math.inf) -> Iterator[list[str]]:
    """The same pieces, as many at a time as have arrived."""
    pending: list[str] = []
    size = 0  # of the pending piece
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
    """All of the text, or else Overlong."""
    parts, size = [], 0
    for text in texts:
        parts.append(text)
        if (size := size + utf8_size(text)) > most_bytes:
            return Overlong(start_of(parts))
    return "".join(parts)


def record_bytes(max_document_mb: float) -> int:
    """The most that is held of a record whose text is not yet known. Escapes may double the size of Chinese."""
    return 2 * int(max_document_mb * 2**20) + _OTHER_FIELDS_BYTES


def utf8_size(text: str) -> int:
    return len(text.encode(errors="surrogatepass"))


def start_of(parts: Iterable[str]) -> str:
    start = ""
    for part in parts:
        if len(start := start + part[:SAVED_CHARACTERS]) >= SAVED_CHARACTERS:
            break
    return start[:SAVED_CHARACTERS]


def line_blocks(chunks: Iterable[bytes]) -> Iterator[bytes | Iterator[bytes]]:
    """Blocks of whole lines, as soon as they arrive. A long line comes as chunks, to be used before the next block."""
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
