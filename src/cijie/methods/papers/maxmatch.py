"""Conditional forward and backward maximal matching (Conditional F&BMM): Sun and T'sou, "Ambiguity Resolution in
Chinese Word Segmentation" (1995).

Where the two matches differ, bigram statistics choose. Then rules split the `ck` entries that are not one word here.
"""

import math

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import inline_kernel, kernel
from cijie.lexicons.matching import maximal_matches, token_entries
from cijie.lexicons.split_rules import DEFAULT_RULES, Splits, apply_splits, compile_splits, parse_rules
from cijie.lexicons.trie import Trie
from cijie.lexicons.units import cut_before_units
from cijie.methods.base import BlockMethod, GapFigures, Parameter, Settings, Sources, TextFile
from cijie.methods.blocks import Block
from cijie.methods.papers.association import Counts, compile_counts, is_inside_run, mutual_information, pair_information
from cijie.methods.papers.sentences import follows_sentence
from cijie.text.classes import CLASSES
from cijie.text.codes import translate
from cijie.text.gaps import HARD, JOINED
from cijie.text.spans import Spans, find_spans


class Maxmatch(BlockMethod):
    parameters = (
        Parameter("direction", str, "both", "which matches to use", ("both", "forward", "backward")),
        Parameter("scope", str, "stretch", "where the match with fewer words wins", ("stretch", "sentence")),
        Parameter("alpha", float, 1.1, "the difference in MI that settles an overlap", minimum=0),
        Parameter("beta", float, 80.0, "the difference in Δt that settles it when MI does not", minimum=0),
        Parameter("rules", str, None, "a file of rules for ck entries, in place of the built-in one", is_file=True),
    )
    keeps_lexicon_words = False

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        if not sources.lexicon:
            raise InputError("maxmatch matches the words of a lexicon: give one that is not empty, with --lexicon FILE")
        rules = sources.files.get("rules", TextFile("the built-in rules", DEFAULT_RULES))
        splits = compile_splits(sources.lexicon, parse_rules(rules.text, rules.name))
        return splits | compile_counts(sources, 2, "maxmatch")[1]

    def __init__(self, arrays: Arrays, settings: Settings) -> None:
        super().__init__(arrays, settings)
        self._trie, self._splits = Trie.from_arrays(arrays), Splits.from_arrays(arrays)
        self._has_splits = bool(self._splits.groups.any())

    def cut(self, block: Block, cuts: Array) -> None:
        cuts[:] = self._matches(block)["split"]

    def spans(self, block: Block) -> Spans:
        """The matches overrule the text: an entry may hold a space, and a unit may come off its number."""
        starts = self._matches(block)["split"]
        gaps = np.where(starts, np.maximum(block.gaps, HARD), JOINED).astype(np.uint8)
        return find_spans(gaps, starts.view(np.uint8))

    def explain(self, block: Block) -> Arrays:
        counts, matches = Counts.of(block, self.arrays), self._matches(block)
        return {
            "MI": pair_information(counts),
            "Δt": _t_differences(counts),
            "forward cut": matches["forward"],
            "backward cut": matches["backward"],
            "split by rule": matches["split"] & ~matches["both"],
        }

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        if figures["split by rule"]:
            return "a rule splits this ck entry"
        if figures["forward cut"] == figures["backward cut"]:
            return f"both matches {'cut' if is_cut else 'join'} here"
        return (
            f"the matches differ, and the {'forward' if figures['forward cut'] == is_cut else 'backward'} one is taken"
        )

    def _matches(self, block: Block) -> Arrays:
        """Where tokens start: in each match, once the two are reconciled, and once the rules have been applied."""
        letters = translate(self._trie.table.character_nodes, block.codes)
        settings = self.settings
        gaps = block.gaps.copy()
        cut_before_units(self._trie, letters, block.codes, self.arrays[CLASSES], gaps)
        forward, backward = maximal_matches(self._trie, letters, gaps)
        if settings["direction"] == "both":
            chosen = _reconcile(Counts.of(block, self.arrays), forward, backward, settings["alpha"], settings["beta"])
            if settings.get("scope") == "sentence":  # a segmenter may have been pickled without it
                _take_shorter_sentences(follows_sentence(block.codes), forward, backward, chosen)
        else:
            chosen = forward if settings["direction"] == "forward" else backward
        split = chosen.copy()
        if self._has_splits:
            edges = np.flatnonzero(chosen)
            apply_splits(self._splits, edges, token_entries(self._trie, letters, edges), split)
        return {"forward": forward, "backward": backward, "both": chosen, "split": split}


