"""Fit a model to your own gold sentences, for use through --model."""

import argparse
import logging
from typing import TYPE_CHECKING, Any

from cijie.cli.method_options import add_stats_argument, parse_setting
from cijie.cli.options import require
from cijie.cli.storage import local_path, storage_for
from cijie.errors import InputError
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB, DEFAULT_METHOD, refuse_without_statistics, resolve_settings

if TYPE_CHECKING:
    from cijie.evaluation.gold.reading import Sentence
    from cijie.stats.store import Statistics
    from cijie.storage.filesystem import FileSystem

log = logging.getLogger(__name__)

EXAMPLE = """
cijie fit --gold gold.txt --output model.json
cijie fit --stats stats --gold gold.txt --output formula.json --method contextual
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_stats_argument(parser)
    add("--gold", metavar="FILE", help="spaced words, word/TAG, CoNLL, lists of words, or a table")
    add("--gold-column", metavar="NAME", help="of a table (default: the one with spaced words)")
    add("--output", metavar="MODEL", help="the model file to write")
    add("--overwrite", action="store_true", help="replace an earlier model")
    add(
        "--method",
        choices=("adaptive", "fitted", "contextual", "imi"),
        default=DEFAULT_METHOD,
        help="(default: %(default)s)",
    )
    add(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        type=parse_setting,
        help="weights, or a setting of the stepwise fits",
    )
    add("--lexicon", metavar="FILE", action="append", help="words for the model to weigh and keep; may repeat")
    add("--encoding", metavar="NAME", help="of the gold and the lexicon, where detection is unsure")


def run(args: argparse.Namespace) -> None:
    from cijie.evaluation.gold.reading import read_gold
    from cijie.stats.store import open_statistics

    require(args, "gold", "output")
    if not args.stats:
        refuse_without_statistics(args.method)
    with storage_for(args.stats, args.gold, args.output) as storage:
        _check_output(args, storage)
        statistics = open_statistics(args.stats, storage)
        with local_path(args.gold) as path:
            sentences = read_gold(path, args.encoding, args.gold_column)
        if all(len(sentence.words) == 1 for sentence in sentences):
            raise InputError(f"{args.gold} is not segmented: put a space between its words")
        fit = _fit_lattice if args.method in ("adaptive", "fitted") else _fit_stepwise
        model, report = fit(args, statistics, sentences)
        storage.write_whole(args.output, model)
    print(f"{report}\n\nThe model is in {args.output}: use it with --model {args.output}")


def _check_output(args: argparse.Namespace, storage: "FileSystem") -> None:
    if not storage.exists(args.output):
        return
    if not args.overwrite:
        raise InputError(f"{args.output} already exists: pass --overwrite to replace it")
    head = storage.read(args.output)[:200]
    if b'"format_version"' not in head or b'"method"' not in head:
        raise InputError(f"{args.output} is not a model, so --overwrite leaves it alone")


def _fit_lattice(
    args: argparse.Namespace, statistics: "Statistics | None", gold: "list[Sentence]"
) -> tuple[bytes, str]:
    from cijie.fitting.folds import FOLDS, cross_validate
    from cijie.lexicons.entries import read_words

    given = dict(args.set or ())
    if others := sorted(given.keys() - ({"weights"} if args.method == "adaptive" else set())):
        raise InputError(f"fitting {args.method} takes no --set {others[0]}: give it when the model is used")
    if len(gold) < FOLDS:
        raise InputError(f"{args.gold} has {len(gold)} sentences, and fitting needs {FOLDS} or more, one a line")
    with storage_for(*args.lexicon or ()) as storage:
        words = list(read_words(args.lexicon or (), storage, args.encoding))
    sentences = [sentence.words for sentence in gold]
    characters = sum(len(sentence.text) for sentence in gold)
    log.info(f"Fitting on {len(sentences):,} sentences, {characters:,} characters ...")
    trainer = _trainer(args.method, statistics, words, given)
    before = trainer.score(None, sentences)
    after = cross_validate(trainer.fit, trainer.score, sentences)
    about = {"sentences": len(sentences), "characters": characters, "cross_validated_f1": round(after.f1, 4)}
    report = (
        f"Cross-validated F1 {after.f1:.4f} (precision {after.precision:.4f}, recall {after.recall:.4f}; "
        f"{FOLDS} folds)\nWithout a model, F1 is {before.f1:.4f} on the same sentences."
    )
    return trainer.fit(sentences).to_json(about).encode(), report


def _trainer(method: str, statistics: "Statistics | None", words: list[str], given: dict[str, str]) -> Any:
    budget = DEFAULT_MEMORY_BUDGET_MB << 20
    if method == "adaptive":
        from cijie.fitting.adaptive.training import AdaptiveTrainer
        from cijie.methods.adaptive.weights import default_weights

        settings = resolve_settings(method, {"weights": default_weights(statistics)} | given)
        return AdaptiveTrainer(statistics, budget, words, settings["weights"])
    from cijie.fitting.lattice.training import Trainer
    from cijie.methods.base import Sources
    from cijie.methods.lattice.fitted.corpus_features import CorpusFeatures

    assert statistics
    return Trainer(CorpusFeatures(Sources(statistics, budget)), statistics.fold, words)


def _fit_stepwise(
    args: argparse.Namespace, statistics: "Statistics | None", gold: "list[Sentence]"
) -> tuple[bytes, str]:
    from cijie.fitting.stepwise.fit import fit_stepwise

    if args.lexicon:
        raise InputError(f"fitting {args.method} takes no --lexicon: give it when the model is used")
    assert statistics
    fit = fit_stepwise(statistics, gold, args.method, dict(args.set or ()))
    return fit.encode(), fit.report()
