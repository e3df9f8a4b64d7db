"""Excel's binary .xls."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cijie.errors import InputError
from cijie.files.sheets.number_formats import BUILT_IN, shown
from cijie.files.sheets.sheet import Cell, Content, ErrorCell, Merged, Row, Unreadable, Unsaved

MAGIC = b"\xd0\xcf\x11\xe0"
_FIRST_OWN_FORMAT = 164  # lower ids are built-in number formats
_BY_XLWT = b"None" + b" " * 100  # what xlwt writes in place of an author
_TEXT, _NUMBER, _DATE, _BOOLEAN, _ERROR = range(1, 6)  # xlrd's kinds of cell


def xls_sheets(content: bytes, path: str) -> Iterator[Content]:
    import xlrd

    with _damage(path):
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
    keys = [style.format_key for style in book.xf_list]
    own = {key: each.format_str for key, each in book.format_map.items() if key >= _FIRST_OWN_FORMAT}
    codes = dict(enumerate(own.get(key) or BUILT_IN.get(key, "") for key in keys))

    def value(cell: Any) -> Cell:
        if cell.ctype in (_NUMBER, _DATE):
            try:
                return shown(repr(cell.value).removesuffix(".0"), codes.get(cell.xf_index, ""), bool(book.datemode))
            except (ArithmeticError, ValueError):  # it matters only if its column is used
                return Unreadable(cell.value)
        if cell.ctype == _ERROR:
            return ErrorCell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == _TEXT and not cell.value and _BY_XLWT in content[:2048]:
            return Unsaved("=")  # xlwt saves an empty text for every formula
        return str(bool(cell.value)).upper() if cell.ctype == _BOOLEAN else re.sub(r"\r\n?", "\n", cell.value)

    def rows(sheet: Any) -> Iterator[Row]:
        for number, cells in enumerate(sheet.get_rows()):
            yield number, {column: own for column, own in enumerate(map(value, cells)) if own}

    for at in range(book.nsheets):
        with _damage(path):
            sheet = book.sheet_by_index(at)
        merged = [Merged(top, left, below - 1, after - 1) for top, below, left, after in sheet.merged_cells]
        yield Content(sheet.name, rows(sheet), merged, bool(sheet.visibility))
        book.unload_sheet(at)


@contextmanager
def _damage(path: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # xlrd fails in many ways on what it does not expect
        if re.search("Can't find workbook|encrypted", str(error)):
            raise InputError(f"{path} has a password, or is an Office file but no workbook: save it anew") from error
        raise InputError(f"{path} is a truncated or damaged workbook ({str(error)[:200]})") from error