@inline_kernel
def prefers_forward(information: float, t_difference: float, alpha: float, beta: float) -> bool:
    """Step 4 of the paper: whether the forward match cuts at the weaker gap.

    `information` and `t_difference` are each the value at the backward match's cut less that at the forward match's.
    """
    if abs(information) <= alpha and abs(t_difference) > beta:
        return t_difference > 0
    return information > 0


@kernel
def _reconcile(counts: Counts, forward: Array, backward: Array, alpha: float, beta: float) -> Array:
    """Between each two cuts that both matches make, take the match with fewer words, or else with weaker cuts."""
    chosen, start, differs = backward.copy(), 0, False
    for end in range(1, len(chosen)):
        differs |= forward[end] != backward[end]
        if forward[end] and backward[end]:
            if differs and _forward_wins(counts, forward, backward, start, end, alpha, beta):
                for at in range(start, end):
                    chosen[at] = forward[at]
            start, differs = end, False
    return chosen


@kernel
def _take_shorter_sentences(may_start: Array, forward: Array, backward: Array, chosen: Array) -> None:
    """Step 3 as printed: the match with fewer words in a sentence takes all of that sentence."""
    start = surplus = 0
    for end in range(1, len(chosen)):
        surplus += np.int64(backward[end]) - np.int64(forward[end])  # type: ignore[assignment]
        if may_start[end] and forward[end] and backward[end]:
            if surplus:
                for at in range(start, end):
                    chosen[at] = forward[at] if surplus > 0 else backward[at]
            start, surplus = end, 0


@inline_kernel
def _forward_wins(
    counts: Counts, forward: Array, backward: Array, start: int, end: int, alpha: float, beta: float
) -> bool:
    """Whether the forward match is taken from `start` to `end`.

    The paper compares one cut with one cut. Where each match has several, their means are compared.
    """
    points = surplus = 0
    information = t_difference = 0.0
    for at in range(start + 1, end):
        side = np.int64(backward[at]) - np.int64(forward[at])
        points, surplus = points + forward[at], surplus + side  # type: ignore[assignment]
        if side and is_inside_run(counts.nodes[1], at):
            information += side * mutual_information(counts, at - 1, at, at + 1)
            t_difference += side * (_t_test(counts, at - 1) - _t_test(counts, at))
    if surplus:
        return surplus > 0
    return prefers_forward(information / points, t_difference / points, alpha, beta)


@inline_kernel
def _transition(counts: Counts, at: int) -> tuple[float, float]:
    """p(y|x) = r(xy) / r(x) across a gap, and its variance r(xy) / r(x)². Both are 0 at a run's edge."""
    if not is_inside_run(counts.nodes[1], at):
        return 0.0, 0.0
    pair = 2.0 ** np.float64(counts.log_counts[counts.nodes[2, at - 1]])
    first = 2.0 ** np.float64(counts.log_counts[counts.nodes[1, at - 1]])
    return pair / first, pair / first**2


@inline_kernel
def _t_test(counts: Counts, at: int) -> float:
    """t(y) in xyz = (p(z|y) - p(y|x)) / sqrt(var p(z|y) + var p(y|x)), for a y that has a neighbour in its run."""
    left, left_variance = _transition(counts, at)
    right, right_variance = _transition(counts, at + 1)
    return (right - left) / math.sqrt(left_variance + right_variance)


@kernel
def _t_differences(counts: Counts) -> Array:
    """Δt(x:y) = t(x) - t(y) at each gap inside a run."""
    differences = np.zeros(counts.nodes.shape[1])
    for at in range(1, len(differences) - 1):
        if is_inside_run(counts.nodes[1], at):
            differences[at] = _t_test(counts, at - 1) - _t_test(counts, at)
    return differences
