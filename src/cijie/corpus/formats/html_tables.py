"""HTML tables, which many systems export under the name .xls."""

import re
from collections.abc import Iterator
from typing import Any

from cijie.corpus.formats.html import parsed_page
from cijie.files.sheets.sheet import Cell, Content, Merged, Row

_WIDEST, _TALLEST = 1000, 65534  # the largest colspan and rowspan, as in a browser


def html_sheets(markup: str) -> tuple[list[Content], str]:
    """The tables, and the text outside them. A one-column table that holds other tables is only layout."""
    page = parsed_page(markup)
    page.strip_tags(["script", "style", "head"])
    tables = []
    waiting = page.css("table:not(table table)")[::-1]
    sheets = list[Content]()
    while waiting:
        table = waiting.pop()
        inner = table.css("table")[1:]
        if inner and all(sum(cell.tag in ("td", "th") for cell in row.iter()) < 2 for row in _own_rows(table)):
            waiting += [each for each in reversed(inner) if _outer_table(each).mem_id == table.mem_id]
        else:
            tables.append(table)
    for number, table in enumerate(tables, 1):
        merged: list[Merged] = []
        above = list(sheets[-1].rows) if sheets else []
        # Pages put the header in a table of its own, so that the rows can scroll under it.
        is_header_apart = len(above) == 1 and len(above[0][1]) > 1
        rows = list(_rows(table, merged, 1 if is_header_apart else 0))
        if is_header_apart:
            sheets[-1] = Content(sheets[-1].title, above + rows, merged)
        else:
            sheets.append(Content(str(number), rows, merged))
        table.decompose()
    return sheets, page.body.text().strip() if page.body else ""


def _outer_table(node: Any) -> Any:
    while (node := node.parent).tag != "table":
        pass
    return node


def _own_rows(table: Any) -> Iterator[Any]:
    return (row for part in table.iter() for row in part.iter() if row.tag == "tr")


def _rows(table: Any, merged: list[Merged], first: int) -> Iterator[Row]:
    taken: dict[int, int] = {}  # by column: the last row that a cell from above covers
    for number, row in enumerate(_own_rows(table), first):
        cells, column = dict[int, Cell](), 0
        for cell in (each for each in row.iter() if each.tag in ("td", "th")):
            while taken.get(column, -1) >= number:
                column += 1
            height, width = _span(cell, "rowspan", _TALLEST), _span(cell, "colspan", _WIDEST)
            if height * width > 1:
                merged.append(Merged(number, column, number + height - 1, column + width - 1))
                taken |= dict.fromkeys(range(column, column + width), number + height - 1)
            if text := _text(cell):
                cells[column] = text
            column += width
        yield number, cells


def _span(cell: Any, name: str, most: int) -> int:
    given = (cell.attributes.get(name) or "").strip()[:9]
    return min(max(int(given), 1), most) if given.isdecimal() else 1


def _text(cell: Any) -> str:
    pieces = (
        re.sub(r"[ \t\n\f\xa0]+", " ", node.text_content) if node.tag == "-text" else "\n"
        for node in cell.traverse(include_text=True)
        if node.tag in ("-text", "br", "p", "div", "li", "tr", "td")
    )
    return re.sub(r" ?\n[ \n]*", "\n", "".join(pieces)).strip()
