"""Algorithm 1 of Yang, Luk, Yung and Yen, "Combination and Boundary Detection Approaches on Chinese Indexing" (2000).

Neighbouring segments are combined into bigrams, then trigrams, then 4-grams, the strongest first.
"""

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import inline_kernel, kernel
from cijie.methods.base import BlockMethod, GapFigures, Parameter, Settings, Sources
from cijie.methods.blocks import Block
from cijie.methods.papers.association import (
    NEVER,
    Counts,
    compile_counts,
    cut_unless,
    mutual_information,
    pair_information,
    strongest_first,
)

THRESHOLDS = {2: "t1", 3: "t2", 4: "t3"}  # by the length of what is formed


class Combination(BlockMethod):
    parameters = (
        Parameter("t1", float, 1.8, "the least MI that forms a bigram"),
        Parameter("t2", float, 5.0, "the least MI that forms a trigram"),
        Parameter("t3", float, 5.0, "the least MI that forms a 4-gram"),
    )

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        return compile_counts(sources, max(THRESHOLDS), "combination")[1]

    def cut(self, block: Block, cuts: Array) -> None:
        cut_unless(self.joins(block, max(THRESHOLDS)) > 0, block, cuts)

    def explain(self, block: Block) -> Arrays:
        information = pair_information(Counts.of(block, self.arrays))
        return {"MI": information, "joined into length": self.joins(block, max(THRESHOLDS))}

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        length = figures["joined into length"]
        return f"two pieces combined into {length} characters" if length else "no pieces combined across this gap"

    def joins(self, block: Block, longest: int) -> Array:
        """For each gap, the length of the n-gram that was formed by closing it; 0 where it stays open."""
        counts, joins = Counts.of(block, self.arrays), np.zeros(len(block.codes), np.uint8)
        for length in range(2, longest + 1):
            _combine(counts, length, self.settings[THRESHOLDS[length]], joins)
        return joins


@inline_kernel
def strength(counts: Counts, start: int, middle: int, end: int, threshold: float) -> float:
    """The MI of two neighbouring segments, or NEVER if they may not combine."""
    if counts.nodes[end - start, start] == ABSENT:
        return NEVER
    information = mutual_information(counts, start, middle, end)
    return information if information >= threshold else NEVER


@kernel
def segment_edges(joins: Array, longest: int) -> Array:
    """The gaps that are still open once the n-grams up to some length are formed."""
    edges, count = np.empty(len(joins), np.int64), 0
    for at in range(len(joins)):
        edges[count] = at
        count += (joins[at] == 0) | (joins[at] > longest)
    return edges[:count]


@kernel
def _combine(counts: Counts, length: int, threshold: float, joins: Array) -> None:
    edges = segment_edges(joins, length)
    scores = np.full(len(edges), NEVER)
    for edge in range(1, len(edges) - 1):
        if edges[edge + 1] - edges[edge - 1] == length:
            scores[edge] = strength(counts, edges[edge - 1], edges[edge], edges[edge + 1], threshold)
    for edge, is_taken in enumerate(strongest_first(scores)):
        joins[edges[edge]] = length * is_taken
