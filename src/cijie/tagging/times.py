"""Dates and clock times in figures, such as 2024-11-05 and 18:30."""

from typing import Any

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel

_ZERO, _COLON, _HYPHEN, _SLASH, _DOT = b"0:-/."
_SHORTEST, _LONGEST = len("8:30"), len("2024-11-05")


@inline_kernel
def is_time(data: Array, start: Any, end: Any) -> bool:
    """Whether some bytes are H:MM, H:MM:SS, or YYYY-M-D with one of - / and . between the parts."""
    if not _SHORTEST <= end - start <= _LONGEST:
        return False
    first, first_end = _figure(data, start, end)
    if first_end in (np.int64(start), np.int64(end)):
        return False
    separator = np.int64(data[first_end])
    second, second_end = _figure(data, first_end + 1, end)
    has_third = second_end < end and data[second_end] == separator
    third, third_end = _figure(data, second_end + has_third, end)
    if third_end != end:
        return False
    if separator == _COLON:
        is_padded = second_end - first_end == 3 and end - second_end == 3 * has_third
        return is_padded and first <= 24 and second < 60 and third < 60
    is_date = separator in (_HYPHEN, _SLASH, _DOT)
    return is_date and 1000 <= first <= 2999 and 1 <= second <= 12 and 1 <= third <= 31


@inline_kernel
def _figure(data: Array, start: Any, end: Any) -> tuple[Any, Any]:
    """The value of the digits from `start` on, and where they end."""
    value = np.int64(0)
    for at in range(np.int64(start), np.int64(end)):
        if not _ZERO <= data[at] <= _ZERO + 9:
            return value, at
        value = 10 * value + np.int64(data[at]) - _ZERO
    return value, np.int64(end)
