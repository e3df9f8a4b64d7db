"""What a format reads, and what it gives."""

from typing import NamedTuple

import pyarrow as pa

from cijie.corpus.options import ReadOptions

DOCUMENT_SCHEMA = pa.schema([("id", pa.string()), ("title", pa.string()), ("text", pa.string())])


class Source(NamedTuple):
    """One file, or one part of a large file."""

    name: str  # short and stable, for generated ids
    path: str  # for messages
    format: str
    encoding: str
    options: ReadOptions
    first_line: int = 1
    is_whole: bool = True

    def generated_id(self, number: int) -> str:
        return f"{self.name}:{number}"


class Document(NamedTuple):
    place: int | str  # a line number, or a description
    raw: str  # the record as it was read
    id: str
    title: str | None
    text: str


class BadRecord(NamedTuple):
    place: int | str
    raw: str
    reason: str


Record = Document | BadRecord
