"""Features of a candidate from the longer n-grams around it, which stand in for the text: discovery reads none."""

from functools import cached_property

import numpy as np

from cijie.kernels.arrays import Array
from cijie.segmenter import Segmenter
from cijie.stats.ngrams import Ngrams

_LEAST_SHARE = 0.004  # a neighbour that is beside a smaller fraction of a candidate's occurrences is ignored
_USUAL_SHARE = 0.3  # the commonest neighbour is "usual" if it is beside this fraction of the occurrences
_MORE_CONTEXT = 3  # the most usual neighbours that are added on each side before segmenting
_LONG_CONTEXT = 4  # the characters of context that `repeated` adds


class Contexts:
    def __init__(self, ngrams: Ngrams) -> None:
        self._ngrams, self._counts = ngrams, ngrams.columns["count"]

    def inside(self, nodes: Array, segmenter: Segmenter) -> Array:
        """The share of occurrences that the segmenter takes into a longer token, on the side where that is commoner."""
        return np.maximum(*(self._joined(nodes, segmenter, is_left) for is_left in (True, False))) / self._counts[nodes]

    def repeated(self, nodes: Array) -> Array:
        """The share of occurrences in the commonest context of four more characters."""
        largest = self._counts
        for _ in range(_LONG_CONTEXT):
            longer, largest = largest, np.zeros_like(largest)
            for shorter in (self._ngrams.prefix, self._ngrams.suffix):
                np.maximum.at(largest, shorter, longer)
        return largest[nodes] / self._counts[nodes]

    def _joined(self, nodes: Array, segmenter: Segmenter, is_left: bool) -> Array:
        """How many occurrences of each candidate the segmenter joins to the neighbour on one side.

        Each pair of candidate and neighbour is segmented in its usual context.
        """
        inner = self._ngrams.suffix if is_left else self._ngrams.prefix
        is_candidate = np.zeros(len(self._counts), bool)
        is_candidate[nodes] = True
        pairs = np.flatnonzero(is_candidate[inner] & (self._counts >= _LEAST_SHARE * self._counts[inner]))
        grown = pairs
        gaps = np.ones(len(pairs), np.int64) if is_left else self._ngrams.lengths(pairs) - 1
        for leftwards in (is_left, not is_left) * _MORE_CONTEXT:
            longer = self._usual_extensions[leftwards][grown]
            grown, gaps = longer, gaps + (longer != grown) * leftwards
        starts = segmenter.tokenize_batch(self._ngrams.spellings(grown)).field("starts")
        rows = np.repeat(np.arange(len(pairs)), starts.value_lengths().to_numpy())
        is_cut = np.bincount(rows, starts.flatten().to_numpy() == gaps[rows], len(pairs)) > 0
        return np.bincount(inner[pairs], self._counts[pairs] * ~is_cut, len(self._counts))[nodes]

    @cached_property
    def _usual_extensions(self) -> dict[bool, Array]:
        """Each node extended by its usual neighbour on the left (key True) or right; the node itself if it has none."""
        usual = {}
        for leftwards, inner in ((True, self._ngrams.suffix), (False, self._ngrams.prefix)):
            longer = np.flatnonzero(self._counts >= _USUAL_SHARE * self._counts[inner])
            best = np.arange(len(self._counts))
            np.maximum.at(best, inner[longer], self._counts[longer] << 32 | longer)
            usual[leftwards] = best & 0xFFFFFFFF
        return usual
