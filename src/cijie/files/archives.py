"""Opening zip archives, which include .xlsx workbooks."""

import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from cijie.errors import InputError
from cijie.files.compression import ExpansionLimit

MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeDecodeError)
_ENCRYPTED = 0x1


def open_archive(file: IO[bytes], path: str, expansion_limit: ExpansionLimit | None) -> zipfile.ZipFile:
    """Charges the declared sizes of the members to `expansion_limit`: zipfile never reads past them."""
    with reporting_damage(path):
        archive = zipfile.ZipFile(file)
    if any(member.flag_bits & _ENCRYPTED for member in archive.infolist()):
        raise InputError(f"{path} has a password: unpack it")
    if expansion_limit:
        expansion_limit.spend(unpacked_size(archive))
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


@contextmanager
def reporting_damage(path: str, kind: str = "zip") -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise InputError(f"{path} is compressed in a way that cannot be read ({error}): unpack it") from error
    except (*DAMAGE, tarfile.TarError, OSError) as error:
        raise InputError(f"{path} is truncated or damaged {kind} data ({error})") from error


def seekable(read: Callable[[int, int], bytes], size: int) -> IO[bytes]:
    """A seekable file object that gets its bytes from `read(start, length)`."""
    return io.BufferedReader(_Seeking(read, size))


class _Seeking(io.RawIOBase):
    def __init__(self, read: Callable[[int, int], bytes], size: int) -> None:
        self._read, self._size, self._at = read, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        place = offset + (0, self._at, self._size)[whence]
        if place < 0:
            raise OSError("it is too short")
        self._at = place
        return place

    def readinto(self, buffer: Any) -> int:
        data = self._read(self._at, len(buffer)) if self._at < self._size else b""
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)
