"""The user's options for reading a corpus."""

from dataclasses import dataclass

from cijie.corpus.wikitext.variants import DEFAULT_VARIANT
from cijie.files.compression import MAX_EXPANSION
from cijie.files.lines import MAX_DOCUMENT_MB, record_bytes

FORMATS = (
    *("text", "paragraphs", "text-file", "jsonl", "json", "csv", "tsv", "xlsx", "xls", "html-table"),
    *("parquet", "arrow", "orc", "hive"),
    *("html", "subtitles", "wet", "wikipedia", "wikitext", "wikiextractor"),
)
QUOTINGS = ("double", "backslash", "none")
ALL_COLUMNS = "all"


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
    max_expansion: float = MAX_EXPANSION
    header_line: int | None = None  # counted from 1, and 0 if there is no header
    quoting: str | None = None
    keep_columns: tuple[str, ...] = ()
    group_column: str | None = None  # the one of those that divides the documents, as --partition-by and --by do
    input_table: str | None = None
    where: str | None = None
    unwrap: bool = False
    skip_last_row: bool = False

    @property
    def has_paths(self) -> bool:
        """Whether a column's name may be a dotted path."""
        return "." in f"{self.text_column}{self.id_column}{self.keep_columns}"

    @property
    def document_bytes(self) -> int:
        return int(self.max_document_mb * 2**20)

    @property
    def record_bytes(self) -> int:
        return record_bytes(self.max_document_mb)
