"""Segment a corpus into Parquet."""

import argparse

from cijie.cli.commands.build_stats import add_counting_arguments, count_settings
from cijie.cli.engines import job_engine
from cijie.cli.inputs import add_input_arguments, read_options
from cijie.cli.jobs import add_output_arguments, column_rows, print_summary, reading_rows
from cijie.cli.method_options import (
    add_filter_arguments,
    add_method_arguments,
    add_stats_argument,
    method_rows,
    read_recipe,
)
from cijie.cli.options import require
from cijie.errors import InputError
from cijie.methods.registry import refuse_without_statistics

EXAMPLE = "cijie segment --input corpus/ --learn --output segmented --columns id,tokens"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_stats_argument(parser)
    parser.add_argument("--learn", action="store_true", help="count the input first, and cut it with those statistics")
    add_output_arguments(parser, "the segmented documents go")
    add_column_arguments(parser)
    add_method_arguments(parser)
    add_filter_arguments(parser)
    add_counting_arguments(parser, "counting, with --learn")


def add_column_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--offsets", action="store_true", help="add `starts`, each token's offset in code points")
    parser.add_argument("--tags", action="store_true", help="add `tags`, each token's part of speech")
    parser.add_argument(
        "--columns",
        metavar="A,B",
        type=_names,
        action="extend",
        help="write only these of id, title, text, tokens, starts and tags",
    )
    parser.add_argument(
        "--keep-columns",
        metavar="A,B|all",
        type=_names,
        action="extend",
        help="also write these columns of the input, or all of its others",
    )


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.replace("，", ",").split(",") if name.strip()]


def run(args: argparse.Namespace) -> None:
    from cijie.pipelines.segmenting import segment_corpus
    from cijie.publishing.segmented import LEARNED, output_schema

    require(args, "input", "output")
    if args.learn and args.stats is not None:
        raise InputError("--learn counts the input, so it takes no --stats: give one or the other")
    if args.method and args.stats is None and not args.learn:
        refuse_without_statistics(args.method)  # before Spark starts
    options = read_options(args)
    recipe = read_recipe(args)
    learn = count_settings(args) if args.learn else None
    schema = output_schema(args.columns, args.offsets, options.keep_columns, args.tags)
    with job_engine("segment", args) as engine:
        choices = {"overwrite": args.overwrite, "learn": learn, "buckets": args.buckets}
        manifest = segment_corpus(engine, args.input, args.stats, args.output, options, recipe, schema, **choices)
    rows = {"tokens": manifest["tokens"]} | column_rows(manifest) | method_rows(manifest)
    rows |= {"statistics": f"{args.output.rstrip('/')}/{LEARNED}"} if learn else {}
    print_summary(f"Segmented documents are in {args.output}", engine, reading_rows(manifest, args.output) | rows)
