"""Making each name one token."""

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.jit import inline_kernel, kernel
from cijie.methods.cutter import Cutter, Tagged, TagsOf
from cijie.tagging.names.finder import NameFinder
from cijie.tagging.names.scoring import KIND_COUNT
from cijie.tagging.tags import FIRST_KIND, FOREIGN
from cijie.text.codes import read_utf8


class JoiningNames(Cutter):
    """Wraps a cutter. With `keeps_inner`, a name is followed by its tokens of two characters or more."""

    is_wrapper = True

    def __init__(self, inner: Cutter, finder: NameFinder, keeps_inner: bool) -> None:
        self._inner, self._finder, self._keeps_inner = inner, finder, keeps_inner

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        starts, ends = self._inner.byte_spans(data, offsets)
        return self._joined(data, offsets, (starts, ends, np.zeros_like(starts)))[:2]

    def tagged_spans(self, tags_of: TagsOf, data: Array, offsets: Array) -> Tagged:
        return self._joined(data, offsets, self._inner.tagged_spans(tags_of, data, offsets))

    def _joined(self, data: Array, offsets: Array, tokens: Tagged) -> Tagged:
        names = self._finder.names_among(data, offsets, *tokens[:2])
        return _with_names(data[offsets[0] :], tokens, names, self._keeps_inner)


@kernel
def _with_names(data: Array, tokens: Tagged, names: Tagged, keeps_inner: bool) -> Tagged:
    """Any other token that is tagged nr, ns or nt becomes nz, so that those three tags mean just the names."""
    joined = np.empty((3, len(tokens[0]) + len(names[0])), np.int32)
    found = name = name_start = name_end = 0
    for start, end, tag in zip(tokens[0], tokens[1], tokens[2]):  # noqa: B905, numba has no `strict`
        if name < len(names[0]) and start == names[0][name]:
            name_start, name_end = start, names[1][name]
            joined[0, found], joined[1, found], joined[2, found] = name_start, name_end, names[2][name]
            found, name = found + 1, name + 1
        is_inner_word = keeps_inner and end - start < name_end - name_start and _is_several(data, start, end)
        if end > name_end or is_inner_word:
            is_like_a_name = FIRST_KIND <= tag < FIRST_KIND + KIND_COUNT
            joined[0, found], joined[1, found], joined[2, found] = start, end, FOREIGN if is_like_a_name else tag
            found += 1
    return joined[0][:found], joined[1][:found], joined[2][:found]


@inline_kernel
def _is_several(data: Array, start: int, end: int) -> bool:
    """Whether some bytes hold more than one character."""
    return read_utf8(data, start)[1] < end
