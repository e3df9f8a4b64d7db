"""Where a token that is not Han ends: a number, an alphabetic word, an address or a mark."""

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, outlined_kernel
from cijie.text.addresses import email_end, url_end
from cijie.text.classes import DIGIT, LETTER, OTHER_LETTER
from cijie.text.graphemes import cluster_end

_REPEATED_MARKS = tuple(map(ord, "…⋯—―─."))
_BETWEEN_DIGITS = tuple(map(ord, ".．·:∶"))
_AFTER_DIGITS = tuple(map(ord, "%％‰"))
_BETWEEN_LETTERS = tuple(map(ord, ".'’&"))
_HYPHEN_OR_UNDERSCORE = tuple(map(ord, "-_"))
_COMMA, _WIDE_COMMA, _WIDE_ZERO = ord(","), ord("，"), ord("０")
_KEYCAP = 0x20E3


@outlined_kernel
def token_end(codes: Array, flags: Array, start: int) -> int:
    if flags[start] & (LETTER | DIGIT):
        address_end = max(url_end(codes, start), email_end(codes, start))
        if address_end > start:
            return cluster_end(codes, flags, address_end - 1)
        return _alphanumeric_end(codes, flags, start)
    end = cluster_end(codes, flags, start)
    if flags[start] & OTHER_LETTER:
        while flags[end] & OTHER_LETTER:
            end = cluster_end(codes, flags, end)
    elif codes[end] == codes[start] and codes[start] in _REPEATED_MARKS:
        while codes[end] == codes[start]:
            end = cluster_end(codes, flags, end)
    return end


@inline_kernel
def _alphanumeric_end(codes: Array, flags: Array, start: int) -> int:
    end, has_letter = start, False
    while True:
        last = end  # the letter or digit that the token ends with so far
        end = cluster_end(codes, flags, last)
        if codes[end - 1] == _KEYCAP:  # an emoji, not a digit
            return end if last == start else last
        has_letter |= flags[last] & LETTER != 0
        if flags[end] & (LETTER | DIGIT):
            continue
        if flags[end + 1] & (LETTER | DIGIT) and _connects(codes, flags, last, end, has_letter):
            end += 1
        elif flags[last] & DIGIT and codes[end] in _AFTER_DIGITS:
            return cluster_end(codes, flags, end)
        else:
            return end


@inline_kernel
def _connects(codes: Array, flags: Array, last: int, at: int, has_letter: bool) -> bool:
    """Whether the mark at `at` ties the letter or digit at `last` to the one that follows."""
    mark, both_sides = codes[at], flags[last] & flags[at + 1]
    if mark in _HYPHEN_OR_UNDERSCORE:
        return has_letter  # COVID-19 is a word, 2019-2020 a range
    if both_sides & LETTER:
        return mark in _BETWEEN_LETTERS
    if not both_sides & DIGIT:
        return False
    # A thousands separator. A full-width comma between ASCII digits is not one: it is punctuation.
    if mark == _COMMA or (mark == _WIDE_COMMA and min(codes[last], codes[at + 1]) >= _WIDE_ZERO):
        return flags[at + 2] & flags[at + 3] & ~flags[at + 4] & DIGIT != 0
    return mark in _BETWEEN_DIGITS
