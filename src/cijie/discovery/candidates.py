"""The n-grams that behave like words: they hold together, and are free on both sides."""

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.corpus_words.features import JUDGE_COLUMNS, LONGEST_WORD
from cijie.stats.ngrams import Ngrams, load_ngrams
from cijie.stats.store import Statistics

_COLUMNS = ("doc_freq", "left_entropy", "right_entropy", "left_edges", "right_edges")
_RAREST = 1e-7  # the count cut-off, as a fraction of the corpus's Han characters
_BUDGET, _BYTES_PER_NODE = 768 << 20, 100  # bytes of memory: in all, and for discovery's own arrays at each node
_LEAST_COHESION, _LEAST_ENTROPY = 3.0, 0.9  # the bits that a candidate needs; of entropy, on each side
_MOST_DOMINATED = 0.8  # the fraction of a candidate's occurrences that may lie in one longer n-gram
_MOST_ALONE = 0.85  # an n-gram that both starts and ends a run more often than this is boilerplate, not a word
_BINDS = 5.0  # the cohesion at which a bigram counts as a word that a boundary would cut


def load_for_discovery(statistics: Statistics) -> Ngrams:
    return load_ngrams(
        statistics,
        min(statistics.max_n, LONGEST_WORD + 1),
        JUDGE_COLUMNS if statistics.words_weights else _COLUMNS,
        min_count=round(_RAREST * statistics.han_characters),
        budget=_BUDGET,
        bytes_per_node=_BYTES_PER_NODE,
    )


def find_candidates(ngrams: Ngrams, total: int) -> pa.Table:
    """A row for each candidate: `node`, `ngram`, its stored columns, `cohesion` and `bound`.

    `bound` is the fraction of its occurrences that `_claimed` counts.
    """
    columns, counts = ngrams.columns, np.maximum(ngrams.columns["count"], 1)
    cohesion = _cohesion(ngrams, total)
    entropy = np.minimum(columns["left_entropy"], columns["right_entropy"])
    is_free = (cohesion >= _LEAST_COHESION) & (entropy >= _LEAST_ENTROPY)
    is_alone = np.minimum(columns["left_edges"], columns["right_edges"]) > _MOST_ALONE * counts
    is_kept = is_free & ~is_alone & (_largest_extension(ngrams) <= _MOST_DOMINATED * counts)
    nodes = np.flatnonzero(is_kept[: ngrams.bounds[min(LONGEST_WORD, ngrams.table.max_n)]])
    bound = _claimed(ngrams, is_free & (cohesion >= _BINDS), cohesion) / counts
    return pa.table(
        {"node": nodes, "ngram": pa.array(ngrams.spellings(nodes), pa.string())}
        | {name: columns[name][nodes] for name in ("count", *_COLUMNS)}
        | {"cohesion": cohesion[nodes], "bound": bound[nodes]}
    )


def _cohesion(ngrams: Ngrams, total: int) -> Array:
    """Mutual information across the weakest inner gap; 0 for a character."""
    logs, cohesion = ngrams.log_counts(), np.zeros(len(ngrams))
    for n in range(2, ngrams.table.max_n + 1):
        cohesion[ngrams.order(n)] = np.log2(total) + logs[ngrams.order(n)] - ngrams.likeliest_split(n, logs)
    return cohesion


def _largest_extension(ngrams: Ngrams) -> Array:
    largest = np.zeros(len(ngrams), np.int64)
    for shorter in (ngrams.prefix, ngrams.suffix):
        np.maximum.at(largest, shorter, ngrams.columns["count"])
    return largest


def _claimed(ngrams: Ngrams, is_word: Array, cohesion: Array) -> Array:
    """The number of occurrences in which an end character forms a more cohesive word with its outer neighbour.

    For example, the 委 of 委书记 does so in 市委书记. The count is that of the side where this is commoner.
    """
    head, tail = np.arange(len(ngrams), dtype=np.int32), np.arange(len(ngrams), dtype=np.int32)  # the end bigrams
    for n in range(3, ngrams.table.max_n + 1):
        nodes = ngrams.order(n)
        head[nodes], tail[nodes] = head[ngrams.prefix[nodes]], tail[ngrams.suffix[nodes]]
    longer, sides = slice(ngrams.bounds[2], None), []
    for inner, end in ((ngrams.suffix[longer], head), (ngrams.prefix[longer], tail)):
        outer_bigram, own_bigram = end[longer], end[inner]
        claims = is_word[outer_bigram] & (~is_word[own_bigram] | (cohesion[outer_bigram] > cohesion[own_bigram]))
        sides.append(np.bincount(inner, ngrams.columns["count"][longer] * claims, len(ngrams)))
    return np.maximum(*sides)
