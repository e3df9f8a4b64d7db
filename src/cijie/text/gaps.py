"""What the text alone says about the gap before each position."""

import numpy as np

from cijie.arrays import Array
from cijie.jit import kernel
from cijie.text.classes import EXTEND, HAN, SPACE, SPACING_MARK
from cijie.text.codes import translate
from cijie.text.graphemes import cluster_end
from cijie.text.words import token_end

JOINED = 0  # inside a number, word, address or grapheme cluster: never cut
OPEN = 1  # between two Han characters: the method decides
SOFT = 2  # beside a token that is not Han: a cut, unless the method removes it
HARD = 3  # always starts a token
BLANK = 4  # the position is whitespace or PAD, and in no token


@kernel
def mark_gaps(codes: Array, classes: Array) -> Array:
    flags = translate(classes, codes)
    gaps = np.zeros(len(codes), np.uint8)
    position = 0
    while position < len(codes):
        if flags[position] & SPACE:
            gaps[position] = BLANK
            position += 1
            continue
        before = flags[position - 1]
        gaps[position] = HARD if before & SPACE else OPEN if before & flags[position] & HAN else SOFT
        if flags[position] & HAN:
            position += 1
            while flags[position] & HAN:
                gaps[position] = OPEN
                position += 1
            if flags[position] & (EXTEND | SPACING_MARK):
                position = cluster_end(codes, flags, position - 1)
        elif flags[position] == 0 and flags[position + 1] & (HAN | SPACE):
            position += 1  # a lone mark, by far the commonest token that is not Han
        else:
            position = token_end(codes, flags, position)
    return gaps
