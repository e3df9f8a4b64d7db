"""Laying out a word cloud. A Han character is as wide as it is tall in every font, so no browser need measure it."""

import math
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_SMALLEST, _GAP = 13.0, 3.0  # the least font size, and the space around a word
_FILLED = 0.56  # of the area
_TRIES = 5000


class Placed(NamedTuple):
    rank: int
    x: float  # of the centre
    y: float
    size: float
    width: float


def lay_out(words: Sequence[str], counts: Sequence[int], width: int, height: int) -> list[Placed]:
    """The commonest first, each at the first free place on a spiral. A word that finds none is left out."""
    if not words:
        return []
    lengths = np.array(
        [sum(1 if unicodedata.east_asian_width(each) in "WF" else 0.62 for each in word) for word in words]
    )
    weights = (np.array(counts) / counts[0]) ** 0.6
    scale = min(math.sqrt(_FILLED * width * height / (1.15 * lengths * weights**2).sum()), height / 4.5)
    sizes = np.minimum(np.maximum(scale * weights, _SMALLEST), 0.8 * width / lengths)
    steps = np.arange(_TRIES)
    radii, angles = 0.72 * np.sqrt(steps / _TRIES), steps * math.pi * (3 - math.sqrt(5))
    xs, ys = width * (0.5 + radii * np.cos(angles)), height * (0.5 + radii * np.sin(angles))
    placed: list[Placed] = []
    for rank, (size, length) in enumerate(zip(sizes.tolist(), lengths.tolist(), strict=True)):
        own_width = size * length
        is_free = (abs(xs - width / 2) < (width - own_width) / 2) & (abs(ys - height / 2) < (height - 1.2 * size) / 2)
        for other in placed:
            is_beside = abs(xs - other.x) > (own_width + other.width) / 2 + 2 * _GAP
            is_free &= is_beside | (abs(ys - other.y) > 0.55 * (size + other.size) + _GAP / 2)
        if is_free.any():
            at = is_free.argmax()
            placed.append(Placed(rank, xs[at], ys[at], size, own_width))
    return placed
