"""CSV and TSV, as spreadsheets and scripts write them."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from cijie.corpus.columns import Columns, NoSuchColumn, choose_columns
from cijie.corpus.decoding import split_on
from cijie.corpus.documents import BadRecord, Document, Record, Source
from cijie.corpus.options import ReadOptions
from cijie.errors import InputError

HEADER_LINES = 20  # a title and notes may stand above the header
_DELIMITERS = {"csv": ",;\t|", "tsv": "\t,;|"}


class Header(NamedTuple):
    line: int  # counted from 0
    delimiter: str
    width: int
    columns: Columns
    is_padded: bool  # with a space after each delimiter


def find_header(lines: Sequence[str], kind: str, options: ReadOptions) -> Header:
    """The first line that names the text column. A lone name above a wider header is a title."""
    headers, failures = [], []
    for number, line in enumerate(lines[:HEADER_LINES]):
        for delimiter in _DELIMITERS[kind]:
            with suppress(csv.Error):
                names = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                is_padded = 0 < line.count(delimiter) == line.count(f"{delimiter} ")
                try:
                    headers.append(Header(number, delimiter, len(names), choose_columns(names, options), is_padded))
                except NoSuchColumn as error:
                    failures.append((-sum(0 < len(name) <= 40 for name in names), number, str(error)))
    if not headers:
        raise NoSuchColumn(min(failures)[2] if failures else "it has no header")
    return min(headers, key=lambda header: (header.width == 1, header.line))


def read_delimited(texts: Iterable[str], source: Source) -> Iterator[Record]:
    lines = split_on(texts, "\n")
    top = list(islice(lines, HEADER_LINES))
    if not "".join(top).strip() and len(top) < HEADER_LINES:
        return
    try:
        header = find_header(top, source.format, source.options)
    except NoSuchColumn as error:
        raise InputError(f"{source.path}: {error}") from error
    for number, raw, fields in _rows(chain(top[header.line + 1 :], lines), header):
        if isinstance(fields, str):
            yield BadRecord(number, raw, fields)
        elif raw == top[header.line] or not any(field.strip() for field in fields):
            continue  # an empty row, or the header again where files were joined
        elif len(fields) < header.width or any(fields[header.width :]):
            yield BadRecord(number, raw, f"it has {len(fields)} fields, and the header has {header.width}")
        else:
            text, identifier, title = ("" if place is None else fields[place] for place in header.columns)
            yield Document(number, raw, identifier.strip() or source.generated_id(number), title or None, text)


def _rows(lines: Iterator[str], header: Header) -> Iterator[tuple[int, str, list[str] | str]]:
    """Each row's line number, its source, and its fields or what is wrong with it."""
    csv.field_size_limit(2**31 - 1)
    consumed: list[str] = []

    def recorded() -> Iterator[str]:
        for line in lines:
            consumed.append(line)
            yield line + "\n"

    reader, number = (
        csv.reader(recorded(), delimiter=header.delimiter, skipinitialspace=header.is_padded, strict=True),
        header.line + 2,
    )
    while True:
        try:
            fields = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            fields, problem = None, f"its quotes do not pair up ({error})"
        if len(consumed) > 1 and header.delimiter == "\t" and header.width > 1 and _are_rows(consumed, header):
            fields = None  # two stray quotes, not one quoted field
        if fields is not None:
            yield number, "\n".join(consumed), fields
        elif header.delimiter == "\t":  # many TSV writers never quote, so a quotation mark may be just text
            yield from ((at, line, line.split("\t")) for at, line in enumerate(consumed, number))
        else:
            yield number, "\n".join(consumed), problem
        number += len(consumed)
        consumed.clear()


def _are_rows(lines: list[str], header: Header) -> bool:
    return all(line.count("\t") == header.width - 1 for line in lines if line)
