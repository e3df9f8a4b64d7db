"""Parquet. Only the columns that are needed are read."""

from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

import pyarrow as pa

from cijie.corpus.documents import Columnar, Source
from cijie.corpus.formats.columnar import MOST_ROWS, columnar, select
from cijie.corpus.options import ReadOptions
from cijie.corpus.records import BATCH_BYTES
from cijie.errors import InputError
from cijie.files.arrow import PARQUET_MAGIC

_TRAILER_BYTES = 8
_SPARK_CODECS = {"UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD"}
_SPARK_TYPES = {"string": "binary", "large_string": "binary", "binary": "binary", "int32": "int", "int64": "long"}


class Layout(NamedTuple):
    """The name and the Spark type of the text, the id and the title. One Spark scan needs files that agree."""

    text: tuple[str, str]
    id: tuple[str, str] | None
    title: tuple[str, str] | None


class Footer(NamedTuple):
    names: list[str]
    left_out: list[str]
    group_bytes: list[int]  # for each row group, the decompressed size of the needed columns
    layout: Layout | None  # None unless every version of Spark can read all that is needed


def read_footer(read: Callable[[int, int], bytes], size: int, path: str, options: ReadOptions) -> Footer:
    import pyarrow.parquet as pq

    trailer = read(max(size - _TRAILER_BYTES, 0), _TRAILER_BYTES)
    length = int.from_bytes(trailer[:4], "little") + _TRAILER_BYTES
    try:
        if not trailer.endswith(PARQUET_MAGIC) or length > size:
            raise OSError("it has no footer")
        footer = pq.read_metadata(pa.BufferReader(PARQUET_MAGIC + read(size - length, length)))
        schema = footer.schema.to_arrow_schema()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is not Parquet, or is truncated: {str(error).strip()}") from error
    selection = select(schema, path, options)
    used = [None if at is None else selection.names[at] for at in selection.columns]
    others = selection.others
    groups = [_chunks(footer, group, selection.needed) for group in range(footer.num_row_groups)]
    sizes = [sum(chunk.total_uncompressed_size for chunk in chunks) for chunks in groups]
    if selection.is_nested:
        return Footer(selection.names, others.left_out, sizes, None)
    described = [None if name is None else (name, _SPARK_TYPES.get(str(schema.field(name).type))) for name in used]
    folded = [name.lower() for name in schema.names]
    is_plain = (
        not others.kept
        and all(each[1] and folded.count(each[0].lower()) == 1 for each in described if each)
        and all(chunk.compression in _SPARK_CODECS for chunks in groups for chunk in chunks)
    )
    return Footer(schema.names, others.left_out, sizes, Layout._make(described) if is_plain else None)


def read_parquet(file: IO[bytes], source: Source, groups: range | None = None) -> Iterator[Columnar]:
    """Read the row groups `groups`, or all of them."""
    import pyarrow.parquet as pq

    try:
        table = pq.ParquetFile(
            file,
            buffer_size=BATCH_BYTES,
            pre_buffer=False,
            page_checksum_verification=True,
            coerce_int96_timestamp_unit="us",
        )
        footer = table.metadata
        selection = select(table.schema_arrow, source.path, source.options)
        source.findings.leave_out(selection.others.left_out)
        wanted = selection.needed
        instants = {each.path for each in footer.schema if each.physical_type == "INT96"}
        groups = range(footer.num_row_groups) if groups is None else groups
        number = 1 + sum(footer.row_group(group).num_rows for group in range(groups.start))
        for group in groups:
            size = 1 + sum(chunk.total_uncompressed_size for chunk in _chunks(footer, group, wanted))
            # Rows are capped too, since the footer understates the decoded size of repeated values.
            rows = min(1 + footer.row_group(group).num_rows * BATCH_BYTES // size, MOST_ROWS)
            for batch in filter(len, table.iter_batches(rows, [group], wanted, use_threads=False)):
                yield columnar(_with_instants(batch, instants), number, selection, source)
                number += len(batch)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{source.path} is truncated or damaged Parquet: {' '.join(str(error).split())}") from error


def _chunks(footer: Any, group: int, names: list[Any]) -> list[Any]:
    chunks = map(footer.row_group(group).column, range(footer.num_columns))
    return [each for each in chunks if each.path_in_schema in names or each.path_in_schema.partition(".")[0] in names]


def _with_instants(batch: pa.RecordBatch, names: set[str]) -> pa.RecordBatch:
    """Cast the INT96 columns `names`, which are Spark's UTC timestamps, to microseconds in UTC.

    Spark could not read them back as Arrow's nanoseconds.
    """
    fields = zip(batch.schema.names, batch.columns, strict=True)
    columns = [each.cast(pa.timestamp("us", "UTC")) if name in names else each for name, each in fields]
    return pa.record_batch(columns, batch.schema.names)
