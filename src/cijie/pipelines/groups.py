"""Dividing a task's documents by the value of one column, for --partition-by and --by."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pyarrow as pa

from cijie.analysis.word_counts import Label
from cijie.corpus.formats.columnar import as_strings
from cijie.corpus.records import joined
from cijie.errors import InputError
from cijie.pipelines.engine import Batches

MOST_GROUPS = 5000  # over 13 years of days
_HELD_BYTES = 64 << 20  # of batches that mix groups. Gathering them first gives far fewer files


def check_group_count(count: int, column: str) -> None:
    if count > MOST_GROUPS:
        raise InputError(
            f"the column {column!r} has more than {MOST_GROUPS:,} different values, which is too many to divide the "
            "documents by: choose a column with fewer, such as a day or a label"
        )


def labels_in(batch: pa.RecordBatch, column: str, as_text: Callable[[pa.Array], pa.Array] = as_strings) -> list[Label]:
    """A label for each distinct value of the column. See `_numbered_labels`."""
    return _numbered_labels(batch, column, as_text)[0]


def by_group(
    batches: Batches, column: str, as_text: Callable[[pa.Array], pa.Array] = as_strings
) -> Iterator[tuple[Label, pa.RecordBatch]]:
    """Batches that each hold one group, without the column. Those of one group mostly follow each other."""
    held = defaultdict[Label, list[pa.RecordBatch]](list)
    seen, size = set[Label](), 0

    def released() -> Iterator[tuple[Label, pa.RecordBatch]]:
        for label in list(held):
            yield from ((label, batch) for batch in joined(held.pop(label)))

    for batch in filter(len, batches):
        labels, numbers = _numbered_labels(batch, column, as_text)
        seen.update(labels)
        check_group_count(len(seen), column)
        batch = batch.select([name for name in batch.schema.names if name != column])
        if len(labels) == 1:
            yield labels[0], batch
            continue
        ordered, counts = batch.take(np.argsort(numbers, kind="stable")), np.bincount(numbers)
        for label, end, count in zip(labels, counts.cumsum(), counts, strict=True):
            held[label].append(ordered[end - count : end])
        if (size := size + batch.nbytes) > _HELD_BYTES:
            yield from released()
            size = 0
    yield from released()


def labelled(groups: Iterable[tuple[Label, pa.RecordBatch]], column: str) -> Batches:
    """Each batch with its label as a last column, for a `Layout` with that partition."""
    for label, batch in groups:
        labels = pa.repeat(pa.scalar(label, pa.string()), len(batch))
        yield pa.record_batch([*batch.columns, labels], [*batch.schema.names, column])


def _numbered_labels(
    batch: pa.RecordBatch, column: str, as_text: Callable[[pa.Array], pa.Array]
) -> tuple[list[Label], np.ndarray]:
    """The distinct labels, and each row's number among them. Null, an empty value and a missing column give None."""
    if column not in batch.schema.names:
        return [None], np.zeros(len(batch), int)
    if pa.types.is_nested(kind := batch[column].type):
        raise InputError(f"the column {column!r} holds {kind}, which cannot divide the documents")
    encoded = as_text(batch[column]).fill_null("").dictionary_encode()
    return [label or None for label in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()
