"""The corpus adjustment: what the user's statistics add to an n-gram's vector.

A small network takes the n-gram's counts and entropies together with its shipped scores, so it can raise a new word's
score and leave a known word's alone. Shipped weights depend on these features and their order. The bare numbers in a
feature only shift, scale and cap it, to about [-1, 1].
"""

import logging
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import BYTES_PER_NODE
from cijie.kernels.simd import LANES
from cijie.kernels.sorted_table import BYTES_PER_ENTRY, build_table, values_of
from cijie.methods.adaptive.symbols import SYMBOL_BITS, UNSEEN_HAN, Alphabet, symbols_in
from cijie.methods.adaptive.vectors import STEPS, packed, quantised, unpacked
from cijie.methods.lattice.decoder import FIRST_BOUNDARY, ORDERS, WORD
from cijie.methods.lattice.measures import RAREST
from cijie.stats.ngrams import Ngrams, load_ngrams
from cijie.stats.store import Statistics

log = logging.getLogger(__name__)

_LEAST_BUDGET = 1 << 20  # bytes that the budget needs beyond those of the single characters
COLUMNS = ("left_entropy", "right_entropy", "left_edges", "right_edges")
_LARGEST_CORPUS = 40_000_000  # Han characters of the largest training corpus. A larger one is scaled down to this
_BATCH_NODES = 1 << 13  # n-grams whose features are computed together
_SCORE_RANGE = 4 * STEPS  # a gap's score is divided by this to make a feature


class Network(NamedTuple):
    """The network for the n-grams of one order. For features x, the lanes are outputs · (x, max(0, hidden · x))."""

    hidden: Array
    outputs: Array

    def expanded(self, features: Array) -> Array:
        return np.concatenate([features, np.maximum(self.hidden @ features, 0)])


def load_for_adjustment(
    statistics: Statistics, budget: int, max_n: int = ORDERS, columns: Sequence[str] = COLUMNS
) -> Ngrams | None:
    """The n-grams that fit in the budget, or None if not even the single characters do."""
    if budget < _LEAST_BUDGET + BYTES_PER_ENTRY * statistics.rows_by_order[1]:
        log.warning("The shipped weights fill the memory budget, so %s is not used: raise it.", statistics.name)
        return None
    orders = min(max_n, statistics.max_n)
    least = [round(RAREST[min(n, ORDERS) - 2] * statistics.han_characters) for n in range(2, orders + 1)]
    extra = BYTES_PER_ENTRY - BYTES_PER_NODE
    return load_ngrams(statistics, orders, columns, min_count=least, budget=budget, bytes_per_node=extra)


