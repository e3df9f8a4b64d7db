"""Compiled arrays on disk. The cache only saves time: when it cannot be read or written, the work is done again."""

import hashlib
import json
import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Arrays
from cijie.kernels.cache import package_digest, places_of, writable_place
from cijie.storage.local import atomic_write

_LIMIT_BYTES = 2 << 30
_is_saving = ContextVar("is_saving", default=True)


def load_arrays(key: str) -> Arrays | None:
    with suppress(OSError):
        for path in _stored(key):
            with suppress(OSError, ValueError, EOFError, zipfile.BadZipFile), path.open("rb") as file:
                return dict(np.load(file))
    return None


def cached_arrays(facts: object, make: Callable[[], Arrays]) -> Arrays:
    """The result of `make`, cached under a digest of this package and of `facts`, which JSON must be able to hold."""
    key = hashlib.sha256(json.dumps([facts, package_digest()]).encode()).hexdigest()
    if (arrays := load_arrays(key)) is None:
        arrays = make()
        save_arrays(key, arrays)
    return arrays


def has_arrays(key: str) -> bool:
    with suppress(OSError):
        return any(_stored(key))
    return False


def _stored(key: str) -> Iterator[Path]:
    """The cache files with this key. Each is touched, so that eviction treats it as recently used."""
    for path in filter(os.path.isfile, places_of(f"tables/{key}.npz")):
        with suppress(OSError):
            os.utime(path)
        yield path


@contextmanager
def unsaved() -> Iterator[None]:
    """Turn off saving to the cache, for tables that are used only once."""
    token = _is_saving.set(False)
    try:
        yield
    finally:
        _is_saving.reset(token)


def save_arrays(key: str, arrays: Arrays) -> None:
    if not _is_saving.get():
        return
    with suppress(OSError, InputError):
        path = writable_place(f"tables/{key}.npz")
        with atomic_write(path) as file:
            np.savez(file, **arrays)  # type: ignore[arg-type]
        _evict_least_recently_used(path.parent)


def _evict_least_recently_used(folder: Path) -> None:
    newest, *older = sorted(
        folder.glob(f"*{'[0-9a-f]' * 64}.npz*"), key=lambda path: path.stat().st_mtime, reverse=True
    )
    total = newest.stat().st_size
    for path in older:
        total += path.stat().st_size
        if total > _LIMIT_BYTES:
            path.unlink()
