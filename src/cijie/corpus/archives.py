"""Zip and tar archives."""

import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from cijie.corpus.companions import is_companion, is_hidden
from cijie.corpus.compression import CHUNK_BYTES, Allowance, ChunkReader
from cijie.corpus.documents import Source
from cijie.corpus.textfile import decode_text
from cijie.errors import InputError

MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeDecodeError)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800

Member = tuple[str, int, Iterator[bytes]]  # its name, size and content


def open_archive(file: IO[bytes], path: str, allowance: Allowance | None) -> zipfile.ZipFile:
    """No member is ever read past the size that it declares, so those sizes are a true bound."""
    with _damage(path):
        archive = zipfile.ZipFile(file)
    if any(member.flag_bits & _ENCRYPTED for member in archive.infolist()):
        raise InputError(f"{path} has a password: unpack it")
    if allowance:
        allowance.spend(unpacked_size(archive))
    return archive


def unpacked_size(archive: zipfile.ZipFile) -> int:
    return sum(member.file_size for member in archive.infolist())


def archive_format(archive: zipfile.ZipFile, path: str) -> str:
    names = set(archive.namelist())
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "xl/workbook.bin" in names:
        raise InputError(f"{path} is a binary workbook (.xlsb): save it as .xlsx")
    if names & {"[Content_Types].xml", "mimetype"}:
        raise InputError(f"{path} is an Office file, an OpenDocument file or an e-book: save it as text, CSV or .xlsx")
    return "zip"


def zip_members(file: IO[bytes], source: Source) -> Iterator[Member]:
    """The files that a folder would give."""
    archive = open_archive(file, source.path, source.allowance)
    files = [member for member in archive.infolist() if not member.is_dir()]
    for name, member in zip(_names(files, source), files, strict=True):
        if _is_wanted(name, source):
            yield name, member.file_size, _content(archive, member, f"{source.path}/{name}")


def is_tar(head: bytes) -> bool:
    with suppress(tarfile.HeaderError):
        return bool(tarfile.TarInfo.frombuf(head[: tarfile.BLOCKSIZE], "utf-8", "replace"))
    return False


def tar_members(content: Iterable[bytes], source: Source) -> Iterator[Member]:
    """Each must be read before the next is asked for. A link is passed over: its target is read, or is outside."""

    class Header(tarfile.TarInfo):
        """tarfile takes a damaged header, or the end of the data, for the archive's end mark."""

        is_after_end_mark = False

        @classmethod
        def fromtarfile(cls, archive: tarfile.TarFile) -> Any:
            try:
                header, Header.is_after_end_mark = super().fromtarfile(archive), False
                return header
            except tarfile.HeaderError as error:
                kind = type(error).__name__
                Header.is_after_end_mark |= kind == "EOFHeaderError"
                if kind == "InvalidHeaderError" or not Header.is_after_end_mark:
                    raise OSError("a header is damaged, or the end mark is missing") from error
                raise

    def chunks(stream: Any, path: str) -> Iterator[bytes]:
        with _damage(path, "tar"):
            yield from iter(lambda: stream.read(CHUNK_BYTES), b"")

    stream: Any = io.BufferedReader(ChunkReader(content))
    with _damage(source.path, "tar"):
        archive: Any = tarfile.open(fileobj=stream, mode="r|", tarinfo=Header, ignore_zeros=True, encoding="utf-8")  # noqa: SIM115
        while member := archive.next():
            archive.members.clear()
            name = _tar_name(member.name, source).removeprefix("./")
            if member.issparse() and source.allowance:
                source.allowance.spend(member.size)
            if not member.isfile() and not member.isdir():
                source.findings.passed_over[f"{source.path}/{name}"] = None
            elif member.isfile() and _is_wanted(name, source):
                yield name, member.size, chunks(archive.extractfile(member), f"{source.path}/{name}")


def _tar_name(name: str, source: Source) -> str:
    written = name.encode(errors="surrogateescape")
    for encoding in ("utf-8", source.options.encoding or "gb18030"):
        with suppress(UnicodeError):
            return written.decode(encoding)
    return written.decode(errors="backslashreplace")


def _is_wanted(name: str, source: Source) -> bool:
    parts = [part for part in name.split("/") if part not in ("", ".", "..")] or [name]
    if any(map(is_hidden, parts)) or is_companion(parts[-1]):
        source.findings.passed_over[f"{source.path}/{'__MACOSX' if parts[0] == '__MACOSX' else name}"] = None
        return False
    return True


def _names(files: list[zipfile.ZipInfo], source: Source) -> list[str]:
    """Windows writes names in its own code page, and does not say which. Together they usually tell."""
    names = [member.orig_filename for member in files]
    unmarked = [at for at, member in enumerate(files) if not member.flag_bits & _UTF8_NAME]
    written = b"".join(names[at].replace("\r", " ").replace("\n", " ").encode("cp437") + b"\n" for at in unmarked)
    for encoding in (source.options.encoding, "gbk"):
        with suppress(InputError, ValueError):
            for at, name in list(zip(unmarked, decode_text(written, "", encoding).split("\n"), strict=True)):
                names[at] = name
            break
    return [name.replace("\\", "/") for name in names]


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: str) -> Iterator[bytes]:
    with _damage(path), archive.open(member) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            yield chunk


@contextmanager
def _damage(path: str, kind: str = "zip") -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise InputError(f"{path} is compressed in a way that cannot be read ({error}): unpack it") from error
    except (*DAMAGE, tarfile.TarError, OSError) as error:
        raise InputError(f"{path} is truncated or damaged {kind} data ({error})") from error


def seekable(read: Callable[[int, int], bytes], size: int) -> IO[bytes]:
    """A file over `read(start, length)`."""
    return io.BufferedReader(_Seeking(read, size))


class _Seeking(io.RawIOBase):
    def __init__(self, read: Callable[[int, int], bytes], size: int) -> None:
        self._read, self._size, self._at = read, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if (place := offset + (0, self._at, self._size)[whence]) < 0:
            raise OSError("it is too short")
        self._at = place
        return place

    def readinto(self, buffer: Any) -> int:
        data = self._read(self._at, len(buffer)) if self._at < self._size else b""
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)
