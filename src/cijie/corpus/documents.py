"""The input of a format's reader (Source), and the records that it yields."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa

from cijie.corpus.findings import Findings
from cijie.corpus.options import ReadOptions
from cijie.files.compression import ExpansionLimit

DOCUMENT_SCHEMA = pa.schema([("id", pa.string()), ("title", pa.string()), ("text", pa.string())])


@dataclass(frozen=True)
class Source:
    """One file, or one input split of a large file."""

    name: str  # short and stable, for generated ids
    path: str  # for messages
    format: str
    encoding: str
    options: ReadOptions
    first_line: int = 1
    is_whole: bool = True  # False if the file is read in several splits
    within: str = ""  # the archive member's name, put before the place of a bad record
    expansion_limit: ExpansionLimit | None = None
    columns: list[str] | None = None  # their names, where a split of the file does not show them
    findings: Findings = field(default_factory=Findings)

    def generated_id(self, number: int) -> str:
        return f"{self.name}:{number}"

    def pass_over(self, part: str) -> None:
        """Record for the summary that a part of the file, such as a sheet, was skipped."""
        self.findings.passed_over[f"{self.path}, {part}".encode(errors="backslashreplace").decode()] = None

    def warn(self, doubt: str) -> None:
        """Record for the summary that the file may be misread."""
        self.findings.warnings[f"{self.path}: {doubt}".encode(errors="backslashreplace").decode()] = None


class Document(NamedTuple):
    place: int | str  # a line number, or a description
    raw: str  # the record as it was read
    id: str
    title: str | None
    text: str
    kept: Mapping[str, object] | None = None


class BadRecord(NamedTuple):
    place: int | str
    raw: str
    reason: str


class Columnar(NamedTuple):
    """Many documents as Arrow arrays. Their strings may be null or invalid UTF-8."""

    unit: str  # "row" or "line"
    first: int  # the number of the first row or line
    ids: pa.Array
    titles: pa.Array
    texts: pa.Array
    kept: Mapping[str, pa.Array]
    is_known_valid: bool = False
    rows: Iterable[int] | None = None  # each document's row offset from `first`, if lists were unrolled


Record = Document | BadRecord


def too_long(place: int | str, start: str, source: Source) -> BadRecord:
    return BadRecord(place, start, f"it is longer than --max-document-mb {source.options.max_document_mb:g} allows")
