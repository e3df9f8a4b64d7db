"""Boundary detection: Yang, Luk, Yung and Yen (2000), section 4.2. It cuts where the MI curve is low, or dips."""

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import kernel
from cijie.methods.base import BlockMethod, GapFigures, Parameter, Settings, Sources
from cijie.methods.blocks import Block
from cijie.methods.papers.association import Counts, compile_counts, cut_unless, is_counted_pair, pair_information
from cijie.text.gaps import OPEN


class Boundary(BlockMethod):
    parameters = (
        Parameter("t1", float, 1.0, "cut where MI is at most this"),
        Parameter("t2", float, 2.0, "how many times steeper than its floor both walls of a bowl are", minimum=0),
        Parameter("valleys", bool, True, "cut at valley points"),
        Parameter("bowls", bool, True, "cut at both points of a bowl"),
    )

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        return compile_counts(sources, 2, "boundary")[1]

    def cut(self, block: Block, cuts: Array) -> None:
        points = self.explain(block)
        cut_unless(~(points["threshold"] | points["valley"] | points["bowl"]), block, cuts)

    def explain(self, block: Block) -> Arrays:
        curve = pair_information(Counts.of(block, self.arrays))
        is_open = block.gaps == OPEN
        return {
            "MI": curve,
            "threshold": is_open & ((curve <= self.settings["t1"]) | ~is_counted_pair(block)),
            "valley": _valleys(curve, is_open) & self.settings["valleys"],
            "bowl": _bowls(curve, is_open, self.settings["t2"]) & self.settings["bowls"],
        }

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        points = [kind for kind in ("threshold", "valley", "bowl") if figures[kind]]
        return f"a {' and '.join(points)} point" if points else "above the threshold, and no valley or bowl"


@kernel
def _valleys(curve: Array, is_open: Array) -> Array:
    """The points that are lower than both of their neighbours."""
    found = np.zeros(len(curve), np.bool_)
    for at in range(1, len(curve) - 1):
        is_dip = (curve[at - 1] > curve[at]) & (curve[at + 1] > curve[at])
        found[at] = is_dip & is_open[at - 1] & is_open[at] & is_open[at + 1]
    return found


@kernel
def _bowls(curve: Array, is_open: Array, ratio: float) -> Array:
    """Pairs of points where the fall before and the rise after both exceed `ratio` times the step between the two."""
    found = np.zeros(len(curve), np.bool_)
    for at in range(1, len(curve) - 2):
        fall, rise = curve[at - 1] - curve[at], curve[at + 2] - curve[at + 1]
        is_bowl = min(fall, rise) > ratio * abs(curve[at + 1] - curve[at])
        is_bowl &= is_open[at - 1] & is_open[at] & is_open[at + 1] & is_open[at + 2]
        found[at] |= is_bowl
        found[at + 1] |= is_bowl
    return found
