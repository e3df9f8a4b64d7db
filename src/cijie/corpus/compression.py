"""Compression, recognised by content and never by name."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import pyarrow as pa

from cijie.errors import InputError

SUFFIXES = {".gz": "gzip", ".gzip": "gzip", ".bz2": "bz2", ".zst": "zstd", ".zstd": "zstd"}
BZ2_STREAM = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_MAGIC = {"gzip": re.compile(rb"\x1f\x8b"), "bz2": BZ2_STREAM, "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[P-_]\*M\x18")}
_CHUNK_BYTES = 1 << 20


def compression_of(head: bytes) -> str | None:
    return next((name for name, magic in _MAGIC.items() if magic.match(head)), None)


def decompress(chunks: Iterable[bytes], name: str, chunk_bytes: int = _CHUNK_BYTES) -> Iterator[bytes]:
    """The content, decompressed if it is compressed. The first chunk must hold the magic number."""
    chunks = iter(chunks)
    first = next(chunks, b"")
    codec = compression_of(first)
    if not codec:
        yield from chain([first], chunks)
        return
    stream = pa.CompressedInputStream(pa.PythonFile(_ChunkReader(chain([first], chunks)), "r"), codec)
    try:
        while content := stream.read(chunk_bytes):
            yield content
    except OSError as error:
        raise InputError(f"{name} is truncated or damaged {codec} data ({str(error).strip()})") from error


class _ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._rest = filter(None, chunks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
