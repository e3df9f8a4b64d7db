"""Publish a new version of the statistics under a root, if the inputs or the settings have changed."""

import argparse
from dataclasses import replace

from cijie.cli.commands.build_stats import add_counting_arguments, count_settings, statistics_rows
from cijie.cli.commands.segment import add_column_arguments, chosen_schema
from cijie.cli.engines import add_engine_arguments, job_engine
from cijie.cli.inputs import add_input_arguments, read_options
from cijie.cli.jobs import column_rows, print_summary
from cijie.cli.method_options import add_filter_arguments, add_method_arguments, read_recipe
from cijie.cli.options import positive_int, require
from cijie.errors import InputError
from cijie.stats.pointer import version_folder

EXAMPLE = "cijie refresh --input corpus/ --root live --keep 3 --segment --discover"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_input_arguments(parser)
    add("--root", metavar="DIR", help="holds the versions, and the pointer to the current one")
    add("--keep", metavar="N", type=positive_int, default=3, help="versions to keep (default: %(default)s)")
    add(
        "--max-shrink",
        metavar="SHARE",
        type=float,
        default=0.1,
        help="refuse a corpus that lost more than this share of its text or documents (default: %(default)s)",
    )
    add("--force", action="store_true", help="publish even if nothing changed, or if the corpus shrank")
    add("--overwrite", action="store_true", help="taken as in every job, but a refresh only ever adds a version")
    add("--discover", action="store_true", help="also list the new and rising words, in the version's new-words/")
    add("--known", metavar="FILE", nargs="+", action="extend", help="words to leave out of that list")
    add("--new-only", action="store_true", help="leave the words that the shipped model knows out of it too")
    add("--segment", action="store_true", help="also segment the corpus, into the version's segmented/")
    add_column_arguments(parser)
    add_engine_arguments(parser)
    add_counting_arguments(parser)
    add_method_arguments(parser)
    add_filter_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from cijie.pipelines.refreshing import Refresh, refresh

    require(args, "input", "root")
    if not 0 <= args.max_shrink <= 1:
        raise InputError(f"--max-shrink is a share from 0 to 1, not {args.max_shrink:g}")
    _check_needs(
        args, "segment", "method", "set", "model", "lexicon", "columns", "offsets", "stop_words", "drop_punctuation"
    )
    _check_needs(args, "segment", "keep_columns", "tags", "names", "keywords", "join_names", "tagger")
    _check_needs(args, "discover", "known", "new_only")
    options = read_options(args) if args.segment else replace(read_options(args), keep_columns=())
    request = Refresh(
        args.input or (),
        args.root,
        options,
        count_settings(args),
        keep=args.keep,
        max_shrink=args.max_shrink,
        force=args.force,
        buckets=args.buckets,
        segment=(read_recipe(args), chosen_schema(args, options.keep_columns)) if args.segment else None,
        discover=args.discover,
        known=(args.discover and args.known) or (),
        new_only=args.new_only,
    )
    with job_engine("refresh", args) as engine:
        report = refresh(engine, request)
    folder = version_folder(args.root.rstrip("/"), report["version"])
    pruned = {"versions pruned": ", ".join(report["pruned"])} if report["pruned"] else {}
    if report["status"] == "unchanged":
        print_summary(f"The inputs and settings are unchanged: {folder} stays current", engine, {**pruned})
    else:
        files = "{total:,} ({read:,} read, {removed:,} removed)".format(**report["files"])
        read: dict[str, object] = {"files": files} if report["files"]["total"] else {}
        columns = column_rows(report) if args.segment else {}
        print_summary(f"Published {folder}", engine, read | statistics_rows(report, folder) | columns | pruned)


def _check_needs(args: argparse.Namespace, switch: str, *names: str) -> None:
    """An option that would do nothing is an error, unless it comes from a config file that serves other jobs too."""
    given = [name for name in names if getattr(args, name)]
    if given and not getattr(args, switch) and not args.config:
        raise InputError(f"--{given[0].replace('_', '-')} needs --{switch}")
