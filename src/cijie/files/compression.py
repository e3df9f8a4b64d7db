"""Compression, recognised by content and never by name."""

import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from cijie.errors import InputError

SUFFIXES = {".gz": "gzip", ".gzip": "gzip", ".bz2": "bz2", ".zst": "zstd", ".zstd": "zstd", ".xz": "xz", ".lz4": "lz4"}
BZ2_STREAM = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_MAGIC = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": BZ2_STREAM,
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[P-_]\*M\x18"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "lz4": re.compile(rb'\x04"M\x18'),
}
_USUAL_WINDOW_BITS = 27  # log2 of the largest window that a zstd decoder accepts by default
_LONGEST_WINDOW_BITS = 31  # log2 of the largest window that zstd has
CHUNK_BYTES = 1 << 20
ALWAYS_ALLOWED_BYTES = 512 << 20  # a file of any size may expand to this
MAX_EXPANSION = 100  # the default limit on decompressed size / compressed size


class ExpansionLimit:
    """The number of bytes that a file may expand to. All that is nested in the file counts against one limit."""

    def __init__(self, path: str, size: int, ratio: float) -> None:
        self._path, self._ratio = path, ratio
        self._most = self._left = max(size * ratio, ALWAYS_ALLOWED_BYTES)

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise InputError(
                f"{self._path} expands to more than {self._most / 2**20:,.0f} MB, over {self._ratio:g} times its size: "
                "if that is right, raise --max-expansion"
            )


def compression_of(head: bytes) -> str | None:
    return next((name for name, magic in _MAGIC.items() if magic.match(head)), None)


def has_long_window(head: bytes) -> bool:
    """Whether the data is zstd with a larger window than decoders accept by default, as `zstd --long=31` writes."""
    if not head.startswith(b"\x28\xb5\x2f\xfd") or len(head) < 18:
        return False
    if not head[4] & 0x20:
        return head[5] > (_USUAL_WINDOW_BITS - 10) << 3
    start = 5 + (0, 1, 2, 4)[head[4] & 3]  # a single-segment frame's window is its content size
    return int.from_bytes(head[start : start + (1 << (head[4] >> 6))], "little") > 1 << _USUAL_WINDOW_BITS


def decompress(
    chunks: Iterable[bytes], name: str, chunk_bytes: int = CHUNK_BYTES, expansion_limit: ExpansionLimit | None = None
) -> Iterator[bytes]:
    """The content, decompressed if it is compressed. The first chunk must hold the magic number."""
    chunks = iter(chunks)
    first = next(chunks, b"")
    codec, chunks = compression_of(first), chain([first], chunks)
    if not codec:
        yield from chunks
        return
    try:
        read = {"gzip": _from_gzip, "xz": _from_streams, "zstd": _from_streams}.get(codec, _from_arrow)
        for content in read(chunks, chunk_bytes, codec):
            if expansion_limit:
                expansion_limit.spend(len(content))
            yield content
    except OSError as error:
        if "too much memory" in str(error):
            raise InputError(
                f"{name} is zstd with a window of over 2 GB: compress it with --long=31 at most"
            ) from error
        raise InputError(f"{name} is truncated or damaged {codec} data ({str(error).strip()})") from error


def _from_arrow(chunks: Iterator[bytes], chunk_bytes: int, codec: str) -> Iterator[bytes]:
    import pyarrow as pa

    stream = pa.CompressedInputStream(pa.PythonFile(ChunkReader(chunks), "r"), codec)
    while content := stream.read(chunk_bytes):
        yield content


def _from_gzip(chunks: Iterator[bytes], chunk_bytes: int, _codec: str) -> Iterator[bytes]:
    """ISA-L is twice as fast as zlib."""
    from isal import igzip, isal_zlib

    stream = igzip.IGzipFile(fileobj=ChunkReader(chunks), mode="rb")
    try:
        while content := stream.read1(chunk_bytes):
            yield content
    except (EOFError, isal_zlib.error) as error:  # type: ignore[misc]  # its stub calls the class an instance
        raise OSError(error) from error


def _from_streams(chunks: Iterator[bytes], chunk_bytes: int, codec: str) -> Iterator[bytes]:
    """Decompress concatenated xz or zstd streams.

    lzma.open would stop silently at padding between streams, or at a later stream that is damaged.
    """
    new_stream, failure = _decompressor(codec)
    padding = b"\0" if codec == "xz" else b""
    stream: Any = None
    for data in chunks:
        while (stream and not stream.needs_input) or (data := data if stream else data.lstrip(padding)):
            stream = stream or new_stream()
            try:
                content, data = stream.decompress(data, chunk_bytes), b""
            except failure as error:
                raise OSError(error) from error
            if content:
                yield content
            if stream.eof:
                data, stream = stream.unused_data, None
    if stream:
        raise OSError("it has no end mark")


def _decompressor(codec: str) -> tuple[Callable[[], Any], type[Exception]]:
    if codec == "xz":
        import lzma

        return partial(lzma.LZMADecompressor, lzma.FORMAT_XZ), lzma.LZMAError
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    # Arrow's zstd decoder has no such option.
    options = {int(zstd.DecompressionParameter.window_log_max): _LONGEST_WINDOW_BITS}
    return partial(zstd.ZstdDecompressor, options=options), zstd.ZstdError


class ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks, self._rest = filter(None, chunks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
