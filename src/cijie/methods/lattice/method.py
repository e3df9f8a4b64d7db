"""The base class of `autonomy` and `fitted` once they are compiled: granularity, search mode and the decoder."""

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.lexicons.trie import Trie
from cijie.methods.base import BlockMethod, GapFigures, Parameter, Settings
from cijie.methods.blocks import Block
from cijie.methods.lattice.decoder import STEPS_PER_POINT, LatticeScores, best_cuts, gather
from cijie.methods.lattice.inner_words import with_inner_words
from cijie.methods.lattice.margins import cut_margins, margin_reason
from cijie.methods.lattice.measure_words import UNITS, favour_measure_words, favour_units
from cijie.text.spans import Spans

GRANULARITY = Parameter("granularity", float, 0.0, "above 0 for finer words, below for coarser", (), -20, 20)
SEARCH = Parameter("search", bool, False, "also emit the shorter words inside a long one")


class LatticeMethod(BlockMethod):
    """Its arrays hold "vectors", "lengths", the units, and "is_word": whether search mode may emit a node."""

    parameters = (GRANULARITY, SEARCH, Parameter("units", bool, True, "keep a unit such as 美元 whole after a number"))
    granularity_step: float  # the score that one step of granularity adds to each word
    measure_word_bonus: float  # for a cut after the first character that follows a number

    def __init__(self, arrays: Arrays, settings: Settings) -> None:
        super().__init__(arrays, settings)
        self._lengths = arrays["lengths"].astype(np.int32)
        self._lengths[:-1] += round(STEPS_PER_POINT * self.granularity_step * settings["granularity"])
        self._units = Trie.from_arrays(arrays, UNITS) if settings["units"] else None

    def lattice(self, block: Block) -> LatticeScores:
        lattice = gather(block.nodes, self.arrays["vectors"])
        bonus = round(STEPS_PER_POINT * self.measure_word_bonus)
        if bonus and self._units:
            favour_units(self._units, block.codes, bonus, lattice.boundaries)
        elif bonus:
            favour_measure_words(block.codes, bonus, lattice.boundaries[2:])
        return lattice

    def cut(self, block: Block, cuts: Array) -> None:
        self.decide(block, self.lattice(block), cuts)

    def decide(self, block: Block, lattice: LatticeScores, cuts: Array) -> None:
        best_cuts(lattice, self._lengths, block.gaps, cuts)

    def overlay(self, block: Block, spans: Spans) -> Spans:
        return with_inner_words(spans, block.nodes, self.arrays["is_word"]) if self.settings["search"] else spans

    def explain(self, block: Block) -> Arrays:
        """The margin is how much the best segmentation with a cut at a gap outscores the best without."""
        lattice = self.lattice(block)
        margins = cut_margins(lattice, self._lengths, block.gaps, *block.runs())
        return {"margin": margins / STEPS_PER_POINT, "boundary score": lattice.boundaries / STEPS_PER_POINT}

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        return margin_reason(figures["margin"], is_cut)
