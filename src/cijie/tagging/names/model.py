"""The shipped weights for names. Segmented output names their version, so a released file is never changed."""

from functools import cache
from pathlib import Path

import numpy as np

from cijie.kernels.arrays import Array, cache_aligned
from cijie.kernels.table_cache import cached_arrays
from cijie.tagging.model import packed_rows
from cijie.tagging.names.scoring import ROW_WIDTH

NAMES_VERSION = 1
NAMES_TAGGER = 2  # the tagger whose tags and facts the weights were trained on
STEPS_IN_A_POINT = 24  # a weight is multiplied by this before it is rounded to an int8


def names_path() -> Path:
    return Path(__file__).with_name(f"names-{NAMES_VERSION}.npz")


def read_weights() -> Array:
    """An array of int8, by row and label."""
    with np.load(names_path()) as stored:
        return stored["weights"].T


@cache
def shipped_rows() -> Array:
    arrays = cached_arrays("names", lambda: {"weights": packed_rows(read_weights(), ROW_WIDTH)})
    return cache_aligned(arrays["weights"])
