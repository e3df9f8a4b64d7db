"""Parquet. Spark reads the rows; this reads the footer, and checks what Spark passes on."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pyarrow as pa

from cijie.corpus.columns import NoSuchColumn, as_label, choose_columns
from cijie.corpus.documents import Document, Record, Source
from cijie.corpus.options import ReadOptions
from cijie.errors import InputError

MAGIC = b"PAR1"
_TRAILER_BYTES = 8


class Layout(NamedTuple):
    """The names of the columns to read, and their types, since one Spark scan needs files that agree."""

    text: str
    id: str | None
    title: str | None
    types: tuple[str, ...]


def read_footer(
    read: Callable[[int, int], bytes], size: int, path: str, options: ReadOptions
) -> tuple[Layout, int, int]:
    """The layout, the bytes of all row groups once decompressed, and those of the largest."""
    import pyarrow.parquet as pq

    trailer = read(max(size - _TRAILER_BYTES, 0), _TRAILER_BYTES)
    length = int.from_bytes(trailer[:4], "little") + _TRAILER_BYTES
    try:
        if not trailer.endswith(MAGIC) or length > size:
            raise OSError("it has no footer")
        footer = pq.read_metadata(pa.BufferReader(MAGIC + read(size - length, length)))
        schema = footer.schema.to_arrow_schema()
        fields = [None if place is None else schema.field(place) for place in choose_columns(schema.names, options)]
    except NoSuchColumn as error:
        raise InputError(f"{path}: {error}") from error
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is not Parquet, or is truncated: {str(error).strip()}") from error
    text, identifier, title = (field and field.name for field in fields)
    kind = schema.field(text).type
    if not any(word in str(kind) for word in ("string", "binary", "null")) or pa.types.is_nested(kind):
        raise InputError(f"{path}: column {text!r} holds {kind}, not text; its columns are: {', '.join(schema.names)}")
    sizes = [footer.row_group(index).total_byte_size for index in range(footer.num_row_groups)]
    types = tuple(str(field and field.type) for field in fields)
    return Layout(str(text), identifier, title, types), sum(sizes), max(sizes, default=0)


def read_rows(rows: pa.RecordBatch, source: Source, layout: Layout) -> Iterator[Record]:
    """Rows whose columns arrive as bytes, since Spark does not check that a string is UTF-8."""
    has_float_ids = layout.types[1] in ("float", "double")
    columns = (rows[name].to_pylist() for name in ("start", "id", "title", "data"))
    for index, *values in zip(*columns, strict=True):
        identifier, title, text = (None if value is None else _decoded(value) for value in values)
        if identifier and has_float_ids:
            identifier = as_label(float(identifier))
        yield Document(f"row {index + 1}", text or "", identifier or source.generated_id(index + 1), title, text or "")


def _decoded(value: bytes) -> str:
    return value.decode("utf-8", "surrogateescape")
