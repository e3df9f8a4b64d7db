"""Chinese word segmentation that is right out of the box, and learns new words from your own raw text.

The public interface is the names below, `cijie.spark` and `cijie.compat`. Every other module is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cijie.errors import InputError
from cijie.version import __version__

if TYPE_CHECKING:
    from cijie.local.counting import count
    from cijie.segmenter import Name, Segmenter, Token, cut, names, tag

__all__ = ["InputError", "Name", "Segmenter", "Token", "__version__", "count", "cut", "names", "tag"]
_HOMES = dict.fromkeys(("Name", "Segmenter", "Token", "cut", "names", "tag"), "segmenter") | {"count": "local.counting"}


def __getattr__(name: str) -> Any:
    # On demand, so that `cijie --help` does not wait for numba.
    if name not in _HOMES:
        raise AttributeError(f"module 'cijie' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"cijie.{_HOMES[name]}"), name)
    return globals()[name]
