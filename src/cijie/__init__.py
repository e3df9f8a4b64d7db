"""Chinese word segmentation that learns from your own raw text.

The public interface is the names below and `cijie.spark.segment`. Every other module is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cijie.errors import InputError
from cijie.version import __version__

if TYPE_CHECKING:
    from cijie.segmenter import Segmenter, Token

__all__ = ["InputError", "Segmenter", "Token", "__version__"]


def __getattr__(name: str) -> Any:
    # On demand, so that `cijie --help` does not wait for numba.
    if name in ("Segmenter", "Token"):
        return getattr(importlib.import_module("cijie.segmenter"), name)
    raise AttributeError(f"module 'cijie' has no attribute {name!r}")
