"""Telling a table's text from its values, where no column has a known name."""

import re
from collections.abc import Sequence

from cijie.corpus.columns import NOT_OBVIOUS, TITLE_NAMES, NoSuchColumn
from cijie.errors import adding
from cijie.files.column_names import listed, places_of

Rows = Sequence[Sequence[object]]

_HAN = re.compile("[\u4e00-\u9fff]")
_LABEL_CHARACTERS = 4  # a name or a label averages no more Han characters than this
_SAMPLE_CHARACTERS, _MOST_SAMPLES = 12, 20


def prose_column(names: Sequence[str], rows: Rows) -> str | None:
    """The name of the one column that holds Chinese prose, if there is just one, by some of the rows.

    Beside other Chinese columns, it must be longer than labels are. A title counts only if there is no other prose.
    """
    means = _han_means(len(names), rows)
    found = [at for at, mean in enumerate(means) if mean > _LABEL_CHARACTERS]
    found = [at for at in found if at not in places_of(names, *TITLE_NAMES)] or found
    found = found or [at for at, mean in enumerate(means) if mean >= 1]
    return names[found[0]] if len(found) == 1 and names[found[0]].strip() else None


def longest_column(width: int, rows: Rows) -> int:
    """The one with the most Han characters in a cell, or else the most characters."""
    means = _han_means(width, rows)
    return max(range(width), key=lambda at: (means[at], sum(map(len, _cells(rows, at)))))


def text_column(names: Sequence[str], rows: Rows) -> str:
    """`prose_column`, or else an error that shows the columns and gives the option for the likeliest."""
    if found := prose_column(names, rows):
        return found
    likeliest = names[longest_column(len(names), rows)]
    raise NoSuchColumn(f"{unclear_columns(names, rows)}. For {likeliest}, {adding('--text-column', likeliest)}")


def unclear_columns(names: Sequence[str], rows: Rows) -> str:
    def sample(at: int) -> str:
        values = (str(cell) for row in rows for cell in row[at : at + 1] if cell not in (None, ""))
        value = next(values, "")
        return f"{listed([names[at]])} {value[:_SAMPLE_CHARACTERS] + ('…' if value[_SAMPLE_CHARACTERS:] else '')!r}"

    samples = ", ".join(map(sample, range(min(len(names), _MOST_SAMPLES))))
    return f"{NOT_OBVIOUS}; its columns are: {listed(names)}. They begin: {samples}"


def _han_means(width: int, rows: Rows) -> list[float]:
    columns = (_cells(rows, at) for at in range(width))
    return [sum(len(_HAN.findall(cell[:200])) for cell in cells) / max(len(cells), 1) for cells in columns]


def _cells(rows: Rows, at: int) -> list[str]:
    return [cell for row in rows for cell in row[at : at + 1] if isinstance(cell, str) and cell.strip()]
