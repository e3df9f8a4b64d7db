"""From bytes to text, losing nothing.

A byte that is not valid becomes the lone surrogate U+DC00 + byte, never U+FFFD. No real text holds one, so the record
around it can be reported, with its place and its bytes.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from cijie.errors import InputError

_HANDLER = "cijie"
_ESCAPES = re.compile("([\udc00-\udcff]+)")
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "big5hkscs", "cp950": "big5hkscs", "utf-8-sig": "utf-8"}
# Python's HKSCS table decodes these symbols differently from CP950, in which most Big5 text was written.
_AS_CP950 = str.maketrans("•､‾∼♁☉¥¢£", "‧﹑¯～⊕⊙￥￠￡")
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # must come before UTF-16's mark, which is its prefix
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    "\ufeff".encode("gb18030"): "gb18030",
}


def _keep_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    data, start = error.object, error.start
    if error.encoding == "big5hkscs":
        with suppress(UnicodeDecodeError):
            return data[start : start + 2].decode("cp950"), start + 2
    if error.encoding == "gb18030" and data[start] == 0x80:
        return "€", start + 1  # as Windows writes it
    end = error.end if error.encoding.startswith("utf") else start + 1  # a line end may follow a stray lead byte
    return "".join(chr(0xDC00 + byte) for byte in data[start:end]), end


codecs.register_error(_HANDLER, _keep_bytes)


def canonical_encoding(name: str) -> str:
    """The codec for an encoding's name, widened to its superset: gbk gives gb18030, and big5 gives big5hkscs."""
    try:
        b"".decode(name), "a".encode(name)
    except LookupError:
        raise InputError(f"there is no encoding {name!r}: try utf-8, utf-16, gbk or big5") from None
    codec = codecs.lookup(name).name
    return _SUPERSETS.get(codec, codec)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares."""
    return next((encoding for mark, encoding in _BOMS.items() if head.startswith(mark)), None)


def decode_chunks(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    """Text with "\\n" for every kind of line end, and without a byte-order mark at the start."""
    decoder = codecs.getincrementaldecoder(encoding)(_HANDLER)
    skipped = "\ufeff"  # dropped from the start of the next text: the mark, or the LF of a split CRLF
    for chunk in chunks:
        if text := decoder.decode(chunk):
            text, skipped = text.removeprefix(skipped), "\n" if text.endswith("\r") else ""
            if "\r" in text:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
            yield text.translate(_AS_CP950) if encoding == "big5hkscs" else text
    yield decoder.decode(b"", True)


def decode_bytes(data: bytes, encoding: str) -> str:
    text = data.decode(encoding, _HANDLER)
    return text.translate(_AS_CP950) if encoding == "big5hkscs" else text


def why_invalid(text: str, encoding: str) -> str | None:
    """Why a decoded text is not valid, if it is not."""
    try:
        text.encode()
        return None
    except UnicodeEncodeError as error:
        found = text[error.start]
    if not _ESCAPES.match(found):
        return f"it holds half of a surrogate pair (U+{ord(found):04X})"
    return f"byte 0x{ord(found) & 0xFF:02X} is not valid {encoding} (if the file has another, name it with --encoding)"


def original_bytes(text: str, encoding: str) -> bytes:
    """The bytes that a decoded record had in its file, except that line ends stay normalized."""
    runs = _ESCAPES.split(text)
    return b"".join(
        bytes(ord(each) & 0xFF for each in run) if index % 2 else _encoded(run, encoding)
        for index, run in enumerate(runs)
    )


def _encoded(text: str, encoding: str) -> bytes:
    if encoding == "big5hkscs":
        return b"".join(each.encode(encoding, "ignore") or each.encode("cp950", "replace") for each in text)
    return text.encode(encoding, "backslashreplace")
