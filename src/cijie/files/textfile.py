"""Small local text files, such as lexicons, gold and configuration, in any encoding that a corpus may have."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress
from functools import partial
from itertools import chain
from typing import Any

from cijie.errors import InputError
from cijie.files.compression import decompress
from cijie.files.decoding import decode_chunks, why_invalid
from cijie.files.encodings import is_ascii
from cijie.files.foreign import text_encoding
from cijie.files.lines import MAX_DOCUMENT_MB, Overlong, split_in_lists
from cijie.files.mixed import decode_mixed
from cijie.storage.paths import plain_path

_CHUNK_BYTES = 1 << 16
_TABLE_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15", b"ARROW1\0", b"\xff\xff\xff\xff")


def read_lines(path: str | os.PathLike[str], encoding: str | None = None) -> Iterator[str]:
    """The lines of a file, without their ends, each as soon as it arrives. "-" is standard input."""
    return chain.from_iterable(read_line_groups(path, encoding))


def read_line_groups(path: str | os.PathLike[str], encoding: str | None) -> Iterator[Iterable[str]]:
    """The lines of `read_lines`, in groups of as many as have arrived."""
    name = "standard input" if path == "-" else plain_path(os.fspath(path))
    try:
        stream: Any = nullcontext(sys.stdin.buffer) if path == "-" else open(name, "rb")  # noqa: SIM115
        with stream as file:
            yield from _lines(iter(partial(file.read1, _CHUNK_BYTES), b""), name, encoding)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    return "\n".join(read_lines(path, encoding))


def is_binary_table(path: str | os.PathLike[str]) -> bool:
    name = plain_path(os.fspath(path))
    with suppress(OSError):
        if os.path.isfile(name):  # a pipe can be read only once
            with open(name, "rb") as file:
                return file.read(8).startswith(_TABLE_MAGIC)
    return False


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    return "\n".join(chain.from_iterable(_lines([data], name, encoding)))


def _lines(chunks: Iterable[bytes], name: str, given: str | None) -> Iterator[Iterable[str]]:
    """The lines, as many at a time as have arrived."""
    encoding, is_clean = "utf-8", True

    def texts(content: Iterator[bytes]) -> Iterator[str]:
        nonlocal encoding
        for index, chunk in enumerate(content):
            if not index and chunk.startswith(_TABLE_MAGIC):
                raise InputError(
                    f"{name} is a workbook, an archive, Parquet or Arrow, not text: save it as text or CSV"
                )
            if given or not is_ascii(chunk) or chunk.endswith(b"\r"):
                while is_ascii(chunk) and not given and (more := next(content, b"")):
                    chunk += more
                encoding = text_encoding(chunk, name, given)
                yield from decode_mixed(chain([chunk], content), encoding)
            else:
                yield from decode_chunks([chunk], "ascii")  # put off choosing until a non-ASCII byte arrives

    def checked(text: str) -> str:
        """Note any invalid text or byte-order mark. While there is none, lines need no checking one by one."""
        nonlocal is_clean
        is_clean = is_clean and "\ufeff" not in text and not why_invalid(text, encoding)
        return text

    number = 1
    for lines in split_in_lists(map(checked, texts(decompress(chunks, name))), "\n", MAX_DOCUMENT_MB << 20):
        if lines and isinstance(lines[0], Overlong):
            raise InputError(f"{name}, line {number}: it is longer than {MAX_DOCUMENT_MB} MB: divide it into lines")
        yield lines if is_clean else _valid_lines(lines, number, name, encoding)
        number += len(lines)


def _valid_lines(lines: list[str], first: int, name: str, encoding: str) -> Iterator[str]:
    for number, line in enumerate(lines, first):
        if reason := why_invalid(line, encoding):
            raise InputError(f"{name}, line {number}: {reason}")
        yield line.removeprefix("\ufeff")
