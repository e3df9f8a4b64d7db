"""An input file, as it is listed and once its format is known."""

from typing import NamedTuple

from cijie.corpus.sniffing import FileKind


class ListedFile(NamedTuple):
    path: str
    name: str  # relative to the folder that the user named, so that generated ids survive a move
    size: int
    modified: int


class InputFile(NamedTuple):
    listed: ListedFile
    kind: FileKind
