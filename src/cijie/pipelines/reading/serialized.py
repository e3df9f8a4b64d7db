"""Batches of documents, serialized for a shuffle as small slices of their Arrow IPC bytes.

So Spark needs no more heap for a huge document, and carries columns of types that Spark does not have.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa

from cijie.pipelines.engine import Rows

# A serialized batch is identified by its origin and number. It goes to the partition `address % partitions`.
SERIALIZED_SCHEMA = pa.schema(
    [
        ("origin", pa.string()),
        ("number", pa.int64()),
        ("address", pa.int64()),
        ("slice", pa.int64()),
        ("data", pa.binary()),
    ]
)
_SLICE_BYTES = 8 << 10  # Spark 3.5 sends Python 10,000 rows at a time, whatever their size
_SLICES_A_BATCH = 512  # the most rows in a batch of SERIALIZED_SCHEMA


def serialize(batch: pa.RecordBatch, origin: str, number: int, address: int) -> Iterator[pa.RecordBatch]:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as stream:
        stream.write_batch(batch)
    content = sink.getvalue()
    for start in range(0, content.size, _SLICE_BYTES * _SLICES_A_BATCH):
        chunk = content[start : start + _SLICE_BYTES * _SLICES_A_BATCH]
        offsets = np.append(np.arange(0, chunk.size, _SLICE_BYTES), chunk.size).astype(np.int32)
        count = len(offsets) - 1
        data = pa.Array.from_buffers(pa.binary(), count, [None, pa.py_buffer(offsets), chunk])
        labels = [pa.repeat(each, count) for each in (origin, number, address)]
        yield pa.record_batch([*labels, np.arange(count) + start // _SLICE_BYTES, data], schema=SERIALIZED_SCHEMA)


def shuffle_serialized(serialized: Rows, tasks: int, scratch: str) -> Rows:
    """Each task gets the same serialized batches in the same order, however often it runs."""
    return serialized.shuffled(tasks, "address", scratch, ("origin", "number", "slice"))


def deserialize(rows: Iterable[pa.RecordBatch]) -> Iterator[tuple[str, int, pa.RecordBatch]]:
    """(origin, number, batch) for each serialized batch. The rows must be in the order from `shuffle_serialized`."""
    origin, number, content = "", 0, bytearray()
    for batch in filter(len, rows):
        slices = batch["slice"].to_numpy()
        for start, end in pairwise(sorted({0, *np.flatnonzero(slices == 0).tolist(), len(batch)})):
            if slices[start] == 0:
                if content:
                    yield origin, number, _opened(content)
                origin = batch["origin"][start].as_py()
                number = batch["number"][start].as_py()
                content = bytearray()
            content += b"".join(batch["data"][start:end].to_pylist())
    if content:
        yield origin, number, _opened(content)


def _opened(content: bytearray) -> pa.RecordBatch:
    return pa.ipc.open_stream(pa.py_buffer(content)).read_next_batch()
