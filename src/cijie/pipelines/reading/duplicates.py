"""Dropping documents that repeat another's text."""

import hashlib
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.records import BATCH_BYTES
from cijie.pipelines.reading.serialized import serialize

_DIGEST = pa.binary(32)
_WAITING_BYTES = 64 << 20  # duplicates are dropped early when the new rows outgrow those kept by this much


def by_digest(serialized: Iterable[tuple[str, int, pa.RecordBatch]], partitions: int) -> Iterator[pa.RecordBatch]:
    """Serialize the batches again, so that equal texts go to the same task. Adds the text's digest as a last column."""
    for origin, number, batch in serialized:
        digests = [hashlib.sha256(text.as_buffer()).digest() for text in batch["text"]]
        addresses = np.frombuffer(b"".join(digests), "<u4")[::8] % partitions
        batch = pa.record_batch(
            [*batch.columns, pa.array(digests, _DIGEST)], schema=batch.schema.append(pa.field("", _DIGEST))
        )
        order = np.argsort(addresses, kind="stable")
        used, firsts = np.unique(addresses[order], return_index=True)
        for address, rows in zip(used.tolist(), np.split(order, firsts[1:]), strict=True):
            yield from serialize(batch if len(used) == 1 else batch.take(rows), origin, number, address)


def distinct(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Keep one copy of each text: that with the lowest id, then the lowest title, then the first to arrive."""
    tables: list[pa.Table] = []
    held = waiting = 0
    for batch in batches:
        tables.append(pa.table(batch))
        waiting += batch.nbytes
        if waiting > held + _WAITING_BYTES:  # one text may have any number of copies
            tables = [_first_copies(tables)]
            held, waiting = tables[0].nbytes, 0
    if tables:
        table = _first_copies(tables)
        table = table.remove_column(table.num_columns - 1)
        yield from table.to_batches(1 + len(table) * BATCH_BYTES // (table.nbytes + 1))


def _first_copies(tables: list[pa.Table]) -> pa.Table:
    table = pa.concat_tables(tables)
    keys = pa.table({"digest": table.columns[-1], "id": table["id"], "title": table["title"].fill_null("")})
    order = pc.sort_indices(keys, [(name, "ascending") for name in keys.column_names])
    digests = keys["digest"].take(order)
    is_first = np.append(True, pc.not_equal(digests[1:], digests[:-1]).to_numpy())
    return table if is_first.all() else table.take(np.sort(order.to_numpy()[is_first]))
