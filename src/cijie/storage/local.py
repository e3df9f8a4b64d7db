"""This machine's files, without a JVM."""

import os
import shutil
import stat
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from cijie.errors import InputError
from cijie.storage.filesystem import FileStatus, FileSystem
from cijie.storage.full_disk import writing_to
from cijie.storage.paths import IS_WINDOWS, expanded, is_remote, plain_path, qualified

_PAUSES_SECONDS = (0.05, 0.2, 1, 3)


def _local(path: str) -> str:
    if not path:
        raise InputError("a path is empty, perhaps from a variable that is not set")
    if is_remote(path):
        raise InputError(f"{path} cannot be read without Spark: copy it to this machine, or use cijie.spark")
    local = expanded(plain_path(path))
    return f"{local}/" if IS_WINDOWS and local.endswith(":") else local  # the parent of C:/data is C:


@contextmanager
def _using(path: str, action: str) -> Iterator[Path]:
    with _named_in_errors(path, action) as file:
        yield Path(file)


@contextmanager
def _named_in_errors(path: str, action: str) -> Iterator[str]:
    file = _local(path)
    try:
        with writing_to(path):
            yield file
    except OSError as error:
        is_dangling = isinstance(error, FileNotFoundError) and os.path.islink(file)
        cause = "it is a link to nothing" if is_dangling else error.strerror
        raise InputError(f"cannot {action} {plain_path(path)}: {cause}") from error


def _entry(path: str) -> FileStatus:
    """The status of a path. A broken symbolic link has one too, so that no listing leaves it out."""
    try:
        status = os.stat(path)
    except FileNotFoundError:
        status = os.lstat(path)
    return status_of(qualified(path), status)


def status_of(path: str, status: os.stat_result) -> FileStatus:
    return FileStatus(path, status.st_size, status.st_mtime_ns // 10**6, stat.S_ISDIR(status.st_mode))


def _when_closed(change: Callable[[], object]) -> None:
    """Windows refuses to move or delete what a reader or a virus scanner has open, which is seldom for long."""
    for pause in _PAUSES_SECONDS if IS_WINDOWS else ():
        with suppress(PermissionError):
            change()
            return
        time.sleep(pause)
    change()


class LocalFiles(FileSystem):
    def qualify(self, path: str) -> str:
        return qualified(os.path.abspath(_local(path)))

    def exists(self, path: str) -> bool:
        with _using(path, "read") as file:
            return file.exists()

    def entry(self, path: str) -> FileStatus:
        with _using(path, "read") as file:
            return _entry(os.path.abspath(file))

    def children(self, folder: str) -> list[FileStatus]:
        entries = []
        with _using(folder, "list") as parent:
            for child in os.scandir(os.path.abspath(parent)):
                with suppress(FileNotFoundError):  # such as the lease of a rival that has just withdrawn
                    entries.append(_entry(child.path))
        return sorted(entries)

    def read(self, path: str, start: int = 0, length: int = -1) -> bytes:
        with _named_in_errors(path, "read") as file, open(file, "rb") as stream:
            if length >= 0 and not stream.seekable():  # what was read would be lost to the next reader
                raise InputError(f"{plain_path(path)} is a pipe, and a job reads its input twice: save it to a file")
            if start:
                stream.seek(start)
            return stream.read(length)

    def write(self, path: str, content: bytes) -> None:
        with _using(path, "write") as file:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)

    def make_folder(self, path: str) -> None:
        with _using(path, "create") as folder:
            folder.mkdir(parents=True, exist_ok=True)

    def rename(self, source: str, target: str) -> None:
        with _using(source, "move") as file:
            _when_closed(lambda: file.replace(_local(target)))

    def replace(self, source: str, target: str) -> None:
        LocalFiles.rename(self, source, target)

    def delete(self, path: str) -> None:
        with _using(path, "delete") as file:
            if file.is_dir() and not file.is_symlink():
                _when_closed(lambda: shutil.rmtree(file))
            else:
                _when_closed(lambda: file.unlink(missing_ok=True))

    @contextmanager
    def local_copy(self, path: str) -> Iterator[Path]:
        yield Path(_local(path))


@contextmanager
def atomic_write(target: Path) -> Iterator[BinaryIO]:
    """`write_whole` as a stream. Several processes may write one target at once, so each has its own partial file."""
    with LocalFiles().replacing(str(target), uuid.uuid4().hex[:8]) as partial, _using(partial, "write") as path:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            yield file
