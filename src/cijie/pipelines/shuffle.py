"""A shuffle through Arrow files. Each map task writes one file, and each reduce task reads its rows from all."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.pipelines.engine import Batches
from cijie.storage.paths import IS_WINDOWS

MAY_MAP = not IS_WINDOWS  # which cannot delete a file while any batch still maps it
_BATCH_BYTES = 4 << 20


def write_map_output(batches: Batches, path: str, schema: pa.Schema, column: str, tasks: int) -> None:
    """Write each batch sorted by reduce task, and an index with (task, batch, start, end) for each range of rows."""
    ranges = [np.zeros((4, 0), np.int64)]
    with pa.OSFile(path, "wb") as file, pa.ipc.new_file(file, schema) as writer:
        for number, batch in enumerate(filter(len, batches)):
            targets = np.from_dlpack(batch[column]) % tasks
            writer.write_batch(
                batch.take(np.argsort(targets, kind="stable")) if (np.diff(targets) < 0).any() else batch
            )
            used, counts = np.unique(targets, return_counts=True)
            ranges.append(np.stack([used, np.full(len(used), number), counts.cumsum() - counts, counts.cumsum()]))
    index = np.hstack(ranges)
    np.save(f"{path}.npy", np.ascontiguousarray(index[:, np.argsort(index[0], kind="stable")]))


def read_map_outputs(paths: Sequence[str], task: int) -> Batches:
    for path in paths:
        index = np.load(f"{path}.npy", mmap_mode="r" if MAY_MAP else None)
        with pa.memory_map(path) if MAY_MAP else pa.OSFile(path) as file:
            reader = pa.ipc.open_file(file)
            first, stop = np.searchsorted(index[0], [task, task + 1])
            for number, start, end in index[1:, first:stop].T.tolist():
                yield reader.get_batch(number)[start:end]


def in_order(batches: Batches, order: Sequence[str]) -> Batches:
    if not (held := list(batches)):
        return
    table = pa.Table.from_batches(held)
    rows = np.from_dlpack(pc.sort_indices(table, [(name, "ascending") for name in order])).astype(np.int64)
    edges = [0, *(np.flatnonzero(np.diff(rows) != 1) + 1), len(rows)]
    if len(edges) <= 2 * len(held) + 1:  # few ranges of consecutive rows: slice the mapped files, and copy nothing
        for start, end in pairwise(edges):
            yield from table.slice(rows[start], end - start).to_batches()
    else:
        yield from table.take(rows).to_batches(1 + len(rows) * _BATCH_BYTES // table.nbytes)
