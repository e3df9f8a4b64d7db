"""Dividing a very long string, so that cutting it takes bounded memory."""

import re

import numpy as np

from cijie.kernels.arrays import Array

CHUNK_BYTES = 1 << 20
_PAUSE = re.compile(rb"[\n ]")
_SENTENCE_END = re.compile("(?:。|！|？|，)".encode() + rb"(?=[\xe4-\xe9])")  # before a Han character
_BETWEEN_HAN = re.compile(rb"[\xe4-\xe9]..(?=[\xe4-\xe9])", re.DOTALL)


def in_chunks(data: Array, offsets: Array) -> Array:
    """The offsets, with more added to divide each long string. Where a string is divided depends on it alone."""
    if len(data) <= 2 * CHUNK_BYTES:
        return offsets
    added = []
    for string in np.flatnonzero(np.diff(offsets) > 2 * CHUNK_BYTES):
        at, end = offsets[string] + CHUNK_BYTES, offsets[string + 1]
        while at + CHUNK_BYTES < end:
            window = data[at : at + CHUNK_BYTES].tobytes()
            found = _PAUSE.search(window) or _SENTENCE_END.search(window) or _BETWEEN_HAN.search(window)
            if found:  # otherwise the whole window may be one token
                added.append(at + found.end())
            at += CHUNK_BYTES + (found.end() if found else 0)
    return np.sort(np.append(offsets, added)) if added else offsets
