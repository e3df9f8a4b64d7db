"""Tuning Python's garbage collector, in a process that runs nothing but cijie."""

import gc

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_seldom() -> None:
    """Looking for cycles among numba's many objects would add a quarter to a short process's run time."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
