"""Print the commonest words in the statistics, or write them as CSV."""

import argparse

from cijie.cli.method_options import add_stats_argument
from cijie.cli.options import positive_int, require
from cijie.cli.storage import storage_for
from cijie.errors import InputError
from cijie.evaluation.columns import text_table

EXAMPLE = """
cijie words --stats stats --top 20
cijie words --stats stats --stop-words stop.txt --output words.csv
"""
_PRINTED = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_stats_argument(parser)
    add("--top", metavar="N", type=positive_int, help=f"words (default: {_PRINTED}, or all in a file)")
    add("--stop-words", metavar="FILE", action="append", help="words to leave out, one a line; may repeat")
    add("--keep-punctuation", action="store_true", help="list marks too")
    add("--encoding", metavar="NAME", help="of the stop words, where detection is unsure")
    add("--output", metavar="FILE", help="a CSV file, for Excel or pandas")
    add("--overwrite", action="store_true", help="replace that file")


def run(args: argparse.Namespace) -> None:
    from cijie.lexicons.entries import read_stop_words
    from cijie.library.frequencies import as_csv, commonest_words
    from cijie.stats.store import Statistics

    require(args, "stats")
    stop_words: list[str] = []
    with storage_for(args.stats, args.output, *(args.stop_words or ())) as storage:
        if args.output and not args.output.lower().endswith(".csv"):
            raise InputError(f"the table is written as CSV, so {args.output} must end in .csv")
        if args.output and storage.exists(args.output) and not args.overwrite:
            raise InputError(f"{args.output} already exists: pass --overwrite to replace it")
        for path in args.stop_words or ():
            with storage.local_copy(path) as local:
                stop_words += read_stop_words(local, args.encoding)
        top = args.top or (None if args.output else _PRINTED)
        words = commonest_words(Statistics(args.stats, storage), top, stop_words, not args.keep_punctuation)
        if args.output:
            storage.write_whole(args.output, as_csv(words))
            print(f"{len(words):,} words are in {args.output}")
        else:
            print(text_table(words.column_names, (list(map(str, row.values())) for row in words.to_pylist())))
