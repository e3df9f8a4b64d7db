"""Tables for the terminal."""

import unicodedata
from collections.abc import Iterable, Sequence

from cijie.evaluation.printable import printable


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns are flush left, and the others flush right."""
    lines = [list(map(printable, line)) for line in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(line: Sequence[str]) -> str:
        pads = [" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)]
        return "  ".join(cell + pads[at] if at < left else pads[at] + cell for at, cell in enumerate(line)).rstrip()

    return "\n".join(map(padded, lines))


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in text)
