"""Writing one of a task's Parquet files, a row group at a time."""

import base64
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cijie.pipelines.engine import Layout
from cijie.text.numbering import Numbering

MOSTLY_DISTINCT = ("ngram", "id", "title", "text", "data", "left_entropy", "right_entropy")  # not worth a dictionary
_VALUES_AT_ONCE = 1 << 14  # the writer's batch size; Arrow's default of 1,024 is slower
_TOKENS = pa.field("tokens", pa.list_(pa.string()))
_NUMBERED = pa.list_(pa.dictionary(pa.int32(), pa.string()))
_MAY_NUMBER = hasattr(pq.ParquetWriter, "add_key_value_metadata")  # from pyarrow 17


class ParquetPart:
    """Tokens are dictionary-encoded before they reach the writer, which halves its time. Readers see plain strings."""

    suffix = ".parquet"

    def __init__(self, path: Path, layout: Layout) -> None:
        schema = layout.schema
        leaves = {
            field.name: f"{field.name}.list.element" if pa.types.is_list(field.type) else field.name for field in schema
        }
        repetitive = [column_path for name, column_path in leaves.items() if name not in MOSTLY_DISTINCT]
        repetitive += [f"names.list.element.{field}" for field in ("text", "kind")]
        # Statistics of tokens or of texts help no query, and the writer copies the least and the greatest value.
        described = [
            name for name, column_path in leaves.items() if column_path == name and name not in ("text", "data")
        ]
        self._tokens_at = next((at for at, field in enumerate(schema) if _MAY_NUMBER and field == _TOKENS), None)
        self._writer = pq.ParquetWriter(
            path,
            schema if self._tokens_at is None else schema.set(self._tokens_at, _TOKENS.with_type(_NUMBERED)),
            use_dictionary=repetitive,
            write_statistics=described,
            write_page_checksum=True,
            write_batch_size=_VALUES_AT_ONCE,
            store_schema=self._tokens_at is None,
        )
        if self._tokens_at is not None:
            self._writer.add_key_value_metadata({"ARROW:schema": base64.b64encode(schema.serialize())})
        self._waiting = list[pa.RecordBatch]()
        self._size = 0
        self._most = layout.row_group_bytes

    def add(self, batch: pa.RecordBatch) -> None:
        self._waiting.append(batch)
        self._size += batch.nbytes
        if self._size >= self._most:
            self._flush()

    def close(self) -> None:
        with self._writer:
            self._flush()

    def _flush(self) -> None:
        waiting = self._waiting
        groups = max(1, self._size // self._most)
        self._waiting = []
        self._size = 0
        if not waiting:
            return
        table = pa.Table.from_batches(waiting)
        rows = -(-len(table) // groups)  # rounded up
        for first in range(0, len(table), rows):
            group = table.slice(first, rows)
            if (at := self._tokens_at) is not None:
                group = group.set_column(at, _TOKENS.with_type(_NUMBERED), _numbered(group[at].chunks))
            self._writer.write_table(group, row_group_size=rows)


def _numbered(chunks: list[pa.ListArray]) -> pa.ChunkedArray:
    """Dictionary-encode lists of tokens, with one dictionary for all the chunks."""
    if any(each.null_count or each.values.null_count for each in chunks):
        raise ValueError("a token, or a document's list of them, is null")
    numbering, numbers = Numbering(), []
    for strings in (each.flatten() for each in chunks):
        _, offsets, data = strings.buffers()
        edges = np.frombuffer(offsets, np.int32, len(strings) + 1, 4 * strings.offset) if len(strings) else np.zeros(1)
        numbers.append(numbering.numbers(np.frombuffer(data or b"", np.uint8), edges[:-1], edges[1:]))
    dictionary = numbering.tokens().cast(pa.string())
    tokens = (pa.DictionaryArray.from_arrays(pa.array(each), dictionary, safe=False) for each in numbers)
    list_offsets = (np.from_dlpack(each.offsets) for each in chunks)
    lists = [
        pa.ListArray.from_arrays(pa.array(own - own[0]), values)
        for own, values in zip(list_offsets, tokens, strict=True)
    ]
    return pa.chunked_array(lists, _NUMBERED)
