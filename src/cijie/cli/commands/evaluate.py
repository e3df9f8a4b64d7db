"""Score methods, or another tool's output, against gold segmentation or gold names."""

import argparse
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cijie.cli.method_options import add_method_arguments, add_stats_argument, compile_recipe, read_recipe
from cijie.cli.options import require
from cijie.cli.storage import local_path, storage_for
from cijie.errors import InputError
from cijie.evaluation.printable import printable, printable_json
from cijie.methods.registry import METHODS, method_class
from cijie.storage.paths import is_remote, plain_path

if TYPE_CHECKING:
    from cijie.evaluation.figures import Measured, Results
    from cijie.methods.recipe import Recipe

EXAMPLE = """
cijie evaluate --stats stats --gold gold.txt --method mi,contextual,ngmi:variant=max --plot curves.svg
cijie evaluate --gold gold.txt --predicted jieba.txt --words training_words.txt --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stats_argument(parser)
    parser.add_argument("--gold", metavar="FILE", help="spaced words, word/TAG, CoNLL, lists of words, or a table")
    parser.add_argument("--gold-column", metavar="NAME", help="of a table (default: the one with spaced words)")
    parser.add_argument("--names", action="store_true", help="score names, by gold with labels such as B-PER")
    parser.add_argument("--predicted", metavar="FILE", action="append", help="another tool's output; may repeat")
    parser.add_argument("--words", metavar="FILE", help="the known words, to score the unknown ones apart")
    parser.add_argument("--encoding", metavar="NAME", help="of those files, where detection is unsure")
    parser.add_argument("--examples", metavar="N", type=_count, default=5, help="errors of each kind (default: 5)")
    parser.add_argument("--plot", metavar="FILE", help="write the recall-precision plot, as SVG")
    parser.add_argument("--json", action="store_true", help="print every figure as JSON, with rates from 0 to 1")
    add_method_arguments(parser)
    several = parser.add_argument_group("several methods at once", conflict_handler="resolve")
    several.add_argument(
        "--method",
        metavar="NAME[:KEY=VALUE]...",
        action="append",
        help=f"may repeat, or list several with commas: {', '.join(METHODS)}",
    )


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, not {text!r}")
    return int(text)


def run(args: argparse.Namespace) -> None:
    with _plain_messages():
        _evaluate(args)


@contextmanager
def _plain_messages() -> Iterator[None]:
    """Make errors and warnings printable, since they quote file names and gold. Give a repeated warning only once."""
    given = set[str]()

    def is_new(record: logging.LogRecord) -> bool:
        record.msg, record.args = printable(record.getMessage()), None
        is_repeat = record.msg in given
        given.add(record.msg)
        return not is_repeat

    handlers = list(logging.getLogger("cijie").handlers)
    for handler in handlers:
        handler.addFilter(is_new)
    try:
        yield
    except InputError as error:
        raise InputError(printable(str(error))) from error
    finally:
        for handler in handlers:
            handler.removeFilter(is_new)


def _evaluate(args: argparse.Namespace) -> None:
    from cijie.evaluation.named_sentences import holds_names

    require(args, "gold")
    with local_path(args.gold) as path:
        is_asked = args.names and "names" not in getattr(args, "configured", ())  # which would be for `segment`
        has_names = is_asked or (Path(path).is_file() and holds_names(path, args.encoding))
        (_evaluate_names if has_names else _evaluate_words)(args, path)


def _evaluate_words(args: argparse.Namespace, path: str) -> None:
    from cijie.evaluation.figures import compare
    from cijie.evaluation.report import render

    if args.plot and (is_remote(args.plot) or not args.plot.lower().endswith(".svg")):
        raise InputError(f"--plot writes SVG to this machine, so it takes a local name ending in .svg, not {args.plot}")
    figures = compare(list(_measured(args, path)))
    print(printable_json(figures) if args.json else render(figures))
    if args.plot:
        _write_plot(figures, plain_path(args.plot))


def _evaluate_names(args: argparse.Namespace, path: str) -> None:
    from cijie.evaluation.named_sentences import read_names
    from cijie.evaluation.names import check_gold, check_texts, found_by, name_figures, render_names
    from cijie.segmenter import Segmenter

    if unused := [flag for flag in ("plot", "words", "gold_column") if getattr(args, flag)]:
        raise InputError(f"--{unused[0].replace('_', '-')} is for scoring words, not names")
    gold, systems = read_names(path, args.encoding), {}
    check_gold(gold, plain_path(args.gold))
    for name, recipe in _recipes(args).items():
        compiled = compile_recipe(args.stats, recipe, ["names"])
        systems[name or compiled.method] = found_by(Segmenter(compiled), gold)
    for name in args.predicted or ():
        with local_path(name) as own:
            systems[plain_path(name)] = read_names(own, args.encoding)
        check_texts(gold, systems[plain_path(name)], plain_path(name))
    figures = name_figures(gold, systems)
    print(printable_json(figures) if args.json else render_names(figures))


def _measured(args: argparse.Namespace, gold: str) -> Iterator["Measured"]:
    from cijie.evaluation.figures import evaluate_system
    from cijie.evaluation.gold.reading import read_gold
    from cijie.evaluation.outcome import Outcome
    from cijie.evaluation.reference import Reference, tags_in
    from cijie.lexicons.entries import read_lexicon

    recipes, known, outputs = _recipes(args), None, {}
    reference = Reference(read_gold(gold, args.encoding, args.gold_column), plain_path(args.gold))
    if args.words:
        with local_path(args.words) as path:
            known = {entry.word for entry in read_lexicon(path, args.encoding)}
    for name in args.predicted or ():  # first, so that a mismatch is reported before the methods run
        with local_path(name) as path:
            sentences = read_gold(path, args.encoding)
        outputs[plain_path(name)] = reference.align(sentences, plain_path(name)), tags_in(sentences)
    for name, recipe in recipes.items():
        compiled = compile_recipe(args.stats, recipe)
        outcome = Outcome(reference, reference.segment(compiled))
        yield evaluate_system(name or compiled.method, outcome, compiled, known, args.examples)
    for name, (spans, tags) in outputs.items():
        yield evaluate_system(name, Outcome(reference, spans), None, known, args.examples, tags)


def _recipes(args: argparse.Namespace) -> dict[str, "Recipe"]:
    """The recipes by their names in the report. Each method gets the --set values and the --model that apply to it."""
    if args.predicted and not (args.stats or args.method or args.model or args.set or args.lexicon or args.join_names):
        return {}
    chosen = {spec: _parsed(spec) for listed in args.method or () for spec in map(str.strip, listed.split(","))}
    shared = getattr(args, "configured_settings", {}) | dict(args.set or ())

    def recipe(method: str | None, settings: dict[str, Any], model: str | None) -> "Recipe":
        flags: dict[str, Any] = {"method": method, "set": settings.items(), "configured_settings": {}, "model": model}
        return read_recipe(argparse.Namespace(**vars(args) | flags))

    if len(chosen) < 2:
        spec = next(iter(chosen), "")
        name, own = chosen.get(spec, ("", {}))
        return {spec: recipe(name or None, shared | own, args.model)}
    takes = {name: {each.name for each in method_class(name).parameters} for name, _ in chosen.values()}
    shared = {key.replace("-", "_"): value for key, value in shared.items()}
    if unused := shared.keys() - set().union(*takes.values()):
        raise InputError(f"none of {', '.join(takes)} has a setting {', '.join(map(repr, sorted(unused)))}")
    owner = _method_of(args.model) if args.model else None
    if owner and owner not in takes:
        raise InputError(f"{args.model} is a model for {owner}, which is not among the methods")
    return {
        spec: recipe(
            name, {k: shared[k] for k in shared.keys() & takes[name]} | own, args.model if name == owner else None
        )
        for spec, (name, own) in chosen.items()
    }


def _parsed(spec: str) -> tuple[str, dict[str, str]]:
    name, *pairs = spec.split(":")
    method_class(name)
    if not all("=" in pair for pair in pairs):
        raise InputError(f"--method takes NAME or NAME:KEY=VALUE, as in ngmi:variant=max, not {spec!r}")
    return name, {key: value for key, _, value in (pair.partition("=") for pair in pairs)}


def _method_of(model: str) -> str:
    from cijie.methods.recipe import Recipe, resolve

    with storage_for(model) as storage:
        return resolve(Recipe(model=model), storage).method


def _write_plot(figures: "Results", path: str) -> None:
    from cijie.evaluation.papers.plot import recall_precision_svg

    curves = {each["name"]: each.get("curve", [each["two_character"]]) for each in figures["systems"]}
    series = {name: [(point["recall"], point["precision"]) for point in curve] for name, curve in curves.items()}
    try:
        Path(path).write_text(recall_precision_svg(series), "utf-8")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
