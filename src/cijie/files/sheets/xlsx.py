"""Excel's .xlsx, including Strict Open XML, whose namespaces differ. So elements are matched by local name only.

openpyxl and calamine each hide something that is needed here: merged ranges, number formats, or unsaved formulas.
"""

import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from cijie.errors import InputError
from cijie.files.archives import DAMAGE
from cijie.files.sheets.number_formats import BUILT_IN, shown, time_text
from cijie.files.sheets.sheet import Cell, Content, ErrorCell, Merged, Row, Unreadable, Unsaved

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LINE_END = re.compile(r"\r\n?")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")
_TRUE = ("1", "true")
_ROWS, _COLUMNS = 1 << 20, 1 << 14  # Excel's limits


def xlsx_sheets(archive: ZipFile, path: str) -> Iterator[Content]:
    with _damage(path):
        book = _Book(archive)
        listed = list(book.sheets())
    if not listed:
        raise InputError(f"{path} is a damaged workbook: it lists no sheet")

    def rows(part: str, merged: list[Merged]) -> Iterator[Row]:
        with _damage(path):
            yield from book.rows(part, merged)

    for title, part, is_hidden in listed:
        merged: list[Merged] = []
        yield Content(title, rows(part, merged), merged, is_hidden)


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self._listed = list(self._elements("xl/workbook.xml", "sheet", "workbookPr", "calcPr"))
        settings = {key: value for each in self._listed for key, value in each.items()}
        self._is_1904 = settings.get("date1904") in _TRUE
        self._awaits_calculation = settings.get("fullCalcOnLoad") in _TRUE
        links = list(self._elements("xl/_rels/workbook.xml.rels", "Relationship"))
        self._targets = {each.attrib["Id"]: posixpath.join("/xl", each.attrib["Target"]) for each in links}
        kinds = {each.attrib["Type"].rpartition("/")[2]: self._targets[each.attrib["Id"]] for each in links}
        self._strings = list(map(_text, self._optional(kinds.get("sharedStrings", "xl/sharedStrings.xml"), "si")))
        styles = {_name(each): each for each in self._optional(kinds.get("styles", ""), "numFmts", "cellXfs")}
        own = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in styles.get("numFmts", ())}
        self._codes = [(BUILT_IN | own).get(int(each.get("numFmtId", 0)), "") for each in styles.get("cellXfs", ())]

    def sheets(self) -> Iterator[tuple[str, str, bool]]:
        for sheet in (each for each in self._listed if _name(each) == "sheet"):
            link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
            yield _unescaped(sheet.attrib["name"]), self._targets[link], sheet.get("state", "visible") != "visible"

    def rows(self, part: str, merged: list[Merged]) -> Iterator[Row]:
        number = -1
        for element in self._elements(part, "row", "mergeCell"):
            if _name(element) == "mergeCell":
                first, _, last = element.attrib["ref"].partition(":")
                merged.append(Merged(*_place(first), *_place(last or first)))
                continue
            number = int(float(element.get("r", number + 2))) - 1
            column = -1
            cells = dict[int, Cell]()
            for cell in element:
                reference = cell.get("r")
                column = _column(reference.rstrip("0123456789")) if reference else column + 1
                if len(cell) and (value := self._value(cell)):
                    cells[column] = value
            if not 0 <= number < _ROWS or column >= _COLUMNS:
                raise ValueError("a sheet is larger than Excel allows")
            yield number, cells

    def _value(self, cell: Element) -> Cell:
        parts, kind = {_name(each): each for each in cell}, cell.get("t", "n")
        if "is" in parts:
            return _text(parts["is"])
        saved = (parts["v"].text or "") if "v" in parts else None
        # XlsxWriter saves 0 for every formula, and asks Excel to recalculate on loading.
        is_lacking = saved is None or (kind == "n" and (not saved or (saved == "0" and self._awaits_calculation)))
        if "f" in parts and is_lacking:
            return Unsaved(f"={parts['f'].text or ''}")
        if not saved:
            return ""
        try:
            return self._typed(cell, kind, saved)
        except (ArithmeticError, LookupError, ValueError):  # it matters only if its column is used
            return Unreadable(saved)

    def _typed(self, cell: Element, kind: str, saved: str) -> Cell:
        if kind == "n":
            style = int(cell.get("s", 0))
            return shown(saved.strip(), self._codes[style] if style < len(self._codes) else "", self._is_1904)
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "d":
            is_time = "-" not in saved
            return time_text(time.fromisoformat(saved)) if is_time else datetime.fromisoformat(saved.removesuffix("Z"))
        if kind == "b":
            return str(saved in _TRUE).upper()
        return ErrorCell(saved) if kind == "e" else _unescaped(saved)

    def _optional(self, part: str, *names: str) -> Iterator[Element]:
        return self._elements(part, *names) if _key(part) in self._parts else iter(())

    def _elements(self, part: str, *names: str) -> Iterator[Element]:
        """The elements with these names in an XML part. Each is dropped from the tree after use, to bound memory."""
        with self._archive.open(self._parts[_key(part)]) as stream:
            _refuse_entities(stream)
            parents: list[Element] = []
            for event, element in iterparse(stream, ("start", "end")):
                if event == "start":
                    parents.append(element)
                elif _name(parents.pop()) in names:
                    yield element
                    del parents[-1][:]


def _refuse_entities(stream: IO[bytes]) -> None:
    if b"<!DOCTYPE" in stream.read(1 << 12).replace(b"\0", b""):
        raise ValueError("it declares XML entities, which are never expanded")
    stream.seek(0)


def _key(part: str) -> str:
    return posixpath.normpath(part).lstrip("/").lower()


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(item: Element) -> str:
    """The text of a string item: its runs of rich text joined, without phonetic guides."""
    runs = (each for part in item if _name(part) != "rPh" for each in part.iter())
    return _unescaped("".join(each.text or "" for each in runs if _name(each) == "t"))


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")  # joins surrogate pairs
    return _LINE_END.sub("\n", text) if "\r" in text else text


def _place(reference: str) -> tuple[int, int]:
    if not (found := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"{reference!r} is no cell")
    return int(found[2]) - 1, _column(found[1])


@lru_cache(_COLUMNS)
def _column(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**at for at, letter in enumerate(reversed(letters.upper()))) - 1


@contextmanager
def _damage(path: str) -> Iterator[None]:
    try:
        yield
    except (*DAMAGE, ArithmeticError, LookupError, NotImplementedError, SyntaxError, ValueError) as error:
        raise InputError(f"{path} is a damaged workbook ({' '.join(str(error).split())[:200]})") from error
