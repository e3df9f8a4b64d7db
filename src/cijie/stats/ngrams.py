"""Loading statistics into arrays indexed by node, within a memory budget."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.errors import InputError
from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import (
    ABSENT,
    BYTES_PER_NODE,
    CHARACTER_BITS,
    KEY_BITS,
    MOST_NODES,
    UNSEEN,
    Table,
    children,
    empty_table,
    insert,
)
from cijie.stats.schema import NGRAM_SCHEMA, order_folder
from cijie.stats.store import Statistics
from cijie.text.codes import MARGIN, code_matrix, decode, translate, utf8_buffers
from cijie.text.fold import fold_table

log = logging.getLogger(__name__)

ABSENT_COUNT = 0.5  # what every method takes as the count of an n-gram that is pruned or unseen
_FIRST_CHARACTER = UNSEEN + 1
_HISTOGRAM_BINS = 1 << 20


@dataclass(frozen=True)
class Ngrams:
    """Every array is indexed by node, and holds 0 at ABSENT and UNSEEN. Numbering depends on the statistics alone."""

    table: Table
    bounds: list[int]  # the n-grams of order n are the nodes bounds[n - 1] to bounds[n]
    min_count: int  # the count cut-off for n-grams longer than one character
    codes: Array  # the folded code point of each character's node; as long as bounds[1]
    prefix: Array  # the node without the last character; ABSENT for a character
    suffix: Array  # the node without the first character; ABSENT for a character
    last: Array  # the node of the last character
    columns: Arrays  # "count", and those asked for

    def __len__(self) -> int:
        return self.bounds[-1]

    def order(self, n: int) -> slice:
        return slice(self.bounds[n - 1], self.bounds[n])

    def log_counts(self) -> Array:
        return np.log2(np.maximum(self.columns["count"], ABSENT_COUNT))

    def likeliest_split(self, n: int, logs: Array) -> Array:
        """For each n-gram of an order, the largest logs[left part] + logs[right part] over its inner gaps."""
        heads, tails = [self.prefix[self.order(n)]], [self.suffix[self.order(n)]]
        for _ in range(n - 2):
            heads.append(self.prefix[heads[-1]])
            tails.append(self.suffix[tails[-1]])
        return np.max([logs[head] + logs[tail] for head, tail in zip(heads, reversed(tails), strict=True)], axis=0)

    def lengths(self, nodes: Array) -> Array:
        return np.searchsorted(self.bounds, nodes, "right")

    def spellings(self, nodes: Array) -> list[str]:
        """`spell` for many nodes."""
        return self.spelled(nodes, self.codes).to_pylist()

    def spelled(self, nodes: Array, codes: Array) -> pa.Array:
        """The text of each node. `codes` gives the code point of each character's node."""
        ends = np.cumsum(self.lengths(nodes) + 1)
        text, places = np.full(ends[-1] if len(ends) else 0, ord("\n"), "<u4"), ends - 2
        while (is_left := nodes > UNSEEN).any():
            nodes, places = nodes[is_left], places[is_left]
            text[places] = codes[self.last[nodes]]
            nodes = self.prefix[nodes]
            places = places - 1
        return pc.split_pattern(pa.array([text.tobytes().decode("utf-32-le")]), "\n").flatten()[:-1]

    def parts(self, nodes: Array, n: int) -> dict[tuple[int, int], Array]:
        """The nodes of every substring of some n-grams of order n, keyed by the substring's start and end."""
        parts = {(0, n): nodes}
        for size in range(n - 1, 0, -1):
            parts |= {(at, at + size): self.prefix[parts[at, at + size + 1]] for at in range(n - size)}
            parts[n - size, n] = self.suffix[parts[n - size - 1, n]]
        return parts

    def nodes_of(self, strings: pa.Array) -> Array:
        """The node of each string, which may be in either script; ABSENT for one that is not in the table."""
        codes, _, starts = decode(utf8_buffers(strings))
        letters = translate(self.table.character_nodes, codes)
        sizes = np.diff(starts) - MARGIN
        starts = starts[:-1]
        nodes = np.where(sizes <= self.table.max_n, letters[starts], ABSENT)
        for depth in range(1, self.table.max_n):
            growing = np.flatnonzero((sizes > depth) & (nodes != ABSENT))
            nodes[growing] = children(self.table, nodes[growing], letters[starts[growing] + depth])
        return np.where(nodes > UNSEEN, nodes, ABSENT)

    def spell(self, node: int) -> str:
        return self.spell(self.prefix[node]) + chr(self.codes[self.last[node]]) if node > UNSEEN else ""


