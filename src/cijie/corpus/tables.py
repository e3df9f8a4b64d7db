"""A small file of rows, such as a word list or gold, through the readers that a corpus has."""

import ast
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import pyarrow as pa

from cijie.corpus import archives
from cijie.corpus.compression import Allowance
from cijie.corpus.documents import Source
from cijie.corpus.formats import arrow, json_values, parquet
from cijie.corpus.formats.workbook import workbook_sheets
from cijie.corpus.options import ReadOptions
from cijie.corpus.sheets import xls
from cijie.corpus.sheets.sheet import Failed, Unsaved, as_list, stored
from cijie.errors import InputError

log = logging.getLogger(__name__)

Table = list[tuple[str, list[Any]]]  # each row's place, and its cells. Named columns give a first row of their names
_STRING = re.compile(r"""(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")(\s+(?=['"]))?""")
_JIEBA_PAIR = re.compile(r"(?<=[\[ ])pair(?=\()")


def binary_tables(path: str) -> list[Table]:
    """The visible sheets of a workbook, or the table of a Parquet or Arrow file."""
    with open(path, "rb") as file:
        head, allowance = file.read(8), Allowance(path, file.seek(0, 2), ReadOptions().max_expansion)
        source = Source(
            path, path, "xls" if head.startswith(xls.MAGIC) else "xlsx", "", ReadOptions(), allowance=allowance
        )
        if head.startswith(parquet.MAGIC):
            return [_from_arrow([_whole_parquet(file, path)])]
        if head.startswith(arrow.MAGIC):
            return [_from_arrow(list(arrow.arrow_batches(file, source)))]
        if source.format == "xlsx" and archives.archive_format(archives.open_archive(file, path, None), path) == "zip":
            raise InputError(f"{path} is a zip archive: unpack it")
        file.seek(0)
        with stored(workbook_sheets(file, source)) as sheets:
            for sheet in (each for each in sheets if each.is_hidden):
                log.warning("The hidden sheet %s of %s is passed over.", sheet.title, path)
            return [
                [_checked(f"sheet {sheet.title}, row {at + 1}", as_list(cells), path) for at, cells in sheet.rows()]
                for sheet in filter(None, sheets)
            ]


def literal_values(lines: Sequence[str], path: str) -> list[tuple[int, Any]]:
    """The values of a file of JSON, or of what Python prints for lists and dictionaries, each with its line."""
    text = "\n".join(lines)
    try:
        return list(json_values.whole_values([text], Source(path, path, "json", "utf-8", ReadOptions())))
    except InputError:
        for pieces in (list(enumerate(lines, 1)), [(1, text)]):
            with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
                return [(at, _printed_value(each)) for at, each in pieces if each.strip()]
        raise


def _printed_value(text: str) -> Any:
    """numpy prints no commas, and Python would join the strings."""
    parted = _STRING.sub(lambda found: found[0] + "," * bool(found[1]), _JIEBA_PAIR.sub("", text.strip()))
    return ast.literal_eval(parted)


def from_objects(objects: Sequence[tuple[str, dict[str, Any]]]) -> Table:
    names = list(dict.fromkeys(chain.from_iterable(fields for _, fields in objects)))
    return [("the keys", names), *((place, [fields.get(name) for name in names]) for place, fields in objects)]


def _whole_parquet(file: Any, path: str) -> pa.Table:
    import pyarrow.parquet as pq

    try:
        return pq.ParquetFile(file, page_checksum_verification=True).read()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is truncated or damaged Parquet: {' '.join(str(error).split())}") from error


def _from_arrow(batches: list[Any]) -> Table:
    rows: Iterator[dict[str, Any]] = (row for batch in batches for row in batch.to_pylist())
    return from_objects([(f"row {number}", row) for number, row in enumerate(rows, 1)])


def _checked(place: str, cells: list[str], path: str) -> tuple[str, list[str]]:
    if isinstance(first := next(filter(None, cells)), Unsaved | Failed):
        raise InputError(f"{path}, {place}: {first[:40]} is a formula with no value: open and save the workbook")
    return place, ["" if isinstance(cell, Unsaved | Failed) else cell for cell in cells]
