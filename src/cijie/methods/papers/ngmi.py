"""N-gram mutual information: Tang, Geva, Xu and Trotman, "Word Segmentation for Chinese Wikipedia Using N-Gram Mutual
Information" (2009)."""

import math
from typing import NamedTuple

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT, UNSEEN
from cijie.kernels.jit import inline_kernel, kernel
from cijie.methods.base import BlockMethod, GapFigures, Parameter, Settings, Sources
from cijie.methods.blocks import Block
from cijie.methods.papers.association import fixed_log, least_count
from cijie.methods.papers.boundary_confidence import CONFIDENCE_UNIT, VARIANTS, confidences
from cijie.stats.ngrams import ABSENT_COUNT, Ngrams, load_ngrams
from cijie.text.codes import translate

_PAPER_CUTOFF, _PAPER_CHARACTERS = 216, 27_360_399  # the default cut-off is the paper's, scaled by corpus size
_STOP_WORD_COUNT = 20  # by default, this many of the commonest characters are the stop words
_NEVER = 1 << 62


class Ngmi(BlockMethod):
    parameters = (
        Parameter("variant", str, "min", "how the four association scores at a boundary combine", VARIANTS),
        Parameter("window", int, 11, "characters segmented at a time", minimum=2, maximum=1000),
        Parameter("max_word", int, None, "longest word; by default the longest n-gram counted", minimum=1),
        Parameter("cutoff", float, None, "the table keeps counts above this; by default scaled from 216", minimum=0),
        Parameter("trust_pruned", bool, False, "let the score of an n-gram that is not in the table favour a join"),
        Parameter("stop_words", bool, None, "split long words again at stop words; by default with min only"),
        Parameter("stop_list", str, None, "the stop words, as a string; by default the 20 commonest characters"),
    )

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        statistics = sources.statistics
        context = 2 if settings["variant"] == "pair" else 4
        statistics.require_order(context, f"ngmi with variant={settings['variant']}")
        longest = min(settings["max_word"] or statistics.max_n, settings["window"])
        statistics.require_order(longest, f"ngmi with max_word={longest}")
        scaled = math.floor(_PAPER_CUTOFF * statistics.han_characters / _PAPER_CHARACTERS) + 1
        least = least_count(statistics, settings["cutoff"]) or scaled
        ngrams = load_ngrams(
            statistics, max(context, longest), min_count=least, budget=sources.budget, bytes_per_node=5
        )
        return ngrams.table.to_arrays() | {
            "log_counts": fixed_log(np.maximum(ngrams.columns["count"], ABSENT_COUNT)),
            "log_total": np.array(fixed_log(statistics.han_characters)),
            "longest": np.array(longest),
            "is_stop": _stop_words(ngrams, settings),
        }

    def cut(self, block: Block, cuts: Array) -> None:
        arrays = self.arrays
        segments = Segments(self._confidences(block), _reach(block.nodes, int(arrays["longest"])), block.nodes[1])
        _cut_runs(segments, *block.runs(), self.settings["window"], arrays["is_stop"], cuts)

    def explain(self, block: Block) -> Arrays:
        return {"boundary confidence": self._confidences(block) / CONFIDENCE_UNIT}

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        if figures["boundary confidence"] < 0:
            return "the sides repel each other" if is_cut else "the sides repel, but other cuts give a lower total"
        return (
            "no longer segment is in the table, or the word was split again"
            if is_cut
            else "the sides attract each other"
        )

    def _confidences(self, block: Block) -> Array:
        variant = VARIANTS.index(self.settings["variant"])
        log_total = int(self.arrays["log_total"])
        trusts_pruned = self.settings.get("trust_pruned", True)  # a segmenter may have been pickled without it
        return confidences(block.nodes, self.arrays["log_counts"], log_total, variant, trusts_pruned)


def _stop_words(ngrams: Ngrams, settings: Settings) -> Array:
    """Whether each character's node is a stop word. Empty when the step is off."""
    listed, enabled = settings["stop_list"], settings["stop_words"]
    if not (enabled if enabled is not None else settings["variant"] == "min" or listed is not None):
        return np.zeros(0, np.bool_)
    is_stop = np.zeros(len(ngrams.codes), np.bool_)
    if listed is None:
        is_stop[np.lexsort((ngrams.codes, -ngrams.columns["count"][: len(is_stop)]))[:_STOP_WORD_COUNT]] = True
    else:
        codes = np.array([ord(each) for each in listed if not each.isspace() and each not in ",，、"], np.int32)
        nodes = translate(ngrams.table.character_nodes, codes)
        if ABSENT in nodes:
            raise InputError(f"stop_list takes the Han characters themselves, such as 的了在, not {listed!r}")
        is_stop[nodes] = True
    is_stop[: UNSEEN + 1] = False
    return is_stop


class Segments(NamedTuple):
    cost: Array  # the cost of a boundary before each position
    reach: Array  # the length of the longest segment that may start at each position
    characters: Array


@kernel
def _reach(nodes: Array, longest: int) -> Array:
    reach = np.ones(nodes.shape[1], np.int32)
    for n in range(2, longest + 1):
        for position in range(len(reach)):
            reach[position] += nodes[n, position] != ABSENT  # the table holds every prefix of an n-gram
    return reach


@inline_kernel
def _best_path(segments: Segments, start: int, size: int, must_cut: bool, total: Array, back: Array) -> None:
    """The segmentation of least total confidence: back[k] is where the word that ends at offset k starts.

    A tie goes to the segmentation with the longest last word.
    """
    total[0] = 0
    for offset in range(1, size + 1):
        total[offset] = _NEVER
    for offset in range(size):
        so_far = total[offset] + segments.cost[start + offset] if offset else 0
        farthest = min(offset + segments.reach[start + offset], size - (must_cut and offset == 0))
        for end in range(offset + 1, farthest + 1):
            is_better = so_far < total[end]
            back[end] = offset if is_better else back[end]
            total[end] = min(so_far, total[end])


@inline_kernel
def _split_at_stop_words(
    segments: Segments, start: int, size: int, is_stop: Array, total: Array, back: Array, cuts: Array
) -> None:
    """Step 6: take a word's best split if neither end is one character, or if an end is a stop word."""
    _best_path(segments, start, size, True, total, back)
    first, last = back[size], size - back[size]
    while back[first]:
        first = back[first]
    starts_with_stop = first == 1 and is_stop[segments.characters[start]]
    ends_with_stop = last == 1 and is_stop[segments.characters[start + size - 1]]
    if (first > 1 and last > 1) or starts_with_stop or ends_with_stop:
        offset = back[size]
        while offset:
            cuts[start + offset] = 1
            offset = back[offset]


@kernel
def _cut_runs(segments: Segments, starts: Array, ends: Array, window: int, is_stop: Array, cuts: Array) -> None:
    total = np.empty(window + 1, np.int64)
    back = np.empty(window + 1, np.int64)
    inner = np.empty(window + 1, np.int64)
    for run in range(len(starts)):
        start = np.int64(starts[run])
        while start < ends[run]:
            size = min(window, ends[run] - start)
            continues = start + size < ends[run]
            _best_path(segments, start, size, continues, total, back)  # type: ignore[arg-type]
            accepted = end = back[size] if continues else size  # the window may have cut its last word short
            while end:
                cuts[start + back[end]] |= back[end] > 0
                if end - back[end] > 2 and len(is_stop):
                    _split_at_stop_words(segments, start + back[end], end - back[end], is_stop, total, inner, cuts)
                end = back[end]
            start += accepted
            cuts[start] |= continues
