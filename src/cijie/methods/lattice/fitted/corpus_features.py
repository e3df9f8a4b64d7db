"""The features of an n-gram that `fitted` weighs. They come from the corpus alone, and name no word.

Models store weights for these features, so their meaning is part of the model format.
"""

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import UNSEEN
from cijie.methods.base import Sources
from cijie.methods.lattice.autonomy import autonomy, first_round
from cijie.methods.lattice.character_roles import ALONE, BEGINS, ENDS, ROLES, role_log_probabilities
from cijie.methods.lattice.measures import load_for_lattice, ngram_measures, standardised
from cijie.text.codes import translate

NUMERALS = "〇零一二三四五六七八九十百千万亿两萬億兩"
_SHARED = (
    "constant", "frequency", "rarity",
    "left_rise", "right_rise", "rise_imbalance", "cohesion", "high_autonomy",
    "left_entropy", "right_entropy", "starts_run", "ends_run", "left_variety", "right_variety", "first_is_numeral",
)  # fmt: skip
_OF_A_CHARACTER = (*(f"log_{role}" for role in ROLES), *(f"share_{role}" for role in ROLES))
_OF_A_LONGER_NGRAM = (
    "last_is_numeral", "both_ends_are_numerals",
    "share_of_prefix", "share_of_suffix", "prefix_autonomy", "suffix_autonomy",
    "first_begins", "last_ends", "first_alone", "last_alone",
)  # fmt: skip
# The features of the 1- to 4-grams, each in the sequence of a model's weights.
FEATURE_NAMES = (_SHARED + _OF_A_CHARACTER, *[_SHARED + _OF_A_LONGER_NGRAM] * 3)
FEATURE_COUNTS = tuple(map(len, FEATURE_NAMES))


class CorpusFeatures:
    def __init__(self, sources: Sources) -> None:
        self.ngrams = ngrams = load_for_lattice(sources, "fitted", ("left_edges", "right_edges", "doc_freq"))
        self.measures = ngram_measures(ngrams)
        self._roles = role_log_probabilities(ngrams, *first_round(ngrams, self.measures))
        self._autonomy = autonomy(self.measures, slice(None))
        self._logs = ngrams.log_counts().astype(np.float32)
        self._log_total = float(np.log2(sources.statistics.han_characters))
        self._is_numeral = np.zeros(len(ngrams.codes), np.float32)
        self._is_numeral[translate(ngrams.table.character_nodes, np.array(list(map(ord, NUMERALS)), np.int32))] = 1
        self._is_numeral[: UNSEEN + 1] = 0
        self._entropies = np.zeros((2, len(ngrams)), np.float32)
        for n in range(1, len(ngrams.bounds)):
            order = ngrams.order(n)
            for side, name in enumerate(("left_entropy", "right_entropy")):
                self._entropies[side, order] = standardised(ngrams.columns[name][order], ngrams.columns["count"][order])

    def of(self, nodes: Array | slice, n: int) -> Array:
        """A row for each feature, and a column for each of some n-grams of order n. Values are scaled to about 1."""
        last = self.ngrams.last[nodes]
        first = self.ngrams.prefix[nodes] if n > 1 else last
        for _ in range(n - 2):
            first = self.ngrams.prefix[first]
        own = self._of_a_character(last) if n == 1 else self._of_a_longer_ngram(nodes, first, last)
        features = self._shared(nodes, first) | own
        return np.stack([features[name] for name in FEATURE_NAMES[n - 1]])

    def _shared(self, nodes: Array | slice, first: Array) -> Arrays:
        def column(name: str) -> Array:
            return self.ngrams.columns[name][nodes].astype(np.float32)

        left, right, cohesion = (each[nodes] for each in self.measures)
        logs, count = self._logs[nodes], column("count") + 1
        return {
            "constant": np.ones_like(logs),
            "frequency": (np.maximum(logs - self._log_total, -24) + 16) / 4,
            "rarity": 2 / np.sqrt(count),
            "left_rise": left,
            "right_rise": right,
            "rise_imbalance": np.abs(left - right),
            "cohesion": cohesion,
            "high_autonomy": np.maximum(self._autonomy[nodes] - 2, 0) / 2,
            "left_entropy": self._entropies[0, nodes],
            "right_entropy": self._entropies[1, nodes],
            "starts_run": np.sqrt((column("left_edges") + 0.1) / count) * 3 - 1,
            "ends_run": np.sqrt((column("right_edges") + 0.1) / count) * 3 - 1,
            # The entropy as a share of the most that so few occurrences allow.
            "left_variety": column("left_entropy") / (np.maximum(logs, 0) + 1) * 2 - 1,
            "right_variety": column("right_entropy") / (np.maximum(logs, 0) + 1) * 2 - 1,
            "first_is_numeral": self._is_numeral[first],
        }

    def _of_a_character(self, characters: Array) -> Arrays:
        logs = dict(zip(ROLES, self._roles[characters].T, strict=True))
        shares = {f"share_{role}": np.exp(log) * 2 - 0.5 for role, log in logs.items()}
        return {f"log_{role}": log / 2 + 1 for role, log in logs.items()} | shares

    def _of_a_longer_ngram(self, nodes: Array | slice, first: Array, last: Array) -> Arrays:
        prefix = self.ngrams.prefix[nodes]
        suffix = self.ngrams.suffix[nodes]
        logs = self._logs[nodes]
        return {
            "last_is_numeral": self._is_numeral[last],
            "both_ends_are_numerals": self._is_numeral[first] * self._is_numeral[last],
            "share_of_prefix": (logs - self._logs[prefix] + 6) / 3,
            "share_of_suffix": (logs - self._logs[suffix] + 6) / 3,
            "prefix_autonomy": self._autonomy[prefix] / 3,
            "suffix_autonomy": self._autonomy[suffix] / 3,
            "first_begins": self._roles[first, BEGINS] / 2 + 1,
            "last_ends": self._roles[last, ENDS] / 2 + 1,
            "first_alone": self._roles[first, ALONE] / 2 + 1,
            "last_alone": self._roles[last, ALONE] / 2 + 1,
        }
