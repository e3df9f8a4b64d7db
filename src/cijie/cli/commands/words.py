"""Count a corpus's words: the commonest, those that set each group apart, or those that rose each day."""

import argparse
import logging
import posixpath
import zoneinfo
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

from cijie.cli.commands.build_stats import add_counting_arguments
from cijie.cli.commands.segment import add_learning_arguments, cut_request, split_names
from cijie.cli.engines import add_engine_arguments, job_engine
from cijie.cli.inputs import add_input_arguments
from cijie.cli.jobs import add_scratch_argument, print_summary, reading_rows
from cijie.cli.method_options import add_method_arguments
from cijie.cli.options import positive_int
from cijie.cli.storage import storage_for
from cijie.errors import InputError
from cijie.evaluation.columns import text_table
from cijie.storage.filesystem import FileSystem

if TYPE_CHECKING:
    import pyarrow as pa

    from cijie.pipelines.word_counting import WordsRequest

log = logging.getLogger(__name__)

EXAMPLE = """
cijie words --input reviews.csv --by rating --html words.html
cijie words --input segmented --by dt --rising --output rising.csv
cijie words --stats stats --top 20
"""
_PRINTED, _PRINTED_OF_A_GROUP = 50, 10
_NEED_INPUT = (
    *("group_column", "rising", "only_tags", "html", "all"),
    *("learn", "lexicon", "model", "method", "set", "unwrap", "names", "join_names", "tagger"),
)
_ONLY_FOR_WORDS = {"only_tags", "html", "rising", "group_column"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_learning_arguments(parser)
    add = parser.add_argument_group("words").add_argument
    add(
        "--by",
        dest="group_column",
        metavar="COLUMN",
        help="say what sets each of its values apart; a time gives its day",
    )
    add("--rising", action="store_true", help="compare each group with those before it, not with all the others")
    add("--time-zone", metavar="NAME", help="of those days, such as Asia/Shanghai (default: the column's own, or UTC)")
    add(
        "--top",
        metavar="N",
        type=positive_int,
        help=f"words (default: {_PRINTED}, {_PRINTED_OF_A_GROUP} for each group, or all in a file)",
    )
    add(
        "--only-tags",
        metavar="A,B",
        type=split_names,
        action="extend",
        help="count only tokens with these tags, such as n,nr",
    )
    add("--names", action="store_true", help="count whole names in place of words; --only-tags nt keeps one kind")
    add("--stop-words", metavar="FILE", action="append", help="more words to leave out, one a line; may repeat")
    add("--all", action="store_true", help="list marks, numbers, single characters and function words too")
    add("--keep-punctuation", action="store_true", help="with --stats alone: list marks too")
    add = parser.add_argument_group("output").add_argument
    add("--output", metavar="FILE.csv|DIR", help="CSV for Excel, or a folder of Parquet")
    add("--html", metavar="FILE", help="a page with a word cloud, charts and example sentences")
    add("--overwrite", action="store_true", help="replace those")
    add_scratch_argument(parser)
    add_engine_arguments(parser)
    add_method_arguments(parser)
    add_counting_arguments(parser, "counting, with --learn")


def run(args: argparse.Namespace) -> None:
    # In a config file that several commands share, the input is for the others, unless an option needs it.
    configured: set[str] = getattr(args, "configured", set())
    needing = [name for name in _NEED_INPUT if getattr(args, name) and name not in configured - _ONLY_FOR_WORDS]
    is_for_others = not (needing or configured.isdisjoint({"input", "input_table"}))
    if (args.input or args.input_table) and not (args.stats and is_for_others):
        _count(args)
    elif args.stats:
        if flags := [name for name in needing if name not in configured]:
            raise InputError(f"--{flags[0].replace('group_column', 'by').replace('_', '-')} needs --input")
        _from_statistics(args)
    else:
        raise InputError("--input or --stats must be given")


def _from_statistics(args: argparse.Namespace) -> None:
    from cijie.analysis.frequencies import as_csv, commonest_words
    from cijie.stats.store import Statistics

    with storage_for(args.stats, args.output, *(args.stop_words or ())) as storage:
        if args.output and not _is_csv(args.output):
            raise InputError(f"the table is written as CSV, so {args.output} must end in .csv")
        _check_free(storage, args.output, args.overwrite)
        top = args.top or (None if args.output else _PRINTED)
        words = commonest_words(
            Statistics(args.stats, storage), top, _stop_words(args, storage), not args.keep_punctuation
        )
        if args.output:
            storage.write_whole(args.output, as_csv(words))
            print(f"{len(words):,} words are in {args.output}")
        else:
            print(_printed(words))


def _count(args: argparse.Namespace) -> None:
    from cijie.analysis.frequencies import as_csv
    from cijie.pipelines.word_counting import count_words
    from cijie.publishing.outputs import first_within, publishing, temporary_draft
    from cijie.publishing.word_counts import FORMAT_VERSION, PART, WORD_COUNTS
    from cijie.stats.counting.writing import parquet_bytes
    from cijie.storage.manifest import new_manifest

    request = _request(args)
    if args.names:
        log.info("Names are counted, in place of words.")
    with job_engine("words", args) as engine, ExitStack() as outputs:
        files, is_folder = engine.files, args.output and not args.output.lower().endswith((".csv", ".parquet"))
        _check_files(args, files, [args.html] if is_folder else [args.html, args.output])
        request = replace(request, selection=request.selection._replace(stop_words=_stop_words(args, files)))
        if is_folder:
            if args.html and first_within(files, args.output, [args.html]):
                raise InputError(f"{args.html} is inside --output, which holds only the counts: put it elsewhere")
            inputs = [*request.cut.inputs, *filter(None, [args.stats])]
            draft = outputs.enter_context(publishing(files, args.output, WORD_COUNTS, args.overwrite, inputs))
        else:
            draft = outputs.enter_context(temporary_draft(files, args.scratch or engine.temporary_folder()))
        counts, page, reading = count_words(engine, request, draft)
        facts = (reading or {}) | {"documents": sum(counts.documents)}
        printed = _PRINTED_OF_A_GROUP if args.group_column else _PRINTED
        table = counts.table(args.top or (None if args.output else printed))
        if is_folder:
            files.write(f"{draft.folder}/{PART}", parquet_bytes(table))
            draft.manifest = new_manifest(WORD_COUNTS.kind, FORMAT_VERSION, columns=table.column_names, **facts)
        elif args.output:
            files.write_whole(args.output, as_csv(table) if _is_csv(args.output) else parquet_bytes(table))
        if page:
            files.write_whole(args.html, page.encode())
    if args.group_column and len(counts.labels) == 1:
        log.warning("All the documents have one value of %s, so there is nothing to compare.", args.group_column)
    rows = (
        reading_rows(facts, args.output if is_folder else draft.folder)
        if reading
        else {"documents": facts["documents"]}
    )
    if places := [each for each in (args.output, args.html) if each]:
        rows |= {"groups": len(counts.labels)} if args.group_column else {}
        rows |= {"rows": len(table)} if args.output else {}
        print_summary(f"The words are in {' and '.join(places)}", engine, rows)
    else:
        for label, value in rows.items():
            log.info("%s: %s", label, f"{value:,}" if isinstance(value, int) else value)
        print(_printed(table))


def _request(args: argparse.Namespace) -> "WordsRequest":
    from cijie.analysis.word_counts import Selection
    from cijie.pipelines.word_counting import WordsRequest
    from cijie.tagging.tags import KINDS, TAGS

    if args.rising and not args.group_column:
        raise InputError("--rising needs --by, with a column of days or times")
    if args.keep_punctuation:
        raise InputError("--keep-punctuation is for --stats alone: with --input, pass --all")
    if args.time_zone and args.time_zone not in zoneinfo.available_timezones():
        raise InputError(f"there is no time zone {args.time_zone!r}: name one such as Asia/Shanghai")
    only_tags = tuple(args.only_tags or ())
    if unknown := [tag for tag in only_tags if tag not in TAGS]:
        log.warning("Only a lexicon can give the tag %s. The tagger's are %s.", unknown[0], " ".join(TAGS))
    if args.names and (other := [tag for tag in only_tags if tag not in KINDS]):
        raise InputError(f"no name has the tag {other[0]}: with --names, --only-tags takes {', '.join(KINDS)}")
    cut = cut_request(args)
    cut = replace(cut, recipe=replace(cut.recipe, stop_lists=()))  # they are left out of the table, not of the cut
    names = (
        [args.input_table]
        if args.input_table
        else [posixpath.basename(path.rstrip("/")) or path for path in args.input]
    )
    title = ", ".join(names[:3]) + (" …" if len(names) > 3 else "")
    selection = Selection(args.all, only_tags or (KINDS if args.names else ()))
    return WordsRequest(cut, selection, args.rising, args.time_zone, title if args.html else None, args.names)


def _check_files(args: argparse.Namespace, files: FileSystem, outputs: list[str | None]) -> None:
    from cijie.analysis.page import PAGE_MARK
    from cijie.pipelines.reading.plan import is_own
    from cijie.publishing.outputs import first_within

    inputs = [*(args.input or ()), *(args.stop_words or ()), *(args.lexicon or ())]
    inputs += [each.path for given in args.input or () if not files.exists(given) for each in files.glob(given)]
    for path in filter(None, outputs):
        if files.exists(path) and any(first_within(files, each, [path]) for each in inputs) and not is_own(files, path):
            raise InputError(f"{path} is an input: choose another name for the output")
        _check_free(files, path, args.overwrite)
    if args.html and files.exists(args.html) and PAGE_MARK.encode() not in files.read(args.html, 0, 200):
        raise InputError(f"{args.html} is not a page from `cijie words`, so --overwrite leaves it alone")


def _check_free(files: FileSystem, path: str | None, overwrite: bool) -> None:
    if path and files.exists(path) and not overwrite:
        raise InputError(f"{path} already exists: pass --overwrite to replace it")


def _is_csv(path: str) -> bool:
    return path.lower().endswith(".csv")


def _stop_words(args: argparse.Namespace, files: FileSystem) -> list[str]:
    from cijie.lexicons.entries import read_stop_words

    words = []
    for path in args.stop_words or ():
        with files.local_copy(path) as local:
            words += read_stop_words(local, args.lexicon_encoding or args.encoding)
    return words


def _printed(table: "pa.Table") -> str:
    def cell(value: object) -> str:
        return "" if value is None else f"{value:.1f}" if isinstance(value, float) else str(value)

    rows = (list(map(cell, row.values())) for row in table.to_pylist())
    return text_table(table.column_names, rows, left=table.column_names.index("word") + 1)
