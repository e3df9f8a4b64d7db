"""An input file, as it is listed and once its format is known."""

from typing import NamedTuple

from cijie.corpus.sniffing import FileKind
from cijie.errors import InputError
from cijie.storage.filesystem import FileStatus
from cijie.storage.paths import plain_path


class ListedFile(NamedTuple):
    path: str
    name: str  # relative to the folder that the user named, so that generated ids survive a move
    size: int
    modified: int

    def differs_from(self, other: FileStatus) -> bool:
        """An object store may list times in milliseconds, yet give that of one file in whole seconds."""
        precision = 1000 if 0 in (self.modified % 1000, other.modified % 1000) else 1
        return self.size != other.size or abs(self.modified - other.modified) >= precision

    def check_unchanged(self, now: FileStatus | None) -> None:
        if not now or self.differs_from(now):
            raise InputError(f"{plain_path(self.path)} changed while it was being read: run again when it is whole")


class InputFile(NamedTuple):
    listed: ListedFile
    kind: FileKind
