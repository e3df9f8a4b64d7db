"""Segment a corpus into Parquet."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cijie.cli.commands.build_stats import add_counting_arguments, count_settings
from cijie.cli.engines import job_engine
from cijie.cli.inputs import add_input_arguments, read_options
from cijie.cli.jobs import add_output_arguments, add_scratch_argument, column_rows, print_summary, reading_rows, some_of
from cijie.cli.method_options import (
    add_filter_arguments,
    add_method_arguments,
    add_stats_argument,
    method_rows,
    read_recipe,
)
from cijie.cli.options import positive_int, require
from cijie.errors import InputError
from cijie.methods.registry import refuse_without_statistics

if TYPE_CHECKING:
    import pyarrow as pa

    from cijie.pipelines.cutting import CutRequest

EXAMPLE = """
cijie segment --input corpus/ --learn --output segmented --columns id,tokens
cijie segment --input posts/ --stats live --output segmented --partition-by dt --update
cijie segment --input-table db.posts --where "dt = '2026-12-01'" --output-table db.tokens --partition-by dt --overwrite
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_learning_arguments(parser)
    add_output_arguments(parser, "the segmented documents go")
    add = parser.add_argument
    add(
        "--output-table",
        metavar="NAME",
        help="in place of --output: a table in Spark's catalog, which is made if need be",
    )
    add("--partition-by", dest="group_column", metavar="COLUMN", help="write a partition for each of its values")
    add("--update", action="store_true", help="cut only the partitions whose input files are new or have changed")
    add_scratch_argument(parser)
    add_column_arguments(parser)
    add_method_arguments(parser)
    add_filter_arguments(parser)
    add_counting_arguments(parser, "counting, with --learn")


def add_learning_arguments(parser: argparse.ArgumentParser) -> None:
    add_stats_argument(parser)
    parser.add_argument("--learn", action="store_true", help="count the input first, and cut it with those statistics")


def cut_request(args: argparse.Namespace) -> "CutRequest":
    from cijie.pipelines.cutting import CutRequest

    if args.learn and args.stats is not None:
        raise InputError("--learn counts the input, so it takes no --stats: give one or the other")
    if args.method and args.stats is None and not args.learn:
        refuse_without_statistics(args.method)  # before Spark starts
    learn = count_settings(args) if args.learn else None
    return CutRequest(args.input or (), read_options(args), read_recipe(args), args.stats, learn, args.buckets)


def add_column_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--offsets", action="store_true", help="add `starts`, each token's offset in code points")
    parser.add_argument("--tags", action="store_true", help="add `tags`, each token's part of speech")
    parser.add_argument("--names", action="store_true", help="add `names`, the persons, places and organisations")
    parser.add_argument("--keywords", metavar="N", type=positive_int, help="add `keywords`, the N best key phrases")
    parser.add_argument(
        "--columns",
        metavar="A,B",
        type=split_names,
        action="extend",
        help="write only these of id, title, text, tokens, starts, tags, names and keywords",
    )
    parser.add_argument(
        "--keep-columns",
        metavar="A,B|all",
        type=split_names,
        action="extend",
        help="also write these columns of the input, or all of its others",
    )


def chosen_schema(args: argparse.Namespace, kept: Sequence[str]) -> "pa.Schema":
    from cijie.publishing.segmented import ANNOTATIONS, output_schema

    return output_schema(args.columns, args.offsets, kept, [name for name in ANNOTATIONS if getattr(args, name)])


def split_names(text: str) -> list[str]:
    return [name.strip() for name in text.replace("，", ",").split(",") if name.strip()]


def run(args: argparse.Namespace) -> None:
    from cijie.pipelines.partitioning import segment_to_partitions
    from cijie.pipelines.segmenting import segment_to_folder, segment_to_table
    from cijie.publishing.segmented import LEARNED

    require(args, "input", "output")
    _check_output_options(args)
    request = cut_request(args)
    schema = chosen_schema(args, request.options.keep_columns)
    folder, rows = args.output, dict[str, object]()
    with job_engine("segment", args) as engine:
        if args.output_table:
            manifest, folder = segment_to_table(
                engine, request, schema, args.output_table, args.overwrite, args.scratch
            )
            rows |= {"partitions written": manifest["partitions"]} if args.group_column else {}
        elif args.group_column:
            manifest = segment_to_partitions(engine, request, schema, folder, args.overwrite, args.update)
            written, kept = manifest["partitions"]["written"], manifest["partitions"]["kept"]
            rows |= {"partitions written": some_of(written, listed_in=None) or "none", "left as they were": kept}
            if not written:
                print_summary(f"{folder} is up to date", engine, rows)
                return
        else:
            manifest = segment_to_folder(engine, request, schema, folder, args.overwrite)
    rows = {"tokens": manifest["tokens"]} | rows | column_rows(manifest) | method_rows(manifest)
    if args.learn and args.output:
        rows["statistics"] = f"{folder.rstrip('/')}/{LEARNED}/{manifest.get('run', '')}".rstrip("/")
    place = args.output or f"the table {args.output_table}"
    print_summary(f"Segmented documents are in {place}", engine, reading_rows(manifest, folder) | rows)


def _check_output_options(args: argparse.Namespace) -> None:
    if args.output and args.output_table:
        raise InputError("give --output or --output-table, not both")
    if args.update and not (args.output and args.group_column):
        raise InputError("--update needs --partition-by, and a folder as --output")
    if args.output and (args.group_column or "").startswith(("_", ".")):
        raise InputError(f"readers pass over a folder whose name begins with _ or a dot, so rename {args.group_column}")
