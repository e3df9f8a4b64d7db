"""Decoding a file that may have been joined from files in UTF-8, GBK and Big5.

A line is read in another encoding than its file's only if it shows a sign of one, and is far likelier in it.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from cijie.files.decoding import decode_bytes, decode_chunks
from cijie.files.encodings import HAN_PHRASE, LINE_ENCODINGS, line_encoding
from cijie.files.lines import line_blocks

# The signs of Big5 decoded as GBK (private-use characters), and of GBK decoded as Big5 (，。的 become ㄛ﹝腔).
# Invalid bytes are a sign in both.
_SIGNS = {"gb18030": re.compile("[\ue000-\ue765\udc80-\udcff]"), "big5hkscs": re.compile("[ㄛ﹝腔\udc80-\udcff]")}
_MAY_BE_A_PAIR = re.compile("[\x80-\u07ff]")  # two bytes of UTF-8, or a character of GBK
_ASCII_OR_PAIRS = rb"[^\n\x80-\xff]*+(?:[\xc2-\xdf][\x80-\xbf][^\n\x80-\xff]*+)*+"
# A line that is UTF-8 throughout, with a character of three bytes or more.
_UTF8_LINE = re.compile(
    rb"\n(?![\x80-\xc1]|[\xc2-\xdf][\xc0-\xff])%b(?:[\xe0-\xf4][\x80-\xbf]{2,3}+%b)++(?![^\n])"
    % (_ASCII_OR_PAIRS, _ASCII_OR_PAIRS)
)


def decode_mixed(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    """As `decode_chunks`, but each line may have an encoding of its own."""
    if encoding not in LINE_ENCODINGS:
        yield from decode_chunks(chunks, encoding)
        return
    for block in line_blocks(chunks):
        yield from decode_block(block, encoding)


def decode_block(block: bytes | Iterator[bytes], encoding: str) -> Iterator[str]:
    """Decode one block from `line_blocks`."""
    if not isinstance(block, bytes):
        first = next(block)
        yield from decode_chunks(chain([first], block), line_encoding(first, encoding))
        return
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    yield _lines_text(block, encoding).removeprefix("\ufeff")


def _lines_text(lines: bytes, encoding: str) -> str:
    """Decode whole lines, bisecting to find the few that are in another encoding."""
    if (text := _uniform_text(lines, encoding)) is not None:
        return text
    text = _uniform_text(lines, "utf-8")
    if text and HAN_PHRASE.search(text) and not _MAY_BE_A_PAIR.search(text):
        return text
    middle = lines.find(b"\n", len(lines) // 2, -1) + 1 or lines.rfind(b"\n", 0, -1) + 1
    if not middle:
        return decode_bytes(lines, line_encoding(lines, encoding))
    return _lines_text(lines[:middle], encoding) + _lines_text(lines[middle:], encoding)


def _uniform_text(data: bytes, encoding: str) -> str | None:
    """The decoded text, or None if some line shows a sign of another encoding."""
    if encoding == "utf-8":
        try:
            return data.decode()
        except UnicodeDecodeError:
            return None
    if _UTF8_LINE.search(b"\n" + data):
        return None
    text = decode_bytes(data, encoding)
    return None if _SIGNS[encoding].search(text) else text
