"""Reading a bz2 file from the middle.

Its blocks are independent. Each begins with a 48-bit magic number, its mark, which need not be aligned to a byte.
"""

import bz2
import io
from collections.abc import Iterator
from itertools import pairwise
from typing import IO

from cijie.errors import InputError

_BLOCK, _END = 0x314159265359, 0x177245385090  # the marks of a block's start and of a stream's end
_MARK_BITS, _CHECKSUM_BITS, _HEADER = 48, 32, b"BZh9"
# The most bits from an end mark to the next mark: the mark, a checksum, padding and the next stream's header.
_BETWEEN_STREAMS = _MARK_BITS + _CHECKSUM_BITS + 7 + 8 * len(_HEADER)
TAIL_BYTES = 1 << 21  # more than two compressed blocks
_WINDOW_BYTES = 1 << 20  # searched for marks at a time
_FILE_END = 0  # a pseudo-mark for the end of the file


def blocks(file: IO[bytes], start: int, end: int | None, name: str) -> Iterator[bytes]:
    """The content of each block that begins in a range of the file's bytes."""
    for (first, mark), (following, next_mark) in pairwise(_marks(file, start)):
        if end is not None and first >= 8 * end:
            return
        try:
            if mark == _BLOCK and next_mark != _FILE_END:
                yield bz2.decompress(_as_a_stream(_bits(file, first, following), following - first))
            elif mark == _BLOCK or following - first > _BETWEEN_STREAMS:
                raise OSError("a block has no start or no end")
        except (OSError, ValueError) as error:
            raise InputError(f"{name} is truncated or damaged bz2 data ({error})") from error


def last_content(tail: bytes, name: str) -> bytes:
    """The content of the last two blocks, given the file's last TAIL_BYTES. A truncated file is an error."""
    file = io.BytesIO(tail)
    marks = list(_marks(file, 0))
    if len(marks) < 2 or marks[-2][1] != _END or marks[-1][0] - marks[-2][0] < _MARK_BITS + _CHECKSUM_BITS:
        raise InputError(f"{name} is truncated: its bz2 data has no end mark")
    starts = [first // 8 for first, mark in marks if mark == _BLOCK][-2:]
    return b"".join(blocks(file, starts[0], None, name)) if starts else b""


def _marks(file: IO[bytes], start: int) -> Iterator[tuple[int, int]]:
    """The bit offset and the value of each mark from byte `start` on, and lastly _FILE_END.

    At any bit shift a mark lies within seven bytes and fills the middle five, so those five are searched for.
    """
    size = file.seek(0, 2)
    for at in range(start, size, _WINDOW_BYTES):
        file.seek(at)
        window, found = file.read(_WINDOW_BYTES + 7) + bytes(1), []
        for mark, shift in ((mark, shift) for mark in (_BLOCK, _END) for shift in range(8)):
            middle, place = (mark << 8 - shift).to_bytes(7)[1:6], 0
            while 0 < (place := window.find(middle, place + 1)) <= _WINDOW_BYTES:
                if int.from_bytes(window[place - 1 : place + 6]) >> 8 - shift & ((1 << _MARK_BITS) - 1) == mark:
                    found.append((8 * (at + place - 1) + shift, mark))
        yield from sorted(found)
    yield 8 * size, _FILE_END


def _bits(file: IO[bytes], first: int, end: int) -> int:
    """The file's bits from `first` up to `end`, as an integer."""
    file.seek(first // 8)
    return int.from_bytes(file.read(-(-end // 8) - first // 8)) >> -end % 8 & ((1 << end - first) - 1)


def _as_a_stream(block: int, size: int) -> bytes:
    """Wrap a block of `size` bits as a complete bz2 stream. The stream's checksum is then the block's own."""
    checksum = block >> size - _MARK_BITS - _CHECKSUM_BITS & ((1 << _CHECKSUM_BITS) - 1)
    size += _MARK_BITS + _CHECKSUM_BITS
    bits = ((block << _MARK_BITS | _END) << _CHECKSUM_BITS | checksum) << -size % 8
    return _HEADER + bits.to_bytes(-(-size // 8))
