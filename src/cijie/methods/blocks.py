"""Documents as a method sees them."""

from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import Table, match
from cijie.text.codes import find_runs, translate
from cijie.text.gaps import SOFT, mark_gaps


class Block(NamedTuple):
    """Some documents, ready to cut. Arrays are indexed by position, with MARGIN positions of PAD around each document.

    A run is a stretch of Han characters outside any lexicon word.
    """

    codes: Array  # code points, not folded
    gaps: Array  # what the text says of the gap before each position
    nodes: Array  # nodes[n, i] is the n-gram that starts at i; ABSENT if it is not in the table or leaves the run

    def runs(self) -> tuple[Array, Array]:
        """The starts of the runs, and their ends."""
        return find_runs(self.nodes[1])

    def settled_cuts(self) -> Array:
        """1 where a token starts unless the method says otherwise."""
        return (self.gaps >= SOFT).view(np.uint8)


class MarkedText(NamedTuple):
    """A block before its n-grams are looked up, the step that takes the most memory. A lexicon changes it in place."""

    codes: Array
    gaps: Array
    characters: Array  # the node of each position's character

    @staticmethod
    def of(codes: Array, classes: Array, table: Table) -> "MarkedText":
        return MarkedText(codes, mark_gaps(codes, classes), translate(table.character_nodes, codes))

    def block(self, table: Table) -> Block:
        return Block(self.codes, self.gaps, match(table, self.characters))
