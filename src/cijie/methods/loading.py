"""Turning any compiled method into a `Cutter`."""

import numpy as np

from cijie.kernels.arrays import Array, Arrays, cache_aligned
from cijie.kernels.jit import specialised
from cijie.lexicons.dropping import IS_PUNCTUATION, STOP_WORDS, wanted_tokens
from cijie.lexicons.trie import Trie
from cijie.methods.base import BlockMethod, TextMethod
from cijie.methods.cutter import Cutter, Unwrapping
from cijie.methods.engine import Compiled, Engine
from cijie.methods.registry import method_class
from cijie.text.wrapping import UNWRAP


def text_method(compiled: Compiled) -> TextMethod | Engine:
    for name, array in compiled.arrays.items():  # in place, so that each original is freed
        compiled.arrays[name] = cache_aligned(np.require(array, requirements=["W", "E"]))
    chosen = method_class(compiled.method)
    if issubclass(chosen, BlockMethod):
        return Engine(compiled)
    assert issubclass(chosen, TextMethod)
    return chosen(compiled.arrays, compiled.settings)


def cutter_for(compiled: Compiled) -> Cutter:
    method = text_method(compiled)
    cutter = _Dropping(method, compiled.arrays) if IS_PUNCTUATION in compiled.arrays else method
    return Unwrapping(cutter) if UNWRAP in compiled.arrays else cutter


class _Dropping(Cutter):
    """Wraps a cutter, and leaves out its stop words or punctuation."""

    is_wrapper = True

    def __init__(self, method: Cutter, arrays: Arrays) -> None:
        self._method = method
        self._wanted = specialised(wanted_tokens, Trie.from_arrays(arrays, STOP_WORDS), arrays[IS_PUNCTUATION])

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        return self.wanted(data, offsets, *self.all_spans(data, offsets))

    def all_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        return self._method.byte_spans(data, offsets)

    def wanted(self, data: Array, offsets: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
        return self._wanted(data[offsets[0] :], starts, ends)
