"""The one interface to files. `LocalFiles` implements it without a JVM, and `HadoopFiles` for any URI."""

import glob
import os
import posixpath
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cijie.errors import InputError
from cijie.storage.paths import IS_WINDOWS, is_remote, plain_path, qualified, slashed

_CHOICE = re.compile(r"(?<!\\)\{([^{}]*)\}")
_WILDCARD = re.compile(r"[*?\[]")
_ESCAPE = re.compile(r"\\(.)")


class FileStatus(NamedTuple):
    path: str  # qualified and not percent-encoded, such as "file:/data/a b.txt"
    size: int
    modified: int  # milliseconds since the epoch
    is_folder: bool

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)


class FileSystem(ABC):
    """A failed operation raises InputError, naming the path and the cause."""

    @abstractmethod
    def qualify(self, path: str) -> str:
        """The absolute path, with its scheme."""

    @abstractmethod
    def exists(self, path: str) -> bool: ...

    @abstractmethod
    def entry(self, path: str) -> FileStatus: ...

    @abstractmethod
    def children(self, folder: str) -> list[FileStatus]: ...

    @abstractmethod
    def read(self, path: str, start: int = 0, length: int = -1) -> bytes: ...

    @abstractmethod
    def write(self, path: str, content: bytes) -> None: ...

    @abstractmethod
    def make_folder(self, path: str) -> None: ...

    @abstractmethod
    def rename(self, source: str, target: str) -> None:
        """Move to a name that is free. Object stores copy, so this is not atomic everywhere."""

    @abstractmethod
    def replace(self, source: str, target: str) -> None:
        """Move a file over another. That is atomic on local disks; elsewhere the target is briefly missing."""

    @abstractmethod
    def delete(self, path: str) -> None:
        """Remove a file or a whole folder, if it exists."""

    @abstractmethod
    def local_copy(self, path: str) -> AbstractContextManager[Path]:
        """The file or folder on this machine: itself if it is local, else a temporary copy."""

    def real_path(self, path: str) -> str:
        """The qualified path, with local symbolic links resolved."""
        whole = self.qualify(path)
        return whole if is_remote(whole) else qualified(os.path.realpath(plain_path(whole)))

    def real_paths(self, paths: Iterable[str]) -> Iterator[str]:
        """`real_path` of each. A folder is resolved once, however many of its files there are."""
        real_folder = cache(self.real_path)
        for path in paths:
            folder, _, name = path.rpartition("/")
            is_local = folder.startswith("file:/") and name.strip(".") and not IS_WINDOWS
            real = posixpath.join(real_folder(f"{folder}/"), name) if is_local else ""
            yield real if real and not os.path.islink(plain_path(real)) else self.real_path(path)

    def size(self, path: str) -> int:
        return self.entry(path).size

    def copy(self, source: str, target: str) -> None:
        self.write(target, self.read(source))

    @contextmanager
    def replacing(self, path: str, suffix: str = "partial") -> Iterator[str]:
        """Yield a path to write, which replaces `path` once the block ends. A failure leaves the old file as it was."""
        path = slashed(path)
        partial = posixpath.join(posixpath.dirname(path), f"_{posixpath.basename(path)}.{suffix}")
        try:
            yield partial
            self.replace(partial, path)
        except (Exception, KeyboardInterrupt) as error:
            with suppress(InputError):
                self.delete(partial)
            if isinstance(error, InputError):
                raise type(error)(str(error).replace(plain_path(partial), plain_path(path))) from error
            raise

    def write_whole(self, path: str, content: bytes) -> None:
        """Write a file that is never seen half written."""
        with self.replacing(path) as partial:
            self.write(partial, content)

    def glob(self, pattern: str) -> list[FileStatus]:
        """The entries that match a pattern. An unreadable folder is an error.

        The syntax is Hadoop's: *, ?, [a-c], [^a], {a,b}, and a backslash to escape.
        """
        if choice := _CHOICE.search(pattern):
            choices = (pattern[: choice.start()] + each + pattern[choice.end() :] for each in choice[1].split(","))
            return sorted({entry for each in choices for entry in self.glob(each)})
        folder, slash, name = (pattern.rstrip("/") or pattern).rpartition("/")
        if not _WILDCARD.search(_ESCAPE.sub("", pattern)):
            path = _ESCAPE.sub(r"\1", pattern)
            return [self.entry(path)] if self.exists(path) else []
        name = re.sub(r"\\(.)|\[\^", lambda found: glob.escape(found[1]) if found[1] else "[!", name)
        parents = [each.path for each in self.glob(folder + slash or ".") if each.is_folder]
        return [child for parent in parents for child in self.children(parent) if fnmatchcase(child.name, name)]

    def walk(self, folder: str) -> Iterator[FileStatus]:
        """Every file below a folder."""
        for child in self.children(folder):
            yield from self.walk(child.path) if child.is_folder else [child]
