"""The rows of CSV and TSV, whose writers disagree on what a quotation mark means."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from cijie.files.lines import Overlong, start_of

_LOOK_AHEAD_CHARACTERS = 1 << 18  # read ahead to decide between doubled quotes and backslash escapes
_ESCAPE = re.compile(r'\\(["\\])')
_INCHES = re.compile(r'(?<![\d.])\d{1,2}(?:\.\d)?"$')  # such as 15.6", whose quotation mark means inches
_LABEL = re.compile(r"[^。！？，]{0,40}")  # a short cell without sentence punctuation
_EITHER = "pass --quoting double if it is one quoted field, or --quoting none if they are rows"


class Dialect(NamedTuple):
    delimiter: str
    width: int  # the number of columns
    is_padded: bool  # with a space after each delimiter
    quoting: str | None  # None: detect it from the rows
    most_characters: int  # the longest row allowed


class Row(NamedTuple):
    line: int
    raw: str
    fields: list[str] | str  # or an error message


def split_rows(lines: Iterator[str], number: int, dialect: Dialect) -> Iterator[tuple[int, str, list[str] | str]]:
    """The rows, each with the fields of Row. `number` is the number of the first line."""
    csv.field_size_limit(2**31 - 1)
    feed = _Feed(lines)
    quoting, settled_until = dialect.quoting, number
    rows = _parsed(feed, dialect, quoting)
    while found := next(rows, None):
        consumed, fields = found
        raw = "\n".join(consumed)
        if isinstance(fields, Overlong):
            yield Row(number, fields, [])
        elif quoting or '"' not in raw:
            yield number, raw, fields
        elif number >= settled_until and _ESCAPE.search(raw):
            ahead = feed.look_ahead(consumed)
            if _count_malformed(ahead, dialect, "backslash") < _count_malformed(ahead, dialect, "double"):
                quoting = "backslash"
            rows, settled_until = _parsed(feed, dialect, quoting), number + len(ahead)
            continue
        else:
            yield from _judged(Row(number, raw, fields), consumed, dialect)
        number += len(consumed)


class _Feed:
    """An iterator over lines that supports putting lines back and looking ahead."""

    def __init__(self, lines: Iterator[str]) -> None:
        self._lines, self._ahead = lines, deque[str]()

    def __iter__(self) -> Iterator[str]:
        while (line := self._ahead.popleft() if self._ahead else next(self._lines, None)) is not None:
            yield line

    def look_ahead(self, consumed: list[str]) -> list[str]:
        """Put `consumed` back, read further ahead, and return all the buffered lines."""
        self._ahead.extendleft(reversed(consumed))
        size = 0
        while size < _LOOK_AHEAD_CHARACTERS and (line := next(self._lines, None)) is not None:
            self._ahead.append(line)
            size += len(line) + 1
        return list(self._ahead)


class _TooLong(Exception):
    pass


def _parsed(lines: Iterable[str], dialect: Dialect, quoting: str | None) -> Iterator[tuple[list[str], list[str] | str]]:
    """For each row, its lines, and its fields or an error message."""
    consumed: list[str] = []
    size, lines = 0, iter(lines)

    def recorded() -> Iterator[str]:
        nonlocal size
        for line in lines:
            consumed.append(line)
            size += len(line) + 1
            if size > dialect.most_characters or isinstance(line, Overlong):
                raise _TooLong
            yield (_with_doubled_quotes(line, len(consumed) > 1, dialect) if quoting == "backslash" else line) + "\n"

    def new_reader() -> Iterator[list[str]]:
        marks: Any = csv.QUOTE_NONE if quoting == "none" else csv.QUOTE_MINIMAL
        return csv.reader(
            recorded(), delimiter=dialect.delimiter, skipinitialspace=dialect.is_padded, strict=True, quoting=marks
        )

    reader = new_reader()
    while True:
        fields: list[str] | str
        try:
            fields = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            fields = f"its quotes do not pair up ({error}); if they are just text, pass --quoting none"
        except _TooLong:
            fields, reader = Overlong(start_of(line + "\n" for line in consumed)), new_reader()
        yield consumed, fields
        consumed, size = [], 0


def _with_doubled_quotes(line: str, is_inside: bool, dialect: Dialect) -> str:
    """Rewrite a line's backslash escapes, as Spark writes them, to standard CSV, which doubles a quotation mark.

    `is_inside` says that the line starts inside a quoted field. Outside quotes a backslash is just text.
    """
    if "\\" not in line:
        return line
    start = re.escape(dialect.delimiter) + (" " if dialect.is_padded else "")
    quoted = re.compile(rf'(?:^|(?<={start}))"(?:[^"\\]++|\\.?)*+"?')
    reopened = '"' + line if is_inside else line
    standard = quoted.sub(
        lambda field: _ESCAPE.sub(lambda escape: '""' if escape[1] == '"' else "\\", field[0]), reopened
    )
    return standard[1:] if is_inside else standard


def _count_malformed(lines: list[str], dialect: Dialect, quoting: str) -> int:
    """The number of malformed rows under a quoting. A last row that is cut short fails under either quoting."""
    return sum(
        isinstance(fields, str) or len(fields) not in (0, dialect.width)
        for _, fields in _parsed(lines, dialect, quoting)
    )


def _judged(row: Row, lines: list[str], dialect: Dialect) -> Iterator[Row]:
    """The row as parsed, or split into its lines, or with an error if it is ambiguous.

    Two stray quotation marks look like one quoted field, and would merge the rows between them.
    """
    cells = [line.split(dialect.delimiter) for line in lines if line]
    are_rows = len(cells) > 1 and all(len(each) == dialect.width for each in cells)
    if dialect.delimiter == "\t" and (isinstance(row.fields, str) or (are_rows and dialect.width > 1)):
        # Many TSV writers never quote, so take each line as a row.
        yield from (Row(at, line, line.split("\t")) for at, line in enumerate(lines, row.line))
    elif are_rows and not isinstance(row.fields, str) and '""' not in row.raw and _may_be_rows(cells, dialect):
        yield row._replace(
            fields=f"a quotation mark joins it to the lines up to {row.line + len(lines) - 1}: {_EITHER}"
        )
    else:
        yield row


def _may_be_rows(cells: list[list[str]], dialect: Dialect) -> bool:
    """Whether the lines of one multi-line row could each be a row of its own."""
    if dialect.width == 1:
        return dialect.delimiter == "\t" or bool(_INCHES.search(cells[-1][0][-20:]))
    unquoted = [column for column in zip(*cells, strict=True) if not any('"' in cell for cell in column)]
    return len(unquoted) == dialect.width - 1 and all(len(set(map(_shape, column)) - {""}) <= 1 for column in unquoted)


def _shape(cell: str) -> str:
    if not cell:
        return ""
    if cell.isdecimal():
        return "number"
    if cell.isascii():
        return "code"
    return "label" if _LABEL.fullmatch(cell) else cell
