"""The recall-precision plot, as plain SVG."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from itertools import cycle

from cijie.evaluation.printable import printable

_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 436, 16, 296
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")  # safe for colour blindness
_LEGEND_LETTER, _LEGEND_LINE = 7, 20  # in pixels: the width of a letter, and the height of a line
_LEAST_RECALL = 0.3  # points of lower recall are left out, since they rest on few words


def recall_precision_svg(series: Mapping[str, Sequence[tuple[float, float]]]) -> str:
    """A line for each series of (recall, precision), or a dot where it has only one point."""
    series = {name: [each for each in points if each[0] >= _LEAST_RECALL] or points for name, points in series.items()}
    recalls, precisions = (_tenths([point[axis] for each in series.values() for point in each]) for axis in (0, 1))

    def x(recall: float) -> str:
        return f"{_LEFT + (_RIGHT - _LEFT) * (10 * recall - recalls[0]) / (len(recalls) - 1):.1f}"

    def y(precision: float) -> str:
        return f"{_BOTTOM - (_BOTTOM - _TOP) * (10 * precision - precisions[0]) / (len(precisions) - 1):.1f}"

    width = _RIGHT + 56 + _LEGEND_LETTER * max(map(len, series))
    height = max(_BOTTOM + 48, _TOP + _LEGEND_LINE * (len(series) + 1))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" '
        'font-size="12" text-anchor="middle">',
        "<title>Precision against recall of two-character words</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{(_LEFT + _RIGHT) // 2}" y="{_BOTTOM + 38}">Recall of two-character words, %</text>',
        f'<text transform="translate(18 {(_TOP + _BOTTOM) // 2}) rotate(-90)">Precision, %</text>',
    ]
    for tenth in recalls:
        parts.append(f'<path d="M{x(tenth / 10)} {_TOP}V{_BOTTOM}" stroke="#ddd"/>')
        parts.append(f'<text x="{x(tenth / 10)}" y="{_BOTTOM + 18}">{10 * tenth}</text>')
    for tenth in precisions:
        parts.append(f'<path d="M{_LEFT} {y(tenth / 10)}H{_RIGHT}" stroke="#ddd"/>')
        parts.append(f'<text x="{_LEFT - 8}" y="{y(tenth / 10)}" dy="4" text-anchor="end">{10 * tenth}</text>')
    for place, ((name, points), colour) in enumerate(zip(series.items(), cycle(_COLOURS))):
        row = _TOP + 8 + _LEGEND_LINE * place
        if len(points) == 1:
            paint = f'stroke="{colour}" stroke-width="2" fill="{colour if place < len(_COLOURS) else "white"}"'
            for across, down in ((x(points[0][0]), y(points[0][1])), (str(_RIGHT + 26), str(row))):
                parts.append(f'<circle cx="{across}" cy="{down}" r="3.5" {paint}/>')
        else:
            line = " ".join(f"{x(recall)} {y(precision)}" for recall, precision in points)
            parts.append(f'<path d="M{line}M{_RIGHT + 16} {row}h20" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(f'<text x="{_RIGHT + 44}" y="{row + 4}" text-anchor="start">{escape(printable(name))}</text>')
    return "\n".join([*parts, "</svg>\n"])


def _tenths(values: Sequence[float]) -> range:
    """The grid lines that enclose the values: at least two."""
    lowest = min(math.floor(10 * min(values)), 9)
    return range(lowest, max(math.ceil(10 * max(values)), lowest + 1) + 1)
