"""Reading the sheets of an .xls or .xlsx workbook."""

from collections.abc import Iterator
from typing import IO

from cijie.files.archives import open_archive
from cijie.files.compression import ExpansionLimit
from cijie.files.sheets import xls
from cijie.files.sheets.sheet import Content
from cijie.files.sheets.xlsx import xlsx_sheets


def workbook_sheets(file: IO[bytes], path: str, expansion_limit: ExpansionLimit | None) -> Iterator[Content]:
    file.seek(0)
    is_xls = file.read(len(xls.MAGIC)) == xls.MAGIC
    file.seek(0)
    return xls.xls_sheets(file.read(), path) if is_xls else xlsx_sheets(open_archive(file, path, expansion_limit), path)
