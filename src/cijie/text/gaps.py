"""What the text alone says about the gap before each position."""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel
from cijie.kernels.simd import BYTE_LANES, first_at_least
from cijie.text.classes import EXTEND, HAN, SPACE, SPACING_MARK
from cijie.text.codes import translate
from cijie.text.compounds import compound_end
from cijie.text.graphemes import cluster_end
from cijie.text.words import token_end

JOINED = 0  # inside a number, word, address or grapheme cluster: never cut
OPEN = 1  # between two Han characters: the method decides
SOFT = 2  # beside a token that is not Han: a cut, unless the method removes it
HARD = 3  # always starts a token
BLANK = 4  # the position is whitespace or PAD, and in no token
_UNSETTLED = 8  # a temporary flag, where a token that is not Han may continue past its first character


def mark_gaps(codes: Array, classes: Array, compounds: bool = False) -> Array:
    """With `compounds`, dates, C++ and the like are tokens too."""
    gaps = np.empty(len(codes), np.uint8)
    fill_gaps(codes, translate(classes, codes), compounds or None, gaps)
    return gaps


@inline_kernel
def fill_gaps(codes: Array, flags: Array, compounds: bool | None, gaps: Array) -> None:
    """`compounds` is True or None, so that numba compiles only the rules that are used."""
    gaps[0] = gaps[len(gaps) - 1] = BLANK
    _mark_by_neighbours(flags, gaps)
    _join_tokens(codes, flags, compounds, gaps)


@inline_kernel
def _mark_by_neighbours(flags: Array, gaps: Array) -> None:
    """Mark each gap from the classes of its neighbours alone. It has no branches, so that the loop vectorises."""
    for at in range(len(flags) - 2):
        before, here, after = flags[at], flags[at + 1], flags[at + 2]
        gap = BLANK if here & SPACE else HARD if before & SPACE else OPEN if before & here & HAN else SOFT
        is_lone_mark = (here == 0) & (after & (HAN | SPACE) != 0)  # by far the commonest token that is not Han
        gaps[at + 1] = gap if is_lone_mark | (here & (HAN | SPACE) != 0) else gap + _UNSETTLED


@inline_kernel
def _join_tokens(codes: Array, flags: Array, compounds: bool | None, gaps: Array) -> None:
    start = _next_unsettled(gaps, 0)
    while start < len(gaps):
        gaps[start] -= _UNSETTLED
        if flags[start - 1] & HAN and flags[start] & (EXTEND | SPACING_MARK):
            first, end = start, cluster_end(codes, flags, start - 1)
        elif compounds is None:
            first, end = start + 1, token_end(codes, flags, start)
        else:
            first, end = start + 1, compound_end(codes, flags, start)
        for inner in range(first, end):
            gaps[inner] = JOINED
        start = _next_unsettled(gaps, end)


@inline_kernel
def _next_unsettled(gaps: Array, at: int) -> int:
    while at + BYTE_LANES <= len(gaps):
        skipped = first_at_least(gaps, np.uint64(at), np.uint8(_UNSETTLED))
        at += skipped
        if skipped < BYTE_LANES:
            return at
    while at < len(gaps) and gaps[np.uint64(at)] < _UNSETTLED:
        at += 1
    return at
