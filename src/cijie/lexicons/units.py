"""Lexicon words that directly follow a number, as mg/L does in 5mg/L."""

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import inline_kernel
from cijie.lexicons.trie import Trie, longest_word
from cijie.text.classes import DIGIT, HAN, LETTER
from cijie.text.gaps import HARD, JOINED


@inline_kernel
def cut_before_units(trie: Trie, letters: Array, codes: Array, classes: Array, gaps: Array) -> None:
    """Cut between a number and a word that begins with a letter; but not where Han follows that letter, as in 3D版."""
    for at in range(1, len(gaps) - 1):
        if (gaps[at] != JOINED) | (letters[at] == ABSENT):
            continue
        may_be_unit = classes[codes[at]] & LETTER and not classes[codes[at + 1]] & HAN
        if may_be_unit and _follows_number(codes, classes, gaps, at) and longest_word(trie, letters, gaps, at) > at + 1:
            gaps[at] = HARD


@inline_kernel
def _follows_number(codes: Array, classes: Array, gaps: Array, at: int) -> bool:
    """Whether a digit comes just before `at`, and no letter comes before `at` in the same token."""
    if not classes[codes[at - 1]] & DIGIT:
        return False
    while gaps[at] == JOINED and not classes[codes[at - 1]] & LETTER:
        at -= 1
    return gaps[at] != JOINED