def load_ngrams(
    statistics: Statistics,
    max_n: int,
    columns: Sequence[str] = (),
    *,
    min_count: int | Sequence[int] = 0,
    budget: int,
    bytes_per_node: int,
) -> Ngrams:
    """All characters, and the 2- to max_n-grams that occur min_count times or more, which may be given for each order.

    min_count is raised until the table, and bytes_per_node more for each node, fit in `budget` bytes.
    """
    columns = list(dict.fromkeys(["count", *columns]))
    folded = fold_table(statistics.fold)
    capacity = min((budget - folded.nbytes) // (BYTES_PER_NODE + bytes_per_node), MOST_NODES)
    wanted = dict(enumerate([min_count] * (max_n - 1) if isinstance(min_count, int) else min_count, 2))
    min_count = _affordable_min_count(statistics, wanted, capacity)
    cut_offs = {1: 0} | {n: max(count, min_count) for n, count in wanted.items()}
    orders = statistics.read_orders(["ngram", *columns], cut_offs)
    bounds = np.cumsum([_FIRST_CHARACTER, *(len(rows) for rows in orders)]).tolist()
    prefix, suffix, last = np.zeros((3, bounds[-1]), np.int32)
    ngrams = Ngrams(
        empty_table(np.zeros_like(folded), bounds[-1], max_n),
        bounds,
        min_count,
        np.zeros(bounds[1], np.int32),
        prefix,
        suffix,
        last,
        {name: np.zeros(bounds[-1], str(NGRAM_SCHEMA.field(name).type)) for name in columns},
    )
    for n in range(1, max_n + 1):
        rows = orders.pop(0)
        try:
            spelled = code_matrix(rows["ngram"], n)
            counts = rows["count"].to_numpy()
            permutation = (
                _add_order(ngrams, spelled, counts) if n > 1 else _add_characters(ngrams, spelled, counts, folded)
            )
        except (ValueError, IndexError) as error:
            raise statistics.damaged(order_folder(n), f"it does not hold the {n}-grams that it should") from error
        for name in columns:
            ngrams.columns[name][ngrams.order(n)] = rows[name].to_numpy()[permutation]
    return ngrams


def _affordable_min_count(statistics: Statistics, by_order: dict[int, int], capacity: int) -> int:
    wanted = max(min(by_order.values(), default=0), statistics.min_count)
    capacity -= _FIRST_CHARACTER + statistics.rows_by_order[1]
    if capacity < 0:
        raise InputError(f"the memory budget is too small even for the characters of {statistics.name}: raise it")
    if sum(statistics.rows_by_order[n] for n in by_order) <= capacity:
        return wanted
    histogram = np.zeros(_HISTOGRAM_BINS + 1, np.int64)
    highest = [np.zeros(0, np.int64)]  # counts beyond the histogram: at most a millionth of the corpus
    for n, least in by_order.items():
        for batch in statistics.batches(n, ["count"]):
            counts = batch["count"].to_numpy()
            found = np.bincount(np.minimum(counts[counts >= least], _HISTOGRAM_BINS))
            histogram[: len(found)] += found
            highest.append(counts[counts >= max(least, _HISTOGRAM_BINS)])
    if histogram[-1] > capacity:
        affordable = int(np.sort(np.concatenate(highest))[-capacity - 1]) + 1
    else:
        affordable = int(np.argmax(np.cumsum(histogram[::-1])[::-1] <= capacity))
    if affordable > wanted:
        log.warning("To fit the memory budget, the count cut-off is raised from %d to %d.", wanted, affordable)
    return max(wanted, affordable)


def _frequent_first(counts: Array, keys: Array) -> Array:
    """A sort order that keeps the common n-grams close together, and does not depend on how the rows were stored."""
    return np.argsort((64 - np.frexp(counts)[1].astype(np.int64)) << KEY_BITS | keys)


def _add_characters(ngrams: Ngrams, spelled: Array, counts: Array, folded: Array) -> Array:
    permutation = _frequent_first(counts, spelled[:, 0])
    nodes = ngrams.order(1)
    ngrams.codes[nodes] = spelled[permutation, 0]
    ngrams.last[nodes] = np.arange(nodes.start, nodes.stop)
    node_of = np.full_like(folded, UNSEEN)
    node_of[ngrams.codes[nodes]] = ngrams.last[nodes]
    node_of[0] = ABSENT
    ngrams.table.character_nodes[:] = node_of[folded]
    return permutation


def _add_order(ngrams: Ngrams, spelled: Array, counts: Array) -> Array:
    table, n = ngrams.table, spelled.shape[1]
    prefix, *inner, last = (translate(table.character_nodes, column.copy()) for column in spelled.T)
    for characters in inner:
        prefix = children(table, prefix, characters)
    if np.any(prefix <= UNSEEN) or np.any(last <= UNSEEN):
        raise ValueError("an n-gram's prefix is missing")
    permutation = _frequent_first(counts, prefix.astype(np.int64) << CHARACTER_BITS | last)
    prefix, last, nodes = prefix[permutation], last[permutation], ngrams.order(n)
    insert(table, prefix, last, nodes.start)
    ngrams.prefix[nodes], ngrams.last[nodes] = prefix, last
    ngrams.suffix[nodes] = children(table, ngrams.suffix[prefix], last) if n > 2 else last
    return permutation
