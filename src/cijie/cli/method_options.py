"""The options that choose a segmentation method."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cijie.cli.options import positive_int, positive_number
from cijie.cli.storage import storage_for
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB, DEFAULT_METHOD, METHODS
from cijie.storage.manifest import Manifest

if TYPE_CHECKING:
    from cijie.methods.engine import Compiled
    from cijie.methods.recipe import Recipe

_WORD_COUNTS = {
    "lexicon_entries": "lexicon entries",
    "zero_entries": "of them with frequency 0",
    "stop_words": "stop words",
}


def add_stats_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stats", metavar="DIR", help="a statistics directory, or a refresh root")


def add_method_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("method")
    group.add_argument("--method", metavar="NAME", help=f"{', '.join(METHODS)} (default: {DEFAULT_METHOD})")
    group.add_argument(
        "--set", metavar="KEY=VALUE", action="append", type=parse_setting, help="a parameter; may repeat"
    )
    group.add_argument("--model", metavar="FILE", help="a model from `cijie fit`")
    group.add_argument("--lexicon", metavar="FILE", action="append", help="a list of your own words; may repeat")
    group.add_argument("--join-names", action="store_true", help="make each person, place or organisation one token")
    group.add_argument(
        "--tagger", metavar="N", type=positive_int, help="the tagger's version (default: 2, or 1 with older weights)"
    )
    group.add_argument(
        "--memory-budget-mb",
        metavar="MB",
        type=positive_number,
        default=DEFAULT_MEMORY_BUDGET_MB,
        help="for the compiled tables; past it, the rarest n-grams are left out (default: %(default)s)",
    )
    group.add_argument("--lexicon-encoding", metavar="NAME", help="of the lexicon, where detection is unsure")


def add_filter_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("tokens to leave out").add_argument
    add("--stop-words", metavar="FILE", action="append", help="a word a line; may repeat")
    add("--drop-punctuation", action="store_true", help="tokens with no letter, digit, Han character or emoji")


def parse_setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected KEY=VALUE, not {text!r}")
    return key.strip(), value


def read_recipe(args: argparse.Namespace) -> "Recipe":
    from cijie.methods.recipe import DEFAULT_KEYWORDS, Recipe
    from cijie.methods.registry import resolve_settings

    settings = getattr(args, "configured_settings", {}) | dict(args.set or ())
    if args.method or not args.model:
        resolve_settings(args.method or DEFAULT_METHOD, settings)  # report a mistake before Spark starts
    encoding = args.lexicon_encoding or getattr(args, "encoding", None)
    return Recipe(
        args.method,
        settings,
        args.model,
        args.lexicon or (),
        args.memory_budget_mb,
        encoding,
        stop_lists=getattr(args, "stop_words", None) or (),
        drop_punctuation=getattr(args, "drop_punctuation", False),
        unwrap=getattr(args, "unwrap", False),
        join_names=args.join_names,
        tagger=args.tagger,
        keywords=getattr(args, "keywords", None) or DEFAULT_KEYWORDS,
    )


def method_rows(manifest: Manifest) -> dict[str, object]:
    """What a job's summary says of the method, from the manifest of segmented output."""
    stages = manifest["stages"]
    rows: dict[str, object] = {"method": manifest["segmenter"]["method"]}
    rows |= {label: stages[name] for name, label in _WORD_COUNTS.items() if name in stages}
    return rows | {"tables": f"{stages['broadcast_bytes'] / 2**20:.0f} MB"}


def compile_recipe(stats: str | None, recipe: "Recipe", columns: Sequence[str] = ()) -> "Compiled":
    from cijie.library.loading import compile_segmenter
    from cijie.stats.store import open_statistics

    with storage_for(stats, *recipe.paths().values(), *recipe.settings.values()) as storage:
        return compile_segmenter(open_statistics(stats, storage), recipe, storage, columns)
