"""The curve of mutual information along a line, as Yang, Luk, Yung and Yen draw it, in SVG."""

from html import escape
from itertools import pairwise

from cijie.explanation.decisions import Explained

POINT_KINDS = ("threshold", "valley", "bowl")
_STEP, _LEFT, _TOP, _HEIGHT = 28, 34, 10, 120
_LOWEST, _HIGHEST = -6, 14  # the range of the vertical axis, in bits


def marker(kind: str | None, x: float, y: float) -> str:
    """The SVG marker of a point. Each kind has its own shape as well as its own colour."""
    shape = {
        "threshold": f"M{x - 5},{y - 5}h10v10h-10z",
        "valley": f"M{x - 6},{y - 5}h12l-6,11z",
        "bowl": f"M{x},{y - 7}l7,7l-7,7l-7,-7z",
    }.get(kind or "")
    return f'<path class="{kind}" d="{shape}"/>' if shape else f'<circle cx="{x}" cy="{y}" r="2.5"/>'


def curve_svg(line: Explained, threshold: float) -> str:
    """The curve of a line, which must have been explained by the `boundary` method."""
    width, bottom = _LEFT + _STEP * len(line.text) + 4, _TOP + _HEIGHT
    points = [each for each in line.decisions if each.figures]
    points_at = {each.offset: (_LEFT + _STEP * each.offset, _y(each.figures["MI"])) for each in points}
    parts = [
        f'<svg role="img" aria-label="Mutual information at each boundary" width="{width}" height="{bottom + 36}">'
    ]
    for tick in range(-5, _HIGHEST, 5):
        parts.append(f'<path class="grid" d="M{_LEFT},{_y(tick)}H{width}"/>')
        parts.append(f'<text class="tick" x="{_LEFT - 6}" y="{_y(tick) + 4}">{tick}</text>')
    parts.append(f'<path class="level" d="M{_LEFT},{_y(threshold)}H{width}"/>')
    for (before, start), (after, end) in pairwise(points_at.items()):
        if after == before + 1:
            parts.append(f'<path class="curve" d="M{start[0]},{start[1]}L{end[0]},{end[1]}"/>')
    for point in points:
        x, y = points_at[point.offset]
        kind = next((kind for kind in POINT_KINDS if point.figures[kind]), None)
        guide = f'<path class="grid" d="M{x},{y}V{bottom + 32}"/>' if point.is_cut else ""
        parts.append(f"{guide}<g><title>MI {point.figures['MI']:.2f}</title>{marker(kind, x, y)}</g>")
    for offset, character in enumerate(line.text):
        parts.append(f'<text x="{_LEFT + _STEP * (offset + 0.5)}" y="{bottom + 27}">{escape(character)}</text>')
    return "".join([*parts, "</svg>"])


def _y(bits: float) -> float:
    return round(_TOP + _HEIGHT * (_HIGHEST - min(max(bits, _LOWEST), _HIGHEST)) / (_HIGHEST - _LOWEST), 1)
