"""Count the words and n-grams of a corpus into a statistics directory."""

import argparse

from cijie.cli.engines import job_engine
from cijie.cli.inputs import add_input_arguments, read_options
from cijie.cli.jobs import add_output_arguments, print_summary, reading_rows
from cijie.cli.options import positive_int, require
from cijie.stats.settings import CountSettings
from cijie.storage.manifest import Manifest

EXAMPLE = "cijie build-stats --input corpus/ 'news/*.jsonl.gz' --output stats"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_output_arguments(parser, "the statistics go")
    add_counting_arguments(parser)


def add_counting_arguments(parser: argparse.ArgumentParser, title: str = "counting") -> None:
    group, usual = parser.add_argument_group(title), CountSettings()
    group.add_argument(
        "--max-n", metavar="N", type=positive_int, default=usual.max_n, help="longest n-gram (default: %(default)s)"
    )
    group.add_argument(
        "--min-count",
        metavar="N",
        type=positive_int,
        default=usual.min_count,
        help="keep n-grams that occur this often, and all single characters (default: %(default)s)",
    )
    group.add_argument(
        "--fold",
        action=argparse.BooleanOptionalAction,
        default=usual.fold,
        help="count traditional characters as their simplified forms (default: on)",
    )
    group.add_argument(
        "--weights", metavar="N", type=positive_int, help="the version that cuts the words (default: the newest)"
    )
    group.add_argument(
        "--buckets", metavar="N", type=positive_int, help="reduce tasks (default: from the input's size)"
    )


def count_settings(args: argparse.Namespace) -> CountSettings:
    return CountSettings(args.max_n, args.min_count, args.fold, args.unwrap, args.weights)


def statistics_rows(manifest: Manifest, folder: str) -> dict[str, object]:
    order_rows = {f"{n}-grams kept": rows for n, rows in manifest["ngrams_kept"].items()}
    words = {"different tokens": manifest["words"]["distinct"]} if "words" in manifest else {}
    return reading_rows(manifest, folder) | {"Han characters": manifest["han_characters"]} | words | order_rows


def run(args: argparse.Namespace) -> None:
    require(args, "input", "output")
    options, settings = read_options(args), count_settings(args)
    with job_engine("build-stats", args) as engine:
        from cijie.pipelines.counting import build_stats

        manifest = build_stats(
            engine, args.input or (), args.output, options, settings, overwrite=args.overwrite, buckets=args.buckets
        )
    print_summary(f"Statistics are in {args.output}", engine, statistics_rows(manifest, args.output))