class NgramFeatures:
    """The adjustment network's inputs: the n-grams of some statistics, each with its key and its shipped vector.

    An n-gram of more than ORDERS characters has the key 0.
    """

    def __init__(self, ngrams: Ngrams, total: int, alphabet: Alphabet, keys: Array, lanes: Array) -> None:
        self.ngrams, self.keys = ngrams, np.zeros(len(ngrams), np.uint64)
        symbols = alphabet.of_code[ngrams.codes].astype(np.uint64)
        self._orders = range(1, min(ngrams.table.max_n, ORDERS) + 1)
        for n in self._orders:
            order = ngrams.order(n)
            self.keys[order] = self.keys[ngrams.prefix[order]] | symbols[ngrams.last[order]] << SYMBOL_BITS * (n - 1)
        self.shipped = unpacked(values_of(build_table(keys, packed(lanes)), self.keys))
        self._logs = (ngrams.log_counts() - max(np.log2(total / _LARGEST_CORPUS), 0)).astype(np.float32)
        self._log_total = np.float32(np.log2(min(total, _LARGEST_CORPUS)))
        self._columns: Arrays = {name: column.astype(np.float32) for name, column in ngrams.columns.items()}
        self.judged: Array | None = None  # [node, feature], from `Predictions.by_node`: for the judge's own networks

    def lanes(self, networks: list[Network]) -> Array:
        """What to add to each node's vector."""
        lanes = np.zeros((len(self.ngrams), LANES), np.int8)
        for n, nodes in self._batches():
            network = networks[n - 1]
            lanes[nodes, : n + 4] = quantised(network.outputs @ network.expanded(self.features(nodes, n))).T
        return lanes

    def by_key(self, lanes: Array, least: float = 1) -> tuple[Array, Array]:
        """From lanes by node to distinct keys and their lanes. Of n-grams that fold alike, the commoner is used."""
        # A new entry that shifts no score by `least` points changes almost no decision, and slows every lookup.
        matters = (packed(self.shipped) != 0) | (np.abs(lanes).max(axis=1) >= least * STEPS)
        nodes = np.flatnonzero(matters & (self.keys != 0) & (symbols_in(self.keys) != UNSEEN_HAN).all(axis=1))
        keys, firsts = np.unique(self.keys[nodes], return_index=True)
        return keys, lanes[nodes[firsts]]

    def _batches(self) -> Iterator[tuple[int, Array]]:
        for n in self._orders:
            order = self.ngrams.order(n)
            for first in range(order.start, order.stop, _BATCH_NODES):
                yield n, np.arange(first, min(first + _BATCH_NODES, order.stop))

    def features(self, nodes: Array, n: int) -> Array:
        """A row for each feature, and a column for each of some n-grams of one order. Values are of the order of 1."""
        parts = self.ngrams.parts(nodes, n)
        rows = [
            np.ones(len(nodes)),  # the bias
            *self._count_features(nodes),
            *self._gap_features(parts, n),
            *self._shipped_features(parts, n),
        ]
        if self.judged is not None:
            # The judge's features for the n-gram, and its `word` prediction for each shorter substring.
            rows += [*self.judged[nodes].T, *(self.judged[part, 0] for part in parts.values() if part is not nodes)]
        return np.stack(rows, dtype=np.float32, casting="unsafe")

    def _count_features(self, nodes: Array) -> Iterator[Array]:
        logs, count = self._logs[nodes], self._columns["count"][nodes]
        yield logs / 3 - 1  # the log count
        yield 3 / np.sqrt(count) - 1  # the relative noise in the count
        yield np.full(len(nodes), self._log_total / 3 - 7)  # the size of the corpus
        for side in ("left", "right"):
            entropy = self._columns[f"{side}_entropy"][nodes]
            yield np.minimum(entropy, 9) / 2 - 1
            yield entropy / (np.maximum(logs, 0) + 0.5) * 3 - 1.5  # the entropy, over the most that its count allows
            yield np.sqrt(self._columns[f"{side}_edges"][nodes] / count) * 3 - 1  # the share at this edge of a run

    def _gap_features(self, parts: dict[tuple[int, int], Array], n: int) -> Iterator[Array]:
        """Four features for each inner gap, about the text before it (head) and after it (tail); then the cohesion."""
        logs, information = self._logs[parts[0, n]], []
        for gap in range(1, n):
            head, tail = parts[0, gap], parts[gap, n]
            # The share of the head's occurrences, and of the tail's, that are in this n-gram.
            yield from ((logs - self._logs[side]) / 3 + 1 for side in (head, tail))
            yield np.minimum(self._columns["right_entropy"][head], 9) / 2 - 1  # how varied the head's next character is
            yield np.minimum(self._columns["left_entropy"][tail], 9) / 2 - 1  # and the tail's previous one
            information.append(self._log_total + logs - self._logs[head] - self._logs[tail])
        if information:
            yield np.min(information, axis=0) / 4 - 1.5  # mutual information across the weakest gap

    def _shipped_features(self, parts: dict[tuple[int, int], Array], n: int) -> Iterator[Array]:
        """What the shipped vectors say of the n-gram on its own, with no context."""
        gaps = np.zeros((n + 3, len(parts[0, n])), np.float32)
        for (start, end), nodes in parts.items():
            lanes = self.shipped[nodes]
            gaps[start : end + 3] += lanes[:, FIRST_BOUNDARY - 1 : FIRST_BOUNDARY + end - start + 2].T
            yield lanes[:, WORD] / np.float32(2 * STEPS)  # the score as a word of each substring, itself included
            if end - start > 1:
                yield packed(lanes) != 0  # whether that substring has a vector
        yield from np.clip(gaps[1:-1] / _SCORE_RANGE, -3, 3)  # the score of each gap, from its start to its end
