"""Remakes the shipped coefficients: `python -m training.fitted --stats DIR... --gold FILE...`."""

import argparse

from cijie.evaluation.gold.reading import read_gold
from cijie.fitting.lattice.examples import make_examples
from cijie.fitting.lattice.training import fit_coefficients
from cijie.methods.base import Sources
from cijie.methods.lattice.fitted.corpus_features import CorpusFeatures
from cijie.methods.lattice.fitted.model import SHIPPED
from cijie.stats.store import Statistics

_CREDIT = (
    "Fitted on the Universal Dependencies treebanks Chinese-GSD (dev), Chinese-HK and Chinese-CFL, "
    "annotated by their contributors and licensed CC BY-SA 4.0."
)
_AMPLE, _TIGHT = 512 << 20, 9 << 20  # memory budgets, in bytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stats", nargs="+", required=True, help="of corpora of several sizes, the largest first")
    parser.add_argument("--gold", nargs="+", required=True)
    args = parser.parse_args()
    sentences = [sentence.words for path in args.gold for sentence in read_gold(path)]
    # Half of the weight is on the largest corpus; the rest is on smaller corpora and on hard pruning.
    others = [(args.stats[0], _TIGHT), *((path, _AMPLE) for path in args.stats[1:])]
    views = [(args.stats[0], _AMPLE, 0.5), *((path, budget, 0.5 / len(others)) for path, budget in others)]
    weighted = [
        (make_examples(sentences, CorpusFeatures(Sources(Statistics(path), budget))), weight)
        for path, budget, weight in views
    ]
    SHIPPED.write_text(fit_coefficients(weighted).to_json({"credit": _CREDIT}), "utf-8")
    print(f"Wrote {SHIPPED}")


if __name__ == "__main__":
    main()
