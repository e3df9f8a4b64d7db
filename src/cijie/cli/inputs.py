"""The options that say what to read."""

import argparse
from collections.abc import Callable
from dataclasses import fields, replace

from cijie.cli.options import positive_int, positive_number
from cijie.corpus.options import ALL_COLUMNS, FORMATS, QUOTINGS, ReadOptions
from cijie.corpus.wikitext.variants import VARIANTS
from cijie.errors import InputError
from cijie.files.column_names import places_of
from cijie.files.decoding import canonical_encoding


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument_group("input").add_argument, ReadOptions()
    add("--input", metavar="PATH", nargs="+", action="extend", help="files, folders or globs; Hadoop URIs too")
    add("--input-table", metavar="NAME", help="in place of --input: a table in Spark's catalog")
    add("--where", metavar="SQL", help="which of the table's rows to read, such as \"dt = '2026-12-01'\"")
    add("--format", metavar="NAME", choices=FORMATS, help=f"{', '.join(FORMATS)} (default: detected for each file)")
    add("--encoding", metavar="NAME", help="such as utf-8, utf-16, gbk or big5 (default: detected for each file)")
    add(
        "--text-column",
        metavar="NAME",
        help="the column that holds the text, or a path such as messages.content (default: text)",
    )
    add("--id-column", metavar="NAME", help="the one that identifies a document (default: id, else file and line)")
    add("--header-line", metavar="N", type=positive_int, help="the line of a table's header (default: detected)")
    add("--no-header", action="store_true", help="tables have no header, and their columns are named 1, 2, ...")
    add("--skip-last-row", action="store_true", help="of each CSV file or sheet, as when it holds totals")
    add(
        "--quoting",
        choices=QUOTINGS,
        help='a table writes a quotation mark as "", as \\", or as it is and never quotes (default: detected)',
    )
    add(
        "--variant",
        metavar="NAME",
        choices=VARIANTS,
        default=usual.variant,
        help=f"which of a Wikipedia page's wordings to take: {', '.join(VARIANTS)} (default: %(default)s)",
    )
    add(
        "--on-bad-record",
        choices=("fail", "skip"),
        default=usual.on_bad_record,
        help="skip saves such records in the output's _bad_records (default: %(default)s)",
    )
    add("--dedupe", action=argparse.BooleanOptionalAction, default=usual.dedupe, help="drop repeats of the same text")
    add_unwrap_argument(add)
    add(
        "--max-document-mb",
        metavar="MB",
        type=positive_number,
        default=usual.max_document_mb,
        help="a longer document is a bad record (default: %(default)s)",
    )
    add(
        "--max-expansion",
        metavar="TIMES",
        type=positive_number,
        default=usual.max_expansion,
        help="how many times its size a compressed file may unpack to, beyond 512 MB (default: %(default)s)",
    )
    parser.set_defaults(keep_columns=None, group_column=None)


def add_unwrap_argument(add: Callable[..., object]) -> None:
    add(
        "--unwrap",
        action="store_true",
        help="read through spaces and line ends inside words, as from PDFs; plain text is then read by paragraphs",
    )


def read_options(args: argparse.Namespace) -> ReadOptions:
    if bool(args.input) == bool(args.input_table):
        raise InputError("give --input or --input-table, not both" if args.input else "--input must be given")
    if args.where is not None and not args.where.strip():
        raise InputError("--where is empty, perhaps from a variable that is not set")
    if args.input_table and (args.format or args.header_line or args.no_header or args.quoting):
        raise InputError("--format, --header-line, --no-header and --quoting are for files, not for --input-table")
    if args.input_table and args.skip_last_row:
        raise InputError("--skip-last-row is for files: a table's rows have no order")
    if args.group_column == ALL_COLUMNS:
        raise InputError(f"the documents cannot be divided by a column that is named {ALL_COLUMNS}: rename it")
    if args.encoding:
        canonical_encoding(args.encoding)
    if args.no_header and args.header_line:
        raise InputError("--no-header and --header-line exclude each other")
    given = ReadOptions(**{field.name: getattr(args, field.name) for field in fields(ReadOptions)})
    kept = tuple(dict.fromkeys(args.keep_columns or ()))
    if args.group_column:
        kept = (*(name for name in kept if not places_of([name], args.group_column)), args.group_column)
    return replace(given, header_line=0 if args.no_header else args.header_line, keep_columns=kept)
