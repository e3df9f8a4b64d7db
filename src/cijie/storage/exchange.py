"""Swapping two local folders in one step, so that neither name is ever missing."""

import ctypes
import os
import sys

from cijie.storage.paths import is_remote, plain_path

_WORKING_DIRECTORY, _EXCHANGE = -100, 2  # AT_FDCWD; and RENAME_EXCHANGE on Linux, or RENAME_SWAP on macOS


def exchange(first: str, second: str) -> bool:
    """Takes qualified paths. False, with nothing changed, where the system or the file system cannot do it."""
    name = {"linux": "renameat2", "darwin": "renameatx_np"}.get(sys.platform)
    call = None if is_remote(first) or not name else getattr(ctypes.CDLL(None), name, None)
    if not call:
        return False
    paths = [os.fsencode(plain_path(each)) for each in (first, second)]
    return call(_WORKING_DIRECTORY, paths[0], _WORKING_DIRECTORY, paths[1], _EXCHANGE) == 0
