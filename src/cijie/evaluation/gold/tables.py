"""Gold that is kept as data: lists of words, or one column of a table."""

import re
from collections.abc import Sequence
from typing import Any

from cijie.errors import InputError
from cijie.evaluation.gold.tags import CHINESE_TAG
from cijie.files.column_names import listed, places_of
from cijie.files.json_layouts import from_columns
from cijie.files.tables import (
    Place,
    Table,
    delimited_tables,
    from_objects,
    is_literal,
    literal_values,
    numbered,
    parsed_cell,
)
from cijie.text.han import HAN_PATTERN as HAN

Cells = list[tuple[int, Any]]  # each with its line or row
_SEGMENTED = re.compile(rf"{HAN}(?:[ \u3000]+|\s*[/|_]\s*)(?=[^\s/])|^\[.*{HAN}")
_WORD_NAMES = ("gold", "tokens", "words", "seg", "segmented", "分词", "分词结果")
_TAG_NAMES = ("tags", "pos", "upos", "pos_tags", "postags", "labels", "label", "词性")


def text_table(lines: Sequence[str], name: str, column: str | None) -> Table | None:
    """The table in a file of JSON, Python literals or delimited text, or None if the file is not a table."""
    if is_literal(lines):
        return _literal_table(literal_values(lines, name))
    is_named = name.lower().endswith(".csv")
    for delimiter, table in delimited_tables(lines, name, tries_all=bool(column)):
        if _is_table([row for _, row in table.rows], is_named and delimiter == ","):
            return table
    return None


def gold_cells(table: Table, name: str, column: str | None) -> tuple[Cells, list[Any] | None]:
    """The cells of the segmented column, as text or as lists of words; and the cells of a column of tags, if any."""
    placed = table.rows if table.names is None else [(Place(0, "its keys"), table.names), *table.rows]
    rows = [[parsed_cell(cell) for cell in cells] for _, cells in placed]
    width = max(map(len, rows), default=0)
    rows = [row + [None] * (width - len(row)) for row in rows]
    names = [str(cell or "") for cell in rows[0]] if rows else []
    segmented = [at for at in range(width) if _is_most_segmented([row[at] for row in rows[1:] or rows])]
    found = [at for each in _WORD_NAMES for at in places_of(names, each) if at in segmented][:1] or segmented
    if column:
        found = places_of(names, column) or [at for at in range(width) if str(at + 1) == column]
    if len(found) != 1:
        problem = (
            f"it has no column {column!r}" if column else f"{len(found) or 'none'} of its columns hold spaced words"
        )
        raise InputError(f"{name}: {problem}: name the gold's with --gold-column. Its first row is: {listed(names)}")
    own = [row[found[0]] for row in rows]
    has_header = (
        len(rows) > 1
        and not _is_segmented(own[0])
        and (all(map(_is_segmented, own[1:])) or _is_header(rows[0], rows[1], found[0]))
    )
    if table.names is not None and None in own:
        raise InputError(
            f"{name}, {placed[own.index(None)][0].description}: it has no {names[found[0]]!r}, though other rows do"
        )
    cells = [(place.number, cell) for (place, _), cell in zip(placed, own, strict=True)]
    if has_header:
        cells = cells[1:]
    tags = next((at for each in _TAG_NAMES for at in places_of(names, each)), None)
    is_unread = width > 1 and (tags is None or not all(isinstance(each, str) for each in _items(rows[-1][tags])))
    if is_unread and all(len(str(word)) == 1 for _, cell in cells for word in _items(cell)):
        raise InputError(
            f"{name} has characters, and no column `labels` of B, M, E and S. Its first row is: {listed(names)}"
        )
    return cells, [row[tags] for row in rows[1:]] if has_header and tags is not None else None


def _items(cell: Any) -> Sequence[Any]:
    if isinstance(cell, str):
        return cell.split()
    return cell if isinstance(cell, list | tuple) else ()


def _literal_table(values: list[tuple[int, Any]]) -> Table:
    """A table from parsed literals. Each is a sentence, or a list of them. A list of pairs is a sentence with tags."""
    sentences: list[tuple[Place, Any]] = []
    for line, value in values:
        if isinstance(value, dict) and len(values) == 1 and len(value) == 1 and _are_sentences(*value.values()):
            (value,) = value.values()
        if isinstance(value, dict) and all(isinstance(each, dict) for each in value.values()):
            value = from_columns(value) or value
        if isinstance(value, list) and len(value) == 2 and all(isinstance(each, list) for each in value):
            pairs = list(zip(*value, strict=False))  # LAC gives the words, and then their tags
            value = pairs if len(value[0]) == len(value[1]) and all(map(is_tagged, pairs)) else value
        if _are_sentences(value):
            sentences += [(numbered("item", at), each) for at, each in enumerate(value, len(sentences) + 1)]
        else:
            sentences.append((numbered("line", line), value))
    if all(isinstance(each, dict) for _, each in sentences):
        return from_objects(sentences)
    return Table([(place, [each]) for place, each in sentences], ["words"])


def _are_sentences(value: object) -> bool:
    if not isinstance(value, list) or not value:
        return False
    are_pairs = all(is_tagged(each) for each in value)
    return not are_pairs and (not isinstance(value[0], str) or _is_most_segmented(value))


def is_tagged(item: Any) -> bool:
    """Whether an item of a list is a word and its tag."""
    is_pair = isinstance(item, list | tuple) and len(item) == 2 and isinstance(item[1], str)
    return is_pair and bool(re.fullmatch(rf"[A-Za-z][\w-]*|{CHINESE_TAG}", item[1], re.ASCII))


def _is_table(rows: list[list[str]], is_named: bool) -> bool:
    """Whether the rows are a table, and not plain gold in which commas or tabs are words or separate them.

    Rows of plain gold differ in width, have spaces around the delimiter, or all end with a sentence's final mark.
    """
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or (len(rows[0]) < 2 and not is_named):
        return False
    if len(rows[0]) > 1 and (
        any(row[0].endswith(" ") for row in rows) or all(row[-1] in ("。", "！", "？") for row in rows)
    ):
        return False
    return any(_is_most_segmented(column) for column in zip(*rows[1:], strict=True))


def _is_header(first: list[Any], second: list[Any], column: int) -> bool:
    """Whether the first row is a header, and not a sentence of one word.

    Such a sentence's row would have numbers in the same columns as the second row.
    """
    name = str(first[column] or "")
    is_unlike = any(str(own).isdecimal() != str(other).isdecimal() for own, other in zip(first, second, strict=True))
    return (
        name.isascii()
        or is_unlike
        or bool(re.search("[分切][词詞分]|文本|句子|[内內]容|正文|[语語]料|[标標][注註准準]", name))
    )


def _is_most_segmented(cells: Sequence[Any]) -> bool:
    sample = [cell for cell in cells[:1000] if cell]
    return 2 * sum(map(_is_segmented, sample)) >= len(sample) > 0


def _is_segmented(cell: Any) -> bool:
    if isinstance(cell, str):
        return len(_SEGMENTED.findall(cell)) > len(cell) // 40  # raw text has a space here and there
    return isinstance(cell, list | tuple) and not repr(cell).isascii()
