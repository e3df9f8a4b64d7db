"""Tokens that a mark holds together: 2024-03-18, 3/4, -3.5, C++, .NET, km/h and example.com/docs."""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, outlined_kernel
from cijie.text.addresses import host_end
from cijie.text.classes import DIGIT, HAN, LETTER, SPACE
from cijie.text.words import token_end

_WIDE_FIRST, _WIDE_LAST, _TO_NARROW = 0xFF01, 0xFF5E, 0xFEE0
_SIGNS = np.array(list(map(ord, "-+−±")))
_BEFORE_A_SIGN = np.array(list(map(ord, "到至为為是达達约約和或与與及，、；：,;:(（~～")))  # never a number's unit
_BEFORE_A_MODEL_NUMBER = np.array(list(map(ord, "歼殲轰轟运運直苏蘇图圖尔爾格-+)）")))  # 歼-20 is no negative number
_SHARP = np.array(list(map(ord, "CFJQGDcf")))  # the letters that take a #, as in C#
_LONGEST_UNIT = 2  # in 10元-20元, characters between a range's first number and its dash
_LONGEST_SIDE = 4  # characters on each side of a slash: km/h and TCP/IP are one token, Python/Java is not
_SUBSCRIBER_DIGITS = 7  # the fewest digits after the area code of a telephone number


@outlined_kernel
def compound_end(codes: Array, flags: Array, start: int) -> int:
    """Like `token_end`, but a compound such as 3/4 or C++ is one token."""
    first = start + _has_prefix(codes, flags, start)
    end = token_end(codes, flags, first)
    if not flags[first] & (LETTER | DIGIT):
        return end
    if end - first > 1 or codes[end] == ord("."):
        address_end = host_end(codes, first)
        if address_end >= end:
            return max(address_end, token_end(codes, flags, address_end - 1))
    letters = first
    while letters < end and not flags[letters] & LETTER:
        letters += 1
    if letters == end:
        return _grouped_number_end(codes, flags, first, end)
    slashed = _slashed_end(codes, flags, letters, end)
    if slashed > end:
        return letters if letters > first else slashed  # the 80 of 80km/h is a token of its own
    return _suffixed_end(codes, flags, first, end)


@inline_kernel
def narrow(code: int) -> int:
    return code - _TO_NARROW if _WIDE_FIRST <= code <= _WIDE_LAST else code


@inline_kernel
def _is_among(codes: Array, code: int) -> bool:
    found = False
    for index in range(len(codes)):
        found |= codes[index] == code
    return found


@inline_kernel
def _run_end(flags: Array, at: int, wanted: int) -> int:
    while flags[at] & wanted:
        at += 1
    return at


@inline_kernel
def _has_prefix(codes: Array, flags: Array, at: int) -> bool:
    """Whether the character at `at` is the sign of a number, or the dot of .NET."""
    if flags[at - 1] & (LETTER | DIGIT) or not flags[at + 1] & (LETTER | DIGIT):
        return False
    if codes[at] == ord("."):
        is_net = (codes[at + 1] | 0x20 == ord("n")) & (codes[at + 2] | 0x20 == ord("e"))
        return is_net and codes[at + 3] | 0x20 == ord("t") and not flags[at + 4] & LETTER
    if not flags[at + 1] & DIGIT or not _is_among(_SIGNS, narrow(codes[at])):
        return False
    if flags[at - 1] & SPACE or codes[at] == ord("±") or _is_among(_BEFORE_A_SIGN, codes[at - 1]):
        return True
    before = at - 2
    while before > at - 1 - _LONGEST_UNIT and flags[before] & (HAN | DIGIT) == HAN:
        before -= 1
    return not flags[before] & DIGIT and not _is_among(_BEFORE_A_MODEL_NUMBER, codes[at - 1])


@inline_kernel
def _grouped_number_end(codes: Array, flags: Array, start: int, end: int) -> int:
    """The end of a fraction, date or telephone number, else `end`. A range such as 3-5 is not one token."""
    mark = narrow(codes[end])
    if (mark != ord("-") and mark != ord("/")) or _run_end(flags, start, DIGIT) != end:
        return end
    last, groups = end, 1
    while narrow(codes[last]) == mark and flags[last + 1] & DIGIT:
        last, groups = _run_end(flags, last + 1, DIGIT), groups + 1
    if groups == 1 or token_end(codes, flags, last - 1) != last:  # 1-2.5, 3-5%
        return token_end(codes, flags, last - 1) if groups > 2 else end  # 2024-03-18T10:30
    has_leading_zero = (narrow(codes[start]) == ord("0") and end - start > 1) or narrow(codes[end + 1]) == ord("0")
    is_telephone = last - end > _SUBSCRIBER_DIGITS and end - start <= 4
    return last if mark == ord("/") or groups > 2 or is_telephone or (has_leading_zero and last - end > 2) else end


@inline_kernel
def _slashed_end(codes: Array, flags: Array, start: int, end: int) -> int:
    """The end of two or three short words joined by slashes, as km/h or mg/kg/d; else `end`. More are a list."""
    if end - start > _LONGEST_SIDE or narrow(codes[start - 1]) == ord("/"):
        return end
    last, sides = end, 1
    while narrow(codes[last]) == ord("/") and flags[last + 1] & LETTER and sides < 4:
        following = token_end(codes, flags, last + 1)
        if following - last - 1 > _LONGEST_SIDE or _suffixed_end(codes, flags, last + 1, following) > following:
            return end
        last, sides = following, sides + 1
    return last if sides == 2 or (sides == 3 and narrow(codes[start]) >= ord("a")) else end


@outlined_kernel
def _suffixed_end(codes: Array, flags: Array, start: int, end: int) -> int:
    """The end of a token with a suffix of marks, as C++, C++17 or C#; else `end`."""
    mark = narrow(codes[end])
    if mark == ord("+") and codes[end + 1] == codes[end]:
        return token_end(codes, flags, end + 2) if flags[end + 2] & DIGIT else end + 2
    return end + (
        mark == ord("#")
        and end - start == 1
        and _is_among(_SHARP, narrow(codes[start]))
        and not flags[end + 1] & LETTER
    )
