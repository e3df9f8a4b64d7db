"""The options that say what to read."""

import argparse
from dataclasses import fields, replace

from cijie.cli.options import positive_int, positive_number
from cijie.corpus.options import FORMATS, QUOTINGS, ReadOptions
from cijie.corpus.wikitext.variants import VARIANTS
from cijie.errors import InputError
from cijie.files.decoding import canonical_encoding


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument_group("input").add_argument, ReadOptions()
    add("--input", metavar="PATH", nargs="+", action="extend", help="files, folders or globs; Hadoop URIs too")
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
    parser.set_defaults(keep_columns=None)


def read_options(args: argparse.Namespace) -> ReadOptions:
    if args.encoding:
        canonical_encoding(args.encoding)
    if args.no_header and args.header_line:
        raise InputError("--no-header and --header-line exclude each other")
    given = ReadOptions(**{field.name: getattr(args, field.name) for field in fields(ReadOptions)})
    kept = tuple(dict.fromkeys(args.keep_columns or ()))
    return replace(given, header_line=0 if args.no_header else args.header_line, keep_columns=kept)
