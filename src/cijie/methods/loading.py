"""Turning any compiled method into a `Cutter`."""

import numpy as np

from cijie.kernels.arrays import cache_aligned
from cijie.methods.base import BlockMethod, TextMethod
from cijie.methods.engine import Compiled, Engine
from cijie.methods.registry import method_class


def text_method(compiled: Compiled) -> TextMethod | Engine:
    for name, array in compiled.arrays.items():  # in place, so that each original is freed
        compiled.arrays[name] = cache_aligned(np.require(array, requirements=["W", "E"]))
    chosen = method_class(compiled.method)
    if issubclass(chosen, BlockMethod):
        return Engine(compiled)
    assert issubclass(chosen, TextMethod)
    return chosen(compiled.arrays, compiled.settings)
