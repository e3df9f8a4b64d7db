"""One sheet's cells, spooled to disk: its merged ranges and the precision of its dates are known only at its end."""

import pickle
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from typing import IO, NamedTuple

_BLOCK_ROWS = 512  # rows are pickled this many at a time
_HELD_BYTES = 1 << 22  # kept in memory before spilling to disk
_DATE, _SECONDS, _MILLISECONDS = 10, 19, 23  # the lengths of prefixes of 2024-03-05 10:00:00.000


class Unsaved(str):
    """A formula whose value was not saved."""


class ErrorCell(str):
    """An error value, such as #N/A."""


class Unreadable(ErrorCell):
    """The saved value of a cell, which is not of the cell's own type: a number that is a word, or no valid date."""


Cell = str | datetime
Row = tuple[int, dict[int, Cell]]  # its number, and its filled cells by column. Both count from 0


class Merged(NamedTuple):
    top: int
    left: int
    bottom: int  # inclusive, as is `right`
    right: int


class Content(NamedTuple):
    """What a reader gives for a sheet. `merged` is complete only once the rows have been read."""

    title: str
    rows: Iterable[Row]
    merged: list[Merged]
    is_hidden: bool = False


class Sheet:
    def __init__(self, content: Content, store: IO[bytes]) -> None:
        self.title, self.is_hidden, self._store = content.title, content.is_hidden, store
        self.date_lengths: dict[int, int] = {}  # by column: the length that shows each of its dates in full
        self._blocks: list[int] = []
        rows = (row for row in ([] if content.is_hidden else content.rows) if row[1])
        while block := list(islice(rows, _BLOCK_ROWS)):
            for column, cell in (each for _, cells in block for each in cells.items()):
                if isinstance(cell, datetime):
                    has_time = cell.hour or cell.minute or cell.second
                    if cell.microsecond:
                        length = _MILLISECONDS
                    elif has_time:
                        length = _SECONDS
                    else:
                        length = _DATE
                    self.date_lengths[column] = max(self.date_lengths.get(column, 0), length)
            self._blocks.append(store.seek(0, 2))
            pickle.dump(block, store)
        self.merged = sorted(content.merged)

    def __bool__(self) -> bool:
        return bool(self._blocks)

    def rows(self) -> Iterator[tuple[int, dict[int, str]]]:
        """The rows that are not empty. A merged range has its value in its first cell alone."""
        for place in self._blocks:
            self._store.seek(place)
            for number, cells in pickle.load(self._store):
                for column, length in self.date_lengths.items():
                    if isinstance(cells.get(column), datetime):
                        cells[column] = cells[column].isoformat(" ", "milliseconds")[:length]
                yield number, cells

    def filled_rows(self, width: int) -> Iterator[tuple[int, dict[int, str]]]:
        """The rows, with a merged range's value copied to each of its cells in the first `width` columns."""
        waiting, covering = deque(self.merged), dict[int, tuple[int, str]]()  # by column: the last row, and the value
        for number, cells in self.rows():
            while waiting and waiting[0].top <= number:
                top, left, bottom, right = waiting.popleft()
                if top == number and left in cells:
                    covering |= dict.fromkeys(range(left, min(right + 1, width)), (bottom, cells[left]))
            covering = {column: each for column, each in covering.items() if each[0] >= number}
            yield number, {column: value for column, (_, value) in covering.items()} | cells


def as_list(cells: dict[int, str], width: int = 0) -> list[str]:
    return [cells.get(column, "") for column in range(max(width, max(cells, default=-1) + 1))]


@contextmanager
def stored(contents: Iterable[Content]) -> Iterator[list[Sheet]]:
    with tempfile.SpooledTemporaryFile(_HELD_BYTES, prefix="cijie-input-") as store:
        yield [Sheet(content, store) for content in contents]
