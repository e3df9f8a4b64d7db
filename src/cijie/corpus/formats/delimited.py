"""CSV and TSV, as spreadsheets and scripts write them."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from cijie.corpus.columns import NoSuchColumn
from cijie.corpus.documents import BadRecord, Record, Source, too_long
from cijie.corpus.formats.header import (
    HEADER_ROWS,
    Header,
    checked_last_row,
    find_header,
    is_no_record,
    is_table,
    lone_name,
    report_header,
    row_record,
)
from cijie.corpus.options import ReadOptions
from cijie.corpus.prose import longest_column
from cijie.errors import InputError
from cijie.files.delimited import Dialect, split_rows
from cijie.files.lines import Overlong, split_on

_DELIMITERS = {"csv": ",;\t|", "tsv": "\t,;|"}
_MOSTLY = 0.9  # the share of lines that must be alike for plain text to look like a table
_SAMPLED_CHARACTERS = 1 << 16  # of each line, when looking for the header
_TALLEST_ROW = 10  # the most lines that one row may span, when looking for the header


def header_of(lines: Sequence[str], kind: str, options: ReadOptions) -> Header:
    top = lines[: top_lines(options)]
    return find_header({each: top_rows(top, each, options) for each in _DELIMITERS[kind]}, options)


def top_lines(options: ReadOptions) -> int:
    return HEADER_ROWS + _TALLEST_ROW + (options.header_line or 0)


def table_format(lines: Sequence[str], options: ReadOptions) -> str | None:
    """Whether a file without a known suffix is a table: "csv" or "tsv" if so, else None."""
    top = lines[: top_lines(options)]
    for delimiter in filter("".join(top).__contains__, "\t,;|"):
        has_header_option = options.header_line is not None
        if has_header_option or is_table(top_rows(top, delimiter, options), options):
            return "tsv" if delimiter == "\t" else "csv"
    return None


def top_rows(lines: Sequence[str], delimiter: str, options: ReadOptions) -> list[list[str]]:
    """Parse one row for each line. A row that spans lines stands at its first, and the others give empty rows."""
    rows: list[list[str]] = []
    while len(rows) < len(lines):
        own = [line[:_SAMPLED_CHARACTERS] + "\n" for line in lines[len(rows) : len(rows) + _TALLEST_ROW]]
        reader = csv.reader(own[: 1 if options.quoting == "none" else None], **_csv_options(delimiter), strict=True)
        try:
            rows += [next(reader)] + [[]] * (reader.line_num - 1)
        except csv.Error:
            rows.append(next(csv.reader([own[0][:-1]], **_csv_options(delimiter)), []))
    return rows


def read_delimited(texts: Iterable[str], source: Source) -> Iterator[Record]:
    options = source.options
    lines = split_on(texts, "\n", options.record_bytes)
    top = list(islice(lines, top_lines(options)))
    if not any(map(str.strip, top)) and len(top) < top_lines(options):
        return
    try:
        header = header_of(top, source.format, options)
    except NoSuchColumn as error:
        raise InputError(f"{source.path}: {error}") from error
    report_header(header, source)
    for number, line in enumerate(top[: max(header.row, 0)], 1):
        if line.strip(f'{header.delimiter}" ') and not line.startswith("sep="):
            source.pass_over(f"line {number} (above the header)")
    if name := lone_name(header):
        source.pass_over(f"line {header.row + 1} (the header {name!r})")
    first = top[max(header.row, 0)]
    body = header.row + 1 + "".join(header.names).count("\n")
    is_padded = 0 < first.count(header.delimiter) == first.count(f"{header.delimiter} ")
    dialect = Dialect(header.delimiter, len(header.names), is_padded, options.quoting, options.record_bytes)

    def rows() -> Iterator[tuple[Sequence[str], Record]]:
        for number, raw, fields in split_rows(chain(top[body:], lines), body + 1, dialect):
            if isinstance(raw, Overlong):
                yield (), too_long(number, raw, source)
            elif isinstance(fields, str):
                yield (), BadRecord(number, raw, fields)
            elif not is_no_record(fields, header):
                yield fields, row_record(fields, number, number, raw, header, source)

    yield from checked_last_row(rows(), source)


def labelled_lines(lines: Sequence[str]) -> str | None:
    """A warning, if the first lines of plain text are each a text and a label with a tab between them."""
    rows = [line.rstrip().split("\t") for line in lines if line.strip()]
    width = len(rows[0]) if rows else 0
    even = [row for row in rows if len(row) == width and all(row)]
    if width < 2 or len(even) < max(2, _MOSTLY * len(rows)):
        return None
    text = longest_column(width, even)
    others = [column for at, column in enumerate(zip(*even, strict=True)) if at != text]
    if not any(len(set(own)) < len(own) or all(map(str.isascii, own)) or max(map(len, own)) < 5 for own in others):
        return None
    return (
        f"its lines look like a text and a label with a tab between, and {others[0][0][:20]!r} is read as text "
        f"too. To read the text alone, pass --no-header --text-column {text + 1}; to read both, --format text"
    )


def _csv_options(delimiter: str) -> dict[str, Any]:
    return {"delimiter": delimiter, "skipinitialspace": True}
