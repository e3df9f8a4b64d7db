"""What the user decides about reading."""

from dataclasses import dataclass

from cijie.corpus.lines import MAX_DOCUMENT_MB
from cijie.corpus.wikitext.variants import DEFAULT_VARIANT

FORMATS = (
    *("text", "text-file", "jsonl", "json", "csv", "tsv", "xlsx", "xls", "html-table", "parquet", "arrow"),
    *("html", "subtitles", "wet", "wikipedia", "wikitext", "wikiextractor"),
)
QUOTINGS = ("double", "backslash", "none")
ALL_COLUMNS = "all"
_OTHER_FIELDS_BYTES = 16 << 20


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    text_column: str | None = None
    id_column: str | None = None
    variant: str = DEFAULT_VARIANT
    on_bad_record: str = "fail"
    dedupe: bool = False
    max_document_mb: float = MAX_DOCUMENT_MB
    max_expansion: float = 100
    header_line: int | None = None  # counted from 1, and 0 if there is no header
    quoting: str | None = None
    keep_columns: tuple[str, ...] = ()

    @property
    def has_paths(self) -> bool:
        """Whether a column's name may be a dotted path."""
        return "." in f"{self.text_column}{self.id_column}{self.keep_columns}"

    @property
    def document_bytes(self) -> int:
        return int(self.max_document_mb * 2**20)

    @property
    def record_bytes(self) -> int:
        """The most that is held of a record whose text is not yet known. Escapes may double the size of Chinese."""
        return 2 * self.document_bytes + _OTHER_FIELDS_BYTES
