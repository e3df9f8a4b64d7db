"""What the corpus says about an n-gram, standardised within its length so that it carries over between corpora."""

from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.base import Sources
from cijie.methods.lattice.decoder import ORDERS, VECTOR_WIDTH
from cijie.stats.ngrams import Ngrams, load_ngrams

_SAMPLE = 100_000  # the most n-grams from which a mean and a deviation are estimated
_WEIGHT_POWER = 0.25  # an n-gram's weight in those estimates is its count to this power
# An n-gram rarer than this changes almost no decision, so a larger corpus gives sharper tables, not larger ones.
RAREST = (5e-8, 2e-7, 4e-7)  # for 2-, 3- and 4-grams, as a share of the corpus


class Measures(NamedTuple):
    """Arrays indexed by node."""

    left: Array  # left entropy, less that of the n-gram without its first character
    right: Array  # right entropy, less that of the n-gram without its last character
    cohesion: Array  # mutual information across the weakest inner gap; for a character, its log count


def load_for_lattice(sources: Sources, method: str, columns: tuple[str, ...] = ()) -> Ngrams:
    statistics = sources.statistics
    statistics.require_order(ORDERS, method)
    return load_ngrams(
        statistics,
        ORDERS,
        ["left_entropy", "right_entropy", *columns],
        min_count=[round(share * statistics.han_characters) for share in RAREST],
        budget=sources.budget,
        bytes_per_node=2 * VECTOR_WIDTH + 1,
    )


def ngram_measures(ngrams: Ngrams) -> Measures:
    measures = Measures(*np.zeros((3, len(ngrams)), np.float32))
    logs = ngrams.log_counts().astype(np.float32)
    left, right = (ngrams.columns[name].astype(np.float32) for name in ("left_entropy", "right_entropy"))
    for n in range(1, ORDERS + 1):
        nodes = ngrams.order(n)
        prefix, suffix = ngrams.prefix[nodes], ngrams.suffix[nodes]
        raw = left[nodes] - left[suffix], right[nodes] - right[prefix], logs[nodes] - ngrams.likeliest_split(n, logs)
        for target, values in zip(measures, raw, strict=True):
            target[nodes] = standardised(values, ngrams.columns["count"][nodes])
    return measures


def standardised(values: Array, counts: Array) -> Array:
    """Scale values to mean 0 and deviation 1, with each n-gram weighted by the fourth root of its count."""
    if not len(values):
        return values
    step = 1 + len(values) // _SAMPLE
    sample = values[::step].astype(np.float64)
    weights = counts[::step] ** _WEIGHT_POWER
    mean = np.average(sample, weights=weights)
    deviation = np.sqrt(np.average((sample - mean) ** 2, weights=weights))
    return (values - float(mean)) / max(float(deviation), 0.1)
