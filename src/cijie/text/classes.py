"""The Unicode properties that the token rules need, as one table of flags."""

from functools import cache

import numpy as np

from cijie.kernels.arrays import Array
from cijie.text.codes import PAD
from cijie.text.han import han_codes

CLASSES = "text_classes"  # the table's name among a compiled method's arrays
HAN = 1 << 0
SPACE = 1 << 1  # as str.isspace has it, and PAD
DIGIT = 1 << 2
LETTER = 1 << 3  # Latin, Greek and Cyrillic, which mix with digits
OTHER_LETTER = 1 << 4
CONTROL = 1 << 5
EXTEND = 1 << 6
SPACING_MARK = 1 << 7
PREPEND = 1 << 8
PICTOGRAPH = 1 << 9
REGIONAL_INDICATOR = 1 << 10
HANGUL_L = 1 << 11
HANGUL_V = 1 << 12
HANGUL_T = 1 << 13
HANGUL_LV = 1 << 14
HANGUL_LVT = 1 << 15
CONJUNCT_CONSONANT = 1 << 16
CONJUNCT_LINKER = 1 << 17
CONJUNCT_EXTEND = 1 << 18

_ALPHABETS = r"[\p{Latin}\p{Greek}\p{Cyrillic}µ]"
_PATTERNS = {
    SPACE: r"[\p{White_Space}\x1c-\x1f]",
    DIGIT: r"\p{Nd}",
    LETTER: rf"[\p{{L}}&&{_ALPHABETS}]",
    OTHER_LETTER: rf"[\p{{L}}--{_ALPHABETS}--\p{{Han}}--\p{{Extended_Pictographic}}]",
    CONTROL: r"\p{GCB=Control}",
    EXTEND: r"[\p{GCB=Extend}\p{GCB=ZWJ}]",
    SPACING_MARK: r"\p{GCB=SpacingMark}",
    PREPEND: r"\p{GCB=Prepend}",
    PICTOGRAPH: r"\p{Extended_Pictographic}",
    REGIONAL_INDICATOR: r"\p{GCB=Regional_Indicator}",
    HANGUL_L: r"\p{GCB=L}",
    HANGUL_V: r"\p{GCB=V}",
    HANGUL_T: r"\p{GCB=T}",
    HANGUL_LV: r"\p{GCB=LV}",
    HANGUL_LVT: r"\p{GCB=LVT}",
    CONJUNCT_CONSONANT: r"\p{InCB=Consonant}",
    CONJUNCT_LINKER: r"\p{InCB=Linker}",
    CONJUNCT_EXTEND: r"\p{InCB=Extend}",
}
_PLANES_WITH_PROPERTIES = ((0, 0x20000), (0xE0000, 0xE1000))


@cache
def class_table() -> Array:
    """The flags of each code point, and of PAD."""
    import regex

    table = np.zeros(PAD + 1, np.int32)
    for first, end in _PLANES_WITH_PROPERTIES:
        characters = np.arange(first, end, dtype="<u4").tobytes().decode("utf-32-le", "surrogatepass")
        for flag, pattern in _PATTERNS.items():
            for run in regex.finditer(f"(?V1){pattern}+", characters):
                table[first + run.start() : first + run.end()] |= flag
    table[han_codes()] = HAN
    table[PAD] = SPACE
    return table
