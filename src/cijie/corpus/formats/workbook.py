"""Workbooks, and tables in HTML. Each sheet is a table, whose cells are read as text."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import IO

from cijie.corpus.columns import NoSuchColumn
from cijie.corpus.documents import BadRecord, Record, Source
from cijie.corpus.formats.header import (
    HEADER_ROWS,
    Header,
    checked_last_row,
    find_header,
    is_no_record,
    lone_name,
    named_header,
    report_header,
    row_record,
)
from cijie.corpus.formats.html import whole_markup
from cijie.corpus.formats.html_tables import html_sheets
from cijie.corpus.options import ReadOptions
from cijie.errors import InputError
from cijie.files.column_names import listed
from cijie.files.sheets.sheet import Content, ErrorCell, Sheet, Unreadable, Unsaved, as_list, stored
from cijie.files.sheets.workbook import workbook_sheets


def read_workbook(file: IO[bytes], source: Source) -> Iterator[Record]:
    return _read_sheets(workbook_sheets(file, source.path, source.expansion_limit), "sheet", source)


def read_html_tables(texts: Iterable[str], source: Source) -> Iterator[Record]:
    if isinstance(markup := whole_markup(texts, source), BadRecord):
        yield markup
        return
    try:
        tables, outside = html_sheets(markup)
    except InputError as error:
        raise InputError(f"{source.path}: {error}") from error
    if not tables or "</table" not in markup.lower().rpartition("<table")[2]:
        raise InputError(f"{source.path} has no whole HTML table: if it is a web page, pass --format html")
    if outside:
        source.pass_over("the text outside its tables")
    yield from _read_sheets(tables, "table", source)


def _read_sheets(contents: Iterable[Content], unit: str, source: Source) -> Iterator[Record]:
    with stored(contents) as sheets:
        tables = _tables(sheets, unit, source)
        _unify_date_lengths(tables)
        for sheet, header in tables.items():
            named = replace(source, name=f"{source.name}/{sheet.title}") if len(tables) > 1 else source
            yield from checked_last_row(_read_table(sheet, header, f"{unit} {sheet.title}", named), named)


def _tables(sheets: list[Sheet], unit: str, source: Source) -> dict[Sheet, Header]:
    """The header of each sheet to read.

    If a sheet names its text column, those that do not are skipped: they are more likely notes than documents.
    """
    tables, failures = dict[Sheet, Header](), []
    for sheet in filter(None, sheets):
        try:
            tables[sheet] = _header(sheet, source.options)
        except NoSuchColumn as error:
            failures.append(f"{source.path}, {unit} {sheet.title}: {error}")
    named = {sheet: header for sheet, header in tables.items() if not (header.is_lone or header.is_guessed)}
    tables = named or {sheet: header for sheet, header in tables.items() if not header.is_lone} or tables
    if failures and not named:
        raise InputError(failures[0])
    guesses = {(tuple(header.names), header.columns.text) for header in tables.values() if header.is_guessed}
    if len(guesses) > len(dict(guesses)):
        found = listed(sorted({names[text] for names, text in guesses}))
        raise InputError(
            f"{source.path}: its sheets differ on which of {found} is the text: name it with --text-column"
        )
    for sheet in (each for each in sheets if each not in tables):
        if sheet or sheet.is_hidden:
            hidden = "hidden " if sheet.is_hidden else ""
            source.pass_over(f"{hidden}{unit} {sheet.title}")
        else:
            source.findings.empty[f"{source.path}, {unit} {sheet.title}"] = None
    return tables


def _header(sheet: Sheet, options: ReadOptions) -> Header:
    first = next(sheet.rows())[0]
    count = max(first + HEADER_ROWS if first < 1000 else first, options.header_line or 0)
    top = dict(takewhile(lambda row: row[0] < count, sheet.rows()))
    width = max((max(cells) + 1 for cells in top.values()), default=0)
    header = find_header({"": [as_list(top.get(at, {}), width) for at in range(count)]}, options)
    # In a header of two rows, a name with nothing under it is a cell merged over both rows.
    tall = [each for each in sheet.merged if each.top <= header.row <= each.bottom < count and each.top < each.bottom]
    last = next((each.bottom for each in tall if each.left == header.columns.text), header.row)
    if tall:
        names = top.get(header.row, {}) | {each.left: top.get(each.top, {}).get(each.left, "") for each in tall}
        with suppress(NoSuchColumn):
            return named_header(last, "", as_list(names | top.get(last, {}), width), options)
    return header


def _unify_date_lengths(tables: dict[Sheet, Header]) -> None:
    """Give date columns of the same name one precision in all sheets, since they become one output column."""
    dated = [
        (sheet, column, header.names[column])
        for sheet, header in tables.items()
        for column in sheet.date_lengths
        if column < len(header.names)
    ]
    longest = {name: sheet.date_lengths[at] for sheet, at, name in sorted(dated, key=lambda d: d[0].date_lengths[d[1]])}
    for sheet, column, name in dated:
        sheet.date_lengths[column] = longest[name]


def _read_table(sheet: Sheet, header: Header, title: str, source: Source) -> Iterator[tuple[list[str], Record]]:
    report_header(header, source)
    used = [at for at in (*header.columns, *header.others.kept.values()) if at is not None]
    if name := lone_name(header):
        source.pass_over(f"{title}, row {header.row + 1} (the header {name!r})")
    has_rows = False
    for index, filled in sheet.filled_rows(len(header.names)):
        cells = as_list(filled, len(header.names))
        place, raw = f"{title}, row {index + 1}", "\t".join(cells)
        if index < header.row:
            source.pass_over(f"{place} (above the header)")
        elif index > header.row and not is_no_record(cells, header):
            fault = next(filter(None, (_fault(cells[at], at, header) for at in used)), None)
            has_rows = True
            record = BadRecord(place, raw, fault) if fault else row_record(cells, index + 1, place, raw, header, source)
            yield cells, record
    if not has_rows:
        source.findings.empty[f"{source.path}, {title}"] = None


def _fault(cell: str, column: int, header: Header) -> str | None:
    is_text = column == header.columns.text
    what = "its text" if is_text else f"its column {header.names[column]!r}"
    if isinstance(cell, Unreadable):
        return f"{what} is a cell that cannot be read ({cell[:40]})"
    if isinstance(cell, Unsaved):
        return f"{what} is a formula with no saved value ({cell[:40]}): open and save the workbook, or make it text"
    return f"its text is Excel's error {cell}" if is_text and isinstance(cell, ErrorCell) else None
