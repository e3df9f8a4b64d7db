"""Where compiled kernels and tables are kept between runs, and the keys that keep them from going stale.

A key covers the whole package, so that no kind of import and no move can hide a dependency from it.
"""

import getpass
import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from cijie.environment.installation import PACKAGE

PACKED_CACHE = PACKAGE.parent / "cijie-cache"  # the cache that `cijie pack` puts beside the package
_UNUSED_SECONDS = 30 * 24 * 3600  # a folder of kernels that is unused for this long is removed


def chosen_cache() -> Path:
    """$CIJIE_CACHE, or else a folder in the user's cache. The installation itself may be read-only."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return Path(os.path.expanduser(os.environ.get("CIJIE_CACHE") or user_cache / "cijie"))


def places_of(name: str) -> Iterator[Path]:
    """Where a file or folder of the cache may be. A cache that cannot be written is still read."""
    yield from (chosen_cache() / name, PACKED_CACHE / name)
    if not _is_writable(chosen_cache() / name.partition("/")[0]):
        yield _private_temporary_folder() / name


def writable_place(name: str) -> Path:
    """Where to write a file or folder of the cache: in the chosen cache, or else in a temporary folder.

    Spark executors often have no home, and the cache in a container image is read-only.
    """
    is_writable = _is_writable(chosen_cache() / name.partition("/")[0])
    return (chosen_cache() if is_writable else _private_temporary_folder()) / name


def _is_writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder.is_dir() and os.access(folder, os.W_OK)


@cache
def _private_temporary_folder() -> Path:
    # Cached kernels are executable code, so a folder that someone else made is not trusted.
    owner = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir(), f"cijie-{owner}")
    folder.mkdir(mode=0o700, exist_ok=True)
    if isinstance(owner, int) and folder.lstat().st_uid != owner:
        return Path(tempfile.mkdtemp(prefix="cijie-"))
    return folder


@cache
def kernel_folder() -> str:
    """The name of the cache folder for this code's kernels. Other code's folders are removed after a month unused."""
    name = f"kernels/{code_digest()}"
    with suppress(OSError):
        folder = writable_place(name)
        if folder.exists():
            os.utime(folder)
        else:
            for other in folder.parent.glob("[0-9a-f]" * len(folder.name)):
                if time.time() - other.stat().st_mtime > _UNUSED_SECONDS:
                    shutil.rmtree(other, ignore_errors=True)
    return name


def stored_kernels() -> dict[str, Path]:
    """The path of each cached kernel of this code, by its name in the cache."""
    folders = reversed(list(places_of(kernel_folder())))
    return {f"{kernel_folder()}/{path.name}": path for folder in folders for path in folder.glob("*.kernel")}


@cache
def code_digest() -> str:
    """A digest of every module, which covers all that a kernel can be compiled from."""
    return _digest([path for path in _package_files() if path.endswith(".py")])


@cache
def package_digest() -> str:
    """A digest of every module and all shipped data, which covers all of cijie that a table can be compiled from."""
    return code_digest() + _digest([path for path in _package_files() if not path.endswith(".py")])


@cache
def _package_files() -> list[str]:
    found = []
    for folder, subfolders, names in os.walk(PACKAGE):
        subfolders[:] = [name for name in subfolders if name != "__pycache__"]
        found += [os.path.join(folder, name) for name in names]
    return sorted(found)


def _digest(paths: list[str]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        with open(path, "rb") as file:
            content = file.read()
        digest.update(f"{path.removeprefix(str(PACKAGE))} {len(content)}\n".encode())
        digest.update(content)
    return digest.hexdigest()[:16]
