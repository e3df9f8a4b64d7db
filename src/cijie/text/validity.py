"""Checking that bytes are valid UTF-8, which the kernels assume."""

from typing import Any

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel
from cijie.text.codes import Utf8, utf8_buffers


def validate(strings: pa.Array) -> None:
    """Raise ArrowInvalid, with Arrow's own message, if the strings are not valid."""
    strings.validate()
    if strings.null_count or not is_valid_utf8(utf8_buffers(strings)):
        strings.validate(full=True)


def is_valid_utf8(strings: Utf8) -> bool:
    """The same result as Arrow's own check, which takes ten times as long on Chinese."""
    data, offsets = strings
    if offsets[0] < 0 or offsets[-1] > len(data) or (np.diff(offsets) < 0).any():
        return False
    starts_inside = (data[offsets[offsets < offsets[-1]]] & 0xC0 == 0x80).any()
    return not starts_inside and not _has_faults(data[offsets[0] : offsets[-1]])


@inline_kernel
def _has_faults(data: Array) -> bool:
    faults = np.uint8(0)
    for at in range(len(data) - 3):
        faults = np.uint8(faults | _is_fault(data[at], data[at + 1], data[at + 2], data[at + 3]))
    for edge in range(6):  # the first three bytes and three past the end, as if the data were padded with ASCII
        at = edge if edge < 3 else len(data) + edge - 3
        last = _byte(data, at - 3), _byte(data, at - 2), _byte(data, at - 1), _byte(data, at)
        faults = np.uint8(faults | _is_fault(*last))
    return faults != 0


@inline_kernel
def _byte(data: Array, at: int) -> Any:
    return data[at] if 0 <= at < len(data) else np.uint8(0)


@inline_kernel
def _is_fault(third_back: int, second_back: int, before: int, byte: int) -> bool:
    """Whether `byte` makes a misplaced continuation, an overlong form, a surrogate or too high a code point."""
    is_due = (before >= 0xC0) | (second_back >= 0xE0) | (third_back >= 0xF0)
    is_too_low = ((before == 0xE0) & (byte < 0xA0)) | ((before == 0xF0) & (byte < 0x90)) | (byte & 0xFE == 0xC0)
    is_too_high = ((before == 0xED) & (byte >= 0xA0)) | ((before == 0xF4) & (byte >= 0x90)) | (byte > 0xF4)
    return (is_due != (byte & 0xC0 == 0x80)) | is_too_low | is_too_high
