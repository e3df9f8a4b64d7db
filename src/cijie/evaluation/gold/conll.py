"""CoNLL, with any number of columns: the word is the one after the column that numbers the words of each sentence."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cijie.errors import InputError
from cijie.evaluation.gold.tags import COLUMN_TAG, LABEL, Token

_RANGE = re.compile(r"\d+[-.]\d+")  # the ID of a CoNLL-U multiword token (1-2) or empty node (1.1)
_SAMPLE_ROWS = 200  # the rows from which the layout is detected
_CONLLU_WIDTH = 10  # columns beyond these may be missing from a row

Row = tuple[int, list[str]]


def numbered_rows(lines: Sequence[tuple[int, str]], name: str) -> list[list[Token]] | None:
    """The tokens of each sentence of a CoNLL file, or None if the file is not one."""
    filled = [(number, line) for number, line in lines if line.strip() and not line.startswith("#")]
    has_tabs = bool(filled) and "\t" in filled[0][1]
    top = _rows(filled[:_SAMPLE_ROWS], has_tabs)
    width = len(top[0][1]) if top else 0
    index = next((at for at in range(min(width - 1, 3)) if _counts(top, at)), None)
    if index is None or 2 * sum(len(fields) == width for _, fields in top) < len(top):
        return None
    alike = [fields for _, fields in top if len(fields) == width]
    tags = [at for at in range(index + 2, width) if all(COLUMN_TAG.fullmatch(fields[at]) for fields in alike)]
    is_long = sum(len(fields[index + 1]) for fields in alike) > 5 * len(alike)
    if is_long or (not tags and width > index + 2 and not (has_tabs and len(alike) == len(top) > 4)):
        return None  # the rows are numbered sentences, not words
    tags = [at for at in tags if any(fields[at] not in ("_", fields[index + 1]) for fields in alike)]
    labels = [at for at in tags if all(LABEL.fullmatch(fields[at]) and len(fields[index + 1]) == 1 for fields in alike)]
    sentences: list[list[Token]] = []
    previous = None
    for number, fields in _rows(filled, has_tabs):
        if len(fields) < min(width, _CONLLU_WIDTH) or not fields[index].isdecimal():
            raise InputError(f"{name}, line {number}: the file's other rows have a number, and {width} fields in all")
        if previous is None or int(fields[index]) <= previous:
            sentences.append([])
        previous = int(fields[index])
        sentences[-1].append(Token(number, fields[index + 1], next((fields[at] for at in [*labels, *tags]), "")))
    return sentences


def _rows(lines: Sequence[tuple[int, str]], has_tabs: bool) -> list[Row]:
    rows = ((number, line.rstrip("\t").split("\t") if has_tabs else line.split()) for number, line in lines)
    return [row for row in rows if not _RANGE.fullmatch(row[1][0])]


def _counts(rows: list[Row], column: int) -> bool:
    """Whether a column numbers the words: from row to row it rises by one, or goes back to its first value."""
    if not all(len(fields) > column and fields[column].isdecimal() for _, fields in rows[:20]):
        return False
    numbers = [int(fields[column]) for _, fields in rows[:20]]
    rises = [after == before + 1 for before, after in pairwise(numbers) if after != numbers[0]]
    return numbers[0] <= 1 and all(rises) and (bool(rises) or len(rows[0][1]) == _CONLLU_WIDTH)
