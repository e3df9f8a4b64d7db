"""Algorithm 2 of Yang, Luk, Yung and Yen (2000), in which tokens may overlap.

Two whole segments combine as in Algorithm 1, and are replaced. A segment that combines with a portion of its neighbour
makes one more token, and both stay.
"""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, kernel
from cijie.methods.blocks import Block
from cijie.methods.papers.association import NEVER, Counts
from cijie.methods.papers.combination import Combination, segment_edges, strength
from cijie.text.gaps import JOINED
from cijie.text.spans import Spans


class CombinationOverlap(Combination):
    def overlay(self, block: Block, spans: Spans) -> Spans:
        counts, joins = Counts.of(block, self.arrays), self.joins(block, 3)
        added = np.zeros(len(joins), np.uint8)  # bit n is set where an added n-gram starts
        _add_portions(counts, segment_edges(joins, 2), 3, self.settings["t2"], added)
        _extend_added_trigrams(counts, self.settings["t3"], added)
        _add_portions(counts, segment_edges(joins, 3), 4, self.settings["t3"], added)
        return _merged(spans, added, block.gaps)


@inline_kernel
def _add(counts: Counts, start: int, middle: int, end: int, threshold: float, added: Array) -> None:
    if strength(counts, start, middle, end, threshold) != NEVER:
        added[start] |= 1 << (end - start)


@inline_kernel
def _add_portions(counts: Counts, edges: Array, length: int, threshold: float, added: Array) -> None:
    """Combine each segment with as much of a neighbour as makes up `length`, where that is not all of it."""
    for edge in range(1, len(edges) - 1):
        start, middle, end = edges[edge - 1], edges[edge], edges[edge + 1]
        if end - start > length:
            _add(counts, start, middle, start + length, threshold, added)
            _add(counts, end - length, middle, end, threshold, added)


@inline_kernel
def _extend_added_trigrams(counts: Counts, threshold: float, added: Array) -> None:
    for start in range(len(added)):
        if added[start] & 1 << 3:
            _add(counts, start, start + 3, start + 4, threshold, added)
            _add(counts, start - 1, start, start + 3, threshold, added)


@kernel
def _merged(spans: Spans, added: Array, gaps: Array) -> Spans:
    """All tokens once each, by start and then by end."""
    capacity = len(spans.starts) + 2 * np.count_nonzero(added)
    starts, ends = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
    count = token = 0
    for start in range(len(added)):
        own_end = 0
        if token < len(spans.starts) and spans.starts[token] == start:
            own_end, token = spans.ends[token], token + 1
        if added[start] and gaps[start] != JOINED:
            for end in range(start + 1, start + 5):
                if end == own_end or (added[start] >> (end - start) & 1 and gaps[end] != JOINED):
                    starts[count], ends[count], count = start, end, count + 1
            own_end *= own_end > start + 4
        if own_end:
            starts[count], ends[count], count = start, own_end, count + 1
    return Spans(starts[:count], ends[:count])
