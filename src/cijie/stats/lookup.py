"""Looking up a few words without loading a table."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from cijie.stats.store import Statistics


def stored_counts(statistics: Statistics, words: Sequence[str]) -> list[int]:
    """The count of each word, in either script; 0 for one that was pruned, is unseen or is too long."""
    folded = [statistics.folded(word) for word in words]
    counts: dict[str, int] = {}
    for n in {len(word) for word in folded if len(word) <= statistics.max_n}:
        wanted = pa.array([word for word in folded if len(word) == n], pa.string())
        for batch in statistics.batches(n, ["ngram", "count"]):
            found = batch.filter(pc.is_in(batch["ngram"], wanted))
            counts |= zip(found["ngram"].to_pylist(), found["count"].to_pylist(), strict=True)
    return [counts.get(word, 0) for word in folded]
