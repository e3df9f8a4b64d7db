"""How far a word sets one group of documents apart from others.

It is the log-odds ratio with an informative Dirichlet prior, over its standard deviation: Monroe, Colaresi and Quinn,
"Fightin' Words: Lexical Feature Selection and Evaluation for Identifying the Content of Political Conflict" (2008).
The counts are document frequencies, so one document that repeats a word does not make it typical.
"""

import numpy as np

from cijie.kernels.arrays import Array

_DAYS_OF_PRIOR = 2  # with --rising, the prior weighs as much as so many groups like the one that is judged


def keyness(words: Array, groups: Array, doc_freq: Array, is_rising: bool) -> Array:
    """For rows of a word's number, a group's number and a frequency: the group against all the others.

    With `is_rising` it is against the groups with lower numbers, so later ones change nothing, and the first has NaN.
    """
    own, sizes = doc_freq.astype(float), np.bincount(groups, doc_freq)
    if is_rising:
        other, other_size = _sums_before(words, groups, own), (np.cumsum(sizes) - sizes)[groups]
    else:
        other, other_size = np.bincount(words, own)[words] - own, (sizes.sum() - sizes)[groups]
    prior, prior_size = own + other, sizes[groups] + other_size  # the two sides together
    if is_rising:
        # A prior of all history would outweigh one day, and leave only the words that history lacks.
        weight = np.minimum(_DAYS_OF_PRIOR * sizes[groups] / prior_size, 1)
        prior, prior_size = weight * prior, weight * prior_size

    def log_odds(count: Array, size: Array) -> Array:
        return np.log((count + prior) / np.maximum(size + prior_size - count - prior, 0.5))

    deviation = np.sqrt(1 / (own + prior) + 1 / (other + prior))
    scores = (log_odds(own, sizes[groups]) - log_odds(other, other_size)) / deviation
    return np.where(other_size > 0, scores, np.nan)


def _sums_before(words: Array, groups: Array, values: Array) -> Array:
    """For each row, the sum of its word's values in the groups with lower numbers."""
    order = np.lexsort((groups, words))
    running = np.cumsum(values[order]) - values[order]
    sums = np.empty(len(values))
    sums[order] = running - running[np.searchsorted(words[order], words[order])]
    return sums
