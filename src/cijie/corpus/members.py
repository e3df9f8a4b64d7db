"""The members of zip and tar archives, as the files of a corpus."""

import io
import tarfile
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import IO, Any

from cijie.corpus.companions import is_companion, is_hidden
from cijie.corpus.documents import Source
from cijie.errors import InputError
from cijie.files.archives import (
    open_archive,
    reporting_damage,
)
from cijie.files.compression import CHUNK_BYTES, ChunkReader, decompress
from cijie.files.textfile import decode_text
from cijie.storage.table_logs import BY_LOG_FOLDER

_UTF8_NAME = 0x800  # the flag bit of a zip member whose name is UTF-8
Member = tuple[str, int, Iterator[bytes]]  # its name, size and content


def zip_members(file: IO[bytes], source: Source) -> Iterator[Member]:
    """The members that are data. As in a folder, hidden and companion files are skipped."""
    archive = open_archive(file, source.path, source.expansion_limit)
    files = [member for member in archive.infolist() if not member.is_dir()]
    members = [
        (name, member.file_size, _content(archive, member, f"{source.path}/{name}"))
        for name, member in zip(_names(files, source), files, strict=True)
        if _is_wanted(name, source)
    ]
    return _last_copies(members, Counter(name for name, *_ in members), source)


def _last_copies(members: Iterable[Member], copies: Counter[str], source: Source) -> Iterator[Member]:
    """An archive that was updated holds each earlier copy of a member too."""
    for member in members:
        copies[member[0]] -= 1
        if copies[member[0]]:
            source.pass_over(f"an earlier copy of {member[0]}")
        else:
            yield member


def is_tar(head: bytes) -> bool:
    with suppress(tarfile.HeaderError):
        return b"\0" in head[: tarfile.BLOCKSIZE] and bool(
            tarfile.TarInfo.frombuf(head[: tarfile.BLOCKSIZE], "utf-8", "replace")
        )
    return False


def tar_members(file: IO[bytes], source: Source) -> Iterator[Member]:
    """The members that are data. Each must be read before the next is asked for.

    A tar has no index, so it is read once more for the names.
    """

    def members(own: Source) -> Iterator[Member]:
        file.seek(0)
        chunks = iter(partial(file.read, CHUNK_BYTES), b"")
        return _tar_members(decompress(chunks, own.path, expansion_limit=own.expansion_limit), own)

    copies = Counter(name for name, *_ in members(replace(source, expansion_limit=copy(source.expansion_limit))))
    return _last_copies(members(source), copies, source)


def _tar_members(content: Iterable[bytes], source: Source) -> Iterator[Member]:
    """A link is skipped: its target is either another member or outside the archive."""

    class Header(tarfile.TarInfo):
        """Raises at a damaged header or truncated data, which tarfile would take for the archive's end mark."""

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
        with reporting_damage(path, "tar"):
            yield from iter(lambda: stream.read(CHUNK_BYTES), b"")

    stream: Any = io.BufferedReader(ChunkReader(content))
    with reporting_damage(source.path, "tar"):
        archive: Any = tarfile.open(fileobj=stream, mode="r|", tarinfo=Header, ignore_zeros=True, encoding="utf-8")  # noqa: SIM115
        while member := archive.next():
            archive.members.clear()
            name = _tar_name(member.name, source).removeprefix("./")
            if member.issparse() and source.expansion_limit:
                source.expansion_limit.spend(member.size)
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
    if logged := next((BY_LOG_FOLDER[part] for part in parts if part in BY_LOG_FOLDER), None):
        raise InputError(f"{source.path} holds {logged.name}, and only its log says which rows are current: unpack it")
    if any(map(is_hidden, parts)) or is_companion(parts[-1]):
        source.findings.passed_over[f"{source.path}/{'__MACOSX' if parts[0] == '__MACOSX' else name}"] = None
        return False
    return True


def _names(files: list[zipfile.ZipInfo], source: Source) -> list[str]:
    """The members' names. Windows writes them in an undeclared code page, which is detected from all names together."""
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
    with reporting_damage(path), archive.open(member) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            yield chunk
