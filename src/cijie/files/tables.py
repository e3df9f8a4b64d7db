"""Reading a small file of rows, such as a word list or gold, with the same readers as a corpus."""

import ast
import logging
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import pyarrow as pa

from cijie.errors import InputError
from cijie.files import archives, arrow
from cijie.files.compression import MAX_EXPANSION, ExpansionLimit
from cijie.files.delimited import Dialect, split_rows
from cijie.files.json_text import whole_values
from cijie.files.sheets.sheet import ErrorCell, Sheet, Unsaved, as_list, stored
from cijie.files.sheets.workbook import workbook_sheets

log = logging.getLogger(__name__)

_STRING = re.compile(r"""(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")(\s+(?=['"]))?""")
_LITERAL = re.compile(
    r"""\s*(?:[\[{(]\s*|pair(?=\())+u?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')\s*(?:[,:\]})]|['"].*\])|\s*\[\s*\]\s*$"""
)
_JIEBA_PAIR = re.compile(r"(?<=[\[ ])pair(?=\()")


class Place(NamedTuple):
    """Where a row stands in its file."""

    number: int  # of its line, row or item
    description: str  # for messages, such as "sheet Words, row 3"


class Table(NamedTuple):
    rows: list[tuple[Place, list[Any]]]
    names: list[str] | None = None  # of the columns, if the format keeps them apart from the rows, as JSON does


def numbered(unit: str, number: int) -> Place:
    return Place(number, f"{unit} {number}")


def binary_tables(path: str) -> list[Table]:
    """The visible sheets of a workbook, or the table of a Parquet or Arrow file."""
    with open(path, "rb") as file:
        head = file.read(8)
        expansion_limit = ExpansionLimit(path, file.seek(0, 2), MAX_EXPANSION)
        if head.startswith(arrow.PARQUET_MAGIC):
            return [_from_arrow([_whole_parquet(file, path)])]
        if head.startswith(arrow.MAGIC):
            return [_from_arrow(list(arrow.arrow_batches(file, path, expansion_limit)))]
        if (
            head.startswith(archives.MAGIC)
            and archives.archive_format(archives.open_archive(file, path, None), path) == "zip"
        ):
            raise InputError(f"{path} is a zip archive: unpack it")
        with stored(workbook_sheets(file, path, expansion_limit)) as sheets:
            for sheet in (each for each in sheets if each.is_hidden):
                log.warning("The hidden sheet %s of %s is passed over.", sheet.title, path)
            return [_from_sheet(sheet, path) for sheet in sheets if sheet]


def delimited_tables(lines: Sequence[str], name: str, tries_all: bool = False) -> Iterator[tuple[str, Table]]:
    """The rows that are not blank, by each delimiter that the first line has, or by each of all three.

    A reading whose quotation marks do not pair up is left out. With tabs, only a .tsv file has quoted cells.
    """
    first, suffix = next(filter(None, lines), ""), name.lower()[-4:]
    for delimiter in (each for each in "\t,;" if tries_all or each in first or (each, suffix) == (",", ".csv")):
        quoting = "none" if delimiter == "\t" and suffix != ".tsv" else "double"
        rows: list[Any] = list(split_rows(iter(lines), 1, Dialect(delimiter, 0, False, quoting, sys.maxsize)))
        if not any(isinstance(cells, str) for *_, cells in rows):
            yield delimiter, Table([(numbered("line", at), cells) for at, _, cells in rows if "".join(cells).strip()])


def is_literal(lines: Sequence[str]) -> bool:
    """Whether lines begin as JSON or a printed Python value that holds strings does: ["词", or {'词': or [("词",."""
    return bool(_LITERAL.match("\n".join(lines[:20])))


def parsed_cell(cell: Any) -> Any:
    """The list in a cell such as "['我们', '在']", which is how pandas writes one. Any other cell is unchanged."""
    if isinstance(cell, str) and is_literal([cell]) and cell.rstrip().endswith("]"):
        with suppress(InputError):
            return literal_values([cell], "")[0][1]
    return cell


def literal_values(lines: Sequence[str], path: str) -> list[tuple[int, Any]]:
    """The values of a file of JSON, or of what Python prints for lists and dictionaries, each with its line."""
    text = "\n".join(lines)
    try:
        return list(whole_values([text], path))
    except InputError:
        for candidates in (list(enumerate(lines, 1)), [(1, text)]):
            with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
                return [(at, _printed_value(each)) for at, each in candidates if each.strip()]
        raise


def _printed_value(text: str) -> Any:
    """Parse a printed Python value. Commas are added between strings: numpy prints none, and Python would join them."""
    with_commas = _STRING.sub(lambda found: found[0] + ("," if found[1] else ""), _JIEBA_PAIR.sub("", text.strip()))
    return ast.literal_eval(with_commas)


def from_objects(objects: Sequence[tuple[Place, dict[str, Any]]]) -> Table:
    names = list(dict.fromkeys(chain.from_iterable(fields for _, fields in objects)))
    return Table([(place, [fields.get(name) for name in names]) for place, fields in objects], names)


def _whole_parquet(file: Any, path: str) -> pa.Table:
    import pyarrow.parquet as pq

    try:
        return pq.ParquetFile(file, page_checksum_verification=True).read()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is truncated or damaged Parquet: {' '.join(str(error).split())}") from error


def _from_arrow(batches: list[Any]) -> Table:
    rows: Iterator[dict[str, Any]] = (row for batch in batches for row in batch.to_pylist())
    return from_objects([(numbered("row", number), row) for number, row in enumerate(rows, 1)])


def _from_sheet(sheet: Sheet, path: str) -> Table:
    rows = []
    for at, filled in sheet.rows():
        place, cells = Place(at + 1, f"sheet {sheet.title}, row {at + 1}"), as_list(filled)
        first = next(filter(None, cells))
        if isinstance(first, Unsaved | ErrorCell):
            cause = f"{first[:40]} is a formula with no value: open and save the workbook"
            raise InputError(f"{path}, {place.description}: {cause}")
        rows.append((place, ["" if isinstance(cell, Unsaved | ErrorCell) else cell for cell in cells]))
    return Table(rows)
