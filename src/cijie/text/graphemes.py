"""Extended grapheme clusters (Unicode Standard Annex 29). Whitespace belongs to no cluster."""

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, outlined_kernel
from cijie.text.classes import (
    CONJUNCT_CONSONANT,
    CONJUNCT_EXTEND,
    CONJUNCT_LINKER,
    CONTROL,
    EXTEND,
    HANGUL_L,
    HANGUL_LV,
    HANGUL_LVT,
    HANGUL_T,
    HANGUL_V,
    PICTOGRAPH,
    PREPEND,
    REGIONAL_INDICATOR,
    SPACE,
    SPACING_MARK,
)

_ZERO_WIDTH_JOINER = 0x200D
_MAY_CONTINUE = EXTEND | SPACING_MARK | PICTOGRAPH | REGIONAL_INDICATOR | CONJUNCT_CONSONANT
_HANGUL = HANGUL_L | HANGUL_V | HANGUL_T | HANGUL_LV | HANGUL_LVT


@outlined_kernel
def cluster_end(codes: Array, flags: Array, start: int) -> int:
    end = start + 1
    while (flags[end] & (_MAY_CONTINUE | _HANGUL) or flags[end - 1] & PREPEND) and _continues(codes, flags, start, end):
        end += 1
    return end


@inline_kernel
def _continues(codes: Array, flags: Array, start: int, at: int) -> bool:
    before, here = flags[at - 1], flags[at]
    if (before | here) & (CONTROL | SPACE):
        return False
    if here & (EXTEND | SPACING_MARK) or before & PREPEND:
        return True
    if here & _HANGUL:
        return _continues_syllable(before, here)
    if here & REGIONAL_INDICATOR:  # a flag emoji is a pair of these
        return before & REGIONAL_INDICATOR != 0 and (at - 1 == start or flags[at - 2] & REGIONAL_INDICATOR == 0)
    base = at - 1
    if here & PICTOGRAPH:
        while base > start and flags[base] & EXTEND:
            base -= 1
        return codes[at - 1] == _ZERO_WIDTH_JOINER and flags[base] & PICTOGRAPH != 0
    while base > start and flags[base] & CONJUNCT_EXTEND:
        base -= 1
    return here & CONJUNCT_CONSONANT != 0 and flags[base] & CONJUNCT_LINKER != 0


@inline_kernel
def _continues_syllable(before: int, here: int) -> bool:
    if before & HANGUL_L:
        return here & HANGUL_T == 0
    if before & (HANGUL_LV | HANGUL_V):
        return here & (HANGUL_V | HANGUL_T) != 0
    return before & (HANGUL_LVT | HANGUL_T) != 0 and here & HANGUL_T != 0
