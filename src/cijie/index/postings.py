"""Inverting a batch of segmented documents."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pyarrow as pa

from cijie.index.layout import bucket_of, term_of

POSTING_SCHEMA = pa.schema(
    [
        ("term", pa.string()),
        ("document", pa.int64()),
        ("frequency", pa.int32()),
        ("positions", pa.list_(pa.int32())),
        ("length", pa.int32()),  # of the document, so that ranking reads nothing else
        ("bucket", pa.int32()),
    ]
)


class Inverter:
    def __init__(self, fold: Mapping[str, str], buckets: int) -> None:
        folding = {ord(source): target for source, target in fold.items()}
        self._buckets = buckets
        self._term = lru_cache(1 << 19)(lambda token: term_of(token, folding))

    def __call__(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        """A row for each term of each document. Positions count tokens, punctuation included."""
        lengths = batch["tokens"].value_lengths().fill_null(0).to_numpy()
        tokens = batch["tokens"].flatten().dictionary_encode()
        terms = pa.array(map(self._term, tokens.dictionary.to_pylist()), pa.string()).dictionary_encode()
        term_numbers = terms.indices.fill_null(-1).to_numpy()[tokens.indices.to_numpy()]
        rows = np.repeat(np.arange(len(batch)), lengths)
        positions = np.arange(len(rows)) - (np.cumsum(lengths) - lengths)[rows]
        keys = term_numbers.astype(np.int64) * len(batch) + rows
        # Tokens by term, then by document. Those with no term have negative keys, so they sort first and are dropped.
        order = np.argsort(keys, kind="stable")[np.count_nonzero(term_numbers < 0) :]
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        offsets = np.append(firsts, len(order)).astype(np.int32)
        first_tokens = order[firsts]
        buckets = np.array([bucket_of(term, self._buckets) for term in terms.dictionary.to_pylist()], np.int32)
        columns = [
            terms.dictionary.take(term_numbers[first_tokens]),
            batch["document"].take(rows[first_tokens]),
            np.diff(offsets),
            pa.ListArray.from_arrays(offsets, positions[order].astype(np.int32)),
            lengths[rows[first_tokens]],
            buckets[term_numbers[first_tokens]],
        ]
        return pa.record_batch(columns, schema=POSTING_SCHEMA)
