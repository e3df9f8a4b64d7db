"""What the user's statistics add to an n-gram's vector.

A small network weighs the n-gram's counts and entropies beside what the shipped vectors make of it, so it speaks up for
a new word and stays quiet about a known one. Shipped weights depend on these features and their order.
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

_LEAST_BUDGET = 1 << 20
COLUMNS = ("left_entropy", "right_entropy", "left_edges", "right_edges")
_LARGEST_CORPUS = 40_000_000  # a larger one is read as a sample of this size, like the largest in training
_BATCH_NODES = 1 << 13
_SCORE_RANGE = 4 * STEPS


class Layer(NamedTuple):
    """For features x of one order, the lanes are outputs · (x, max(0, hidden · x))."""

    hidden: Array
    outputs: Array

    def expanded(self, features: Array) -> Array:
        return np.concatenate([features, np.maximum(self.hidden @ features, 0)])


def load_for_adjustment(
    statistics: Statistics, budget: int, max_n: int = ORDERS, columns: Sequence[str] = COLUMNS
) -> Ngrams | None:
    """None where the budget has no room even for the characters."""
    if budget < _LEAST_BUDGET + BYTES_PER_ENTRY * statistics.rows_by_order[1]:
        log.warning("The shipped weights fill the memory budget, so %s is not used: raise it.", statistics.name)
        return None
    orders = min(max_n, statistics.max_n)
    least = [round(RAREST[min(n, ORDERS) - 2] * statistics.han_characters) for n in range(2, orders + 1)]
    extra = BYTES_PER_ENTRY - BYTES_PER_NODE
    return load_ngrams(statistics, orders, columns, min_count=least, budget=budget, bytes_per_node=extra)


class NgramFeatures:
    """The n-grams of some statistics, beside the shipped vectors. One of more than ORDERS characters has no key."""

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
        self.judged: Array | None = None  # [node, feature], for the layers that come with the judge

    def lanes(self, layers: list[Layer]) -> Array:
        """What to add to each node's vector."""
        lanes = np.zeros((len(self.ngrams), LANES), np.int8)
        for n, nodes in self._batches():
            layer = layers[n - 1]
            lanes[nodes, : n + 4] = quantised(layer.outputs @ layer.expanded(self.features(nodes, n))).T
        return lanes

    def by_key(self, lanes: Array, least: float = 1) -> tuple[Array, Array]:
        """Distinct keys, and their lanes. Of n-grams that fold alike, the commoner counts."""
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
        rows = [np.ones(len(nodes)), *self._own(nodes), *self._of_parts(parts, n), *self._of_shipped(parts, n)]
        if self.judged is not None:
            rows += [*self.judged[nodes].T, *(self.judged[part, 0] for part in parts.values() if part is not nodes)]
        return np.stack(rows, dtype=np.float32, casting="unsafe")

    def _own(self, nodes: Array) -> Iterator[Array]:
        logs, count = self._logs[nodes], self._columns["count"][nodes]
        yield from (logs / 3 - 1, 3 / np.sqrt(count) - 1, np.full(len(nodes), self._log_total / 3 - 7))
        for side in ("left", "right"):
            entropy = self._columns[f"{side}_entropy"][nodes]
            yield np.minimum(entropy, 9) / 2 - 1
            yield entropy / (np.maximum(logs, 0) + 0.5) * 3 - 1.5  # as a share of what so few occurrences allow
            yield np.sqrt(self._columns[f"{side}_edges"][nodes] / count) * 3 - 1

    def _of_parts(self, parts: dict[tuple[int, int], Array], n: int) -> Iterator[Array]:
        """For each inner gap: the n-gram's share of the two sides' occurrences, and how free each side is there."""
        logs, information = self._logs[parts[0, n]], []
        for gap in range(1, n):
            head, tail = parts[0, gap], parts[gap, n]
            yield from ((logs - self._logs[side]) / 3 + 1 for side in (head, tail))
            yield np.minimum(self._columns["right_entropy"][head], 9) / 2 - 1
            yield np.minimum(self._columns["left_entropy"][tail], 9) / 2 - 1
            information.append(self._log_total + logs - self._logs[head] - self._logs[tail])
        if information:
            yield np.min(information, axis=0) / 4 - 1.5

    def _of_shipped(self, parts: dict[tuple[int, int], Array], n: int) -> Iterator[Array]:
        """Which parts have a vector, their scores as words, and the scores of the gaps with no context."""
        gaps = np.zeros((n + 3, len(parts[0, n])), np.float32)
        for (start, end), nodes in parts.items():
            lanes = self.shipped[nodes]
            gaps[start : end + 3] += lanes[:, FIRST_BOUNDARY - 1 : FIRST_BOUNDARY + end - start + 2].T
            yield lanes[:, WORD] / np.float32(2 * STEPS)
            if end - start > 1:
                yield packed(lanes) != 0
        yield from np.clip(gaps[1:-1] / _SCORE_RANGE, -3, 3)
