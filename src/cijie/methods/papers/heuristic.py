"""The five rules of Yang and Li, "Segmenting Chinese Unknown Words by Heuristic Method"."""

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.jit import kernel
from cijie.methods.base import BlockMethod, GapFigures, Parameter, Settings, Sources
from cijie.methods.blocks import Block
from cijie.methods.papers.association import (
    NEVER,
    Counts,
    compile_counts,
    cut_unless,
    is_counted_pair,
    pair_information,
)
from cijie.text.codes import translate


class Heuristic(BlockMethod):
    parameters = (
        Parameter("th1", float, 0.3, "a trigram's significance estimation must exceed this (rules 2 to 5)", minimum=0),
        Parameter("th2", float, 3.0, "the MI that a lone character needs to join the word before it (rules 3 and 5)"),
        Parameter("th3", float, 1.0, "the MI that forms a bigram (rule 1)"),
    )

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        """SE(abc) = f(abc) / (f(ab) + f(bc) - f(abc)), and 0 for a trigram that is not in the table."""
        ngrams, arrays = compile_counts(sources, 3, "heuristic", bytes_per_node=8)
        counts = ngrams.columns["count"]
        trigrams = ngrams.order(3)
        significance = np.zeros(len(ngrams))
        either = counts[ngrams.prefix[trigrams]] + counts[ngrams.suffix[trigrams]] - counts[trigrams]
        significance[trigrams] = counts[trigrams] / either
        return arrays | {"significance": significance}

    def cut(self, block: Block, cuts: Array) -> None:
        cut_unless(self.explain(block)["joined by rule"] > 0, block, cuts)

    def explain(self, block: Block) -> Arrays:
        """SE is that of the trigram that ends with the character after the gap."""
        information = pair_information(Counts.of(block, self.arrays))
        significance = np.roll(translate(self.arrays["significance"], block.nodes[3]), 2)
        thresholds = (self.settings[name] for name in ("th1", "th2", "th3"))
        rules = _apply_rules(np.where(is_counted_pair(block), information, NEVER), significance, *thresholds)
        return {"MI": information, "SE": significance, "joined by rule": rules}

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        return "no rule joins these" if is_cut else f"rule {figures['joined by rule']} joins these"


@kernel
def _apply_rules(information: Array, significance: Array, th1: float, th2: float, th3: float) -> Array:
    """The rule that closes each gap, or 0. At each character the trigram rule that applies comes first, then rule 1."""
    rules = np.zeros(len(information), np.uint8)
    for at in range(2, len(rules)):
        is_significant = significance[at] > th1
        if rules[at - 1]:
            if is_significant:
                rules[at] = 4 if rules[at - 2] else 2
        elif is_significant and information[at - 1] > th2:
            rules[at - 1] = rules[at] = 5 if rules[at - 2] else 3
        elif information[at] > th3:
            rules[at] = 1
    return rules
