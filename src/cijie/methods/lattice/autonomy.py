"""Segmenting with no labels and no word list, after Magistry and Sagot, "Unsupervized Word Segmentation: the Case for
Mandarin Chinese" (2012).

What follows or precedes a word is harder to predict than what follows or precedes its parts. An n-gram's autonomy is
that rise in entropy on both sides, plus its cohesion. A second round adds where in a word each character tends to be.
"""

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import UNSEEN
from cijie.methods.base import Settings, Sources
from cijie.methods.lattice.character_roles import ALONE, BEGINS, CONTINUES, ENDS, role_log_probabilities
from cijie.methods.lattice.decoder import FIRST_BOUNDARY, ORDERS, VECTOR_WIDTH, WORD, quantised
from cijie.methods.lattice.measure_words import compile_units
from cijie.methods.lattice.measures import Measures, load_for_lattice, ngram_measures
from cijie.methods.lattice.method import LatticeMethod
from cijie.stats.ngrams import Ngrams

_COHESION_WEIGHT = 0.9  # of cohesion in an n-gram's autonomy, where each rise in entropy has weight 1
_CHARACTER_WEIGHT = 1.25  # of a single character's two entropies, for its score as a word
_EDGE_WEIGHT = 1.6  # of a 2- or 3-gram's rise in entropy, for the boundary on that side
_BINDING_WEIGHT = 0.5  # of a bigram's cohesion, against the boundary inside it
_WORD_BONUS = (0.5, 0.5, 0.5, 5.0)  # added to the score of a word of 1 to 4 characters
_ABSENT_AUTONOMY = -1.0  # the autonomy of an n-gram that is not in the statistics
_LONG_WORD = -60  # the score of a word of five characters
_EACH_MORE = -20  # added for each character after the fifth
_SEARCH_AUTONOMY = 2.0  # search mode emits only n-grams whose autonomy is above this


class Autonomy(LatticeMethod):
    granularity_step = 2.5
    measure_word_bonus = 8.0

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        ngrams = load_for_lattice(sources, "autonomy")
        measures = ngram_measures(ngrams)
        vectors, lengths = first_round(ngrams, measures)
        roles = role_log_probabilities(ngrams, vectors, lengths)[UNSEEN:]
        # A word's sum of ln P(role | character), written as scores for its two boundaries and for standing alone.
        begins, ends, alone = (roles[:, role] - roles[:, CONTINUES] for role in (BEGINS, ENDS, ALONE))
        characters = vectors[UNSEEN : len(ngrams.codes)]
        characters[:, FIRST_BOUNDARY] += quantised(begins)
        characters[:, FIRST_BOUNDARY + 1] += quantised(ends)
        characters[:, WORD] += quantised(alone - begins - ends)
        units = compile_units(sources.statistics.fold)
        return (
            ngrams.table.to_arrays()
            | units
            | {"vectors": vectors, "lengths": lengths, "is_word": likely_words(measures)}
        )


def autonomy(measures: Measures, nodes: Array | slice) -> Array:
    return measures.left[nodes] + measures.right[nodes] + _COHESION_WEIGHT * measures.cohesion[nodes]


def likely_words(measures: Measures) -> Array:
    """The n-grams that search mode may emit: autonomous, and free on both sides."""
    return (autonomy(measures, slice(None)) > _SEARCH_AUTONOMY) & (np.minimum(measures.left, measures.right) > 0)


def first_round(ngrams: Ngrams, measures: Measures) -> tuple[Array, Array]:
    """Vectors and length scores in which a word scores its autonomy times its length."""
    vectors = np.zeros((len(ngrams), VECTOR_WIDTH), np.int16)
    characters, bigrams = ngrams.order(1), ngrams.order(2)
    vectors[characters, WORD] = quantised(_CHARACTER_WEIGHT * (measures.left + measures.right)[characters])
    for n in range(2, ORDERS + 1):
        nodes = ngrams.order(n)
        vectors[nodes, WORD] = quantised(n * (autonomy(measures, nodes) - _ABSENT_AUTONOMY))
        if n < ORDERS:
            vectors[nodes, FIRST_BOUNDARY] = quantised(_EDGE_WEIGHT * measures.left[nodes])
            vectors[nodes, FIRST_BOUNDARY + n] = quantised(_EDGE_WEIGHT * measures.right[nodes])
    vectors[bigrams, FIRST_BOUNDARY + 1] = quantised(-_BINDING_WEIGHT * (measures.cohesion[bigrams] + 1))
    lengths = [bonus + n * _ABSENT_AUTONOMY * (n > 1) for n, bonus in enumerate(_WORD_BONUS, 1)]
    return vectors, quantised(np.array([*lengths, _LONG_WORD, _EACH_MORE])).astype(np.int32)
