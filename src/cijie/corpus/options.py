"""What the user decides about reading."""

from dataclasses import dataclass

from cijie.corpus.wikitext.variants import DEFAULT_VARIANT

FORMATS = ("text", "text-file", "jsonl", "csv", "tsv", "parquet", "html", "wikipedia", "wikitext", "wikiextractor")


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    text_column: str | None = None
    id_column: str | None = None
    variant: str = DEFAULT_VARIANT
    on_bad_record: str = "fail"
    dedupe: bool = False
    max_document_mb: float = 256
