"""Each token as a row of integers: its key, its characters, its facts and its neighbours."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hashing import hash_of
from cijie.kernels.intrinsics import prefetch_far, wrapping_product
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.sorted_table import SortedTable, build_table, home_of, value_of
from cijie.tagging.tags import COMMON, FOREIGN, MARK, NUMBER, SURE, facts_of
from cijie.text.classes import DIGIT, HAN, LETTER, OTHER_LETTER
from cijie.text.codes import read_utf8
from cijie.text.lookalikes import character_for, is_passed_over, may_look_alike

# A row's columns: a hash of the token; its first, second and last two characters; its length, up to 5; its facts; and
# the rows of the previous and the next token.
KEY, FIRST, SECOND, LAST_TWO, SIZE, FACTS, BEFORE, AFTER = range(8)
CODE_BITS = 21
CODE_MASK = (1 << CODE_BITS) - 1
KIND_FLAGS = HAN | DIGIT | LETTER | OTHER_LETTER  # a letter is a folded code point, and above it these flags
_MULTIPLIER = 0x2545F4914F6CDD1D  # of the hash in `mixed`
_LOOKAHEAD = 24  # how many tokens ahead facts are prefetched
_NUMBER, _FOREIGN, _MARK = (facts_of(tag, None, SURE, tag == MARK) for tag in (NUMBER, FOREIGN, MARK))
_EDGE = facts_of(MARK, MARK, SURE, False) | COMMON


class Known(NamedTuple):
    letters: Array  # for each code point, its folded form and its KIND_FLAGS
    facts: SortedTable  # from a word's key to its facts


@inline_kernel
def mixed(hashed: Any, value: Any) -> Any:
    product = wrapping_product(hashed ^ value, _MULTIPLIER)
    return product ^ product >> 29


@kernel
def described(known: Known, data: Array, offsets: Array, starts: Array, ends: Array) -> Array:
    """A row for each token, and a last one for the edge of a text. Bytes are counted from the first string."""
    words = np.empty((len(starts) + 1, 8), np.int64)
    _spell(known.letters, data[offsets[0] :], starts, ends, words)
    _look_up(known.facts, words)
    _link(offsets, starts, ends, words)
    return words


@inline_kernel
def _spell(letters: Array, data: Array, starts: Array, ends: Array, words: Array) -> None:
    """Fill the columns KEY to FACTS. FACTS is 0 for a token with Han in it, and else that of its kind of token."""
    for token in range(len(starts)):
        at = np.int64(starts[token])
        key = 1
        first = 0
        second = 0
        last_two = 0
        size = 0
        flags = 0
        previous = -1
        while at < ends[token]:
            code, at = read_utf8(data, at)  # type: ignore[assignment, arg-type]
            if may_look_alike(code):
                if is_passed_over(code, previous):
                    continue
                code = character_for(code)
            letter = letters[np.uint32(code)]
            previous, flags, code = code, flags | letter >> CODE_BITS, letter & CODE_MASK
            key, last_two = mixed(key, code), (last_two & CODE_MASK) << CODE_BITS | code
            first = first if size else code
            second = code if size == 1 else second
            size = size + 1
        row = words[token]
        row[KEY] = key
        row[FIRST] = first
        row[SECOND] = second
        row[LAST_TWO] = last_two
        row[SIZE] = min(size, 5)
        row[FACTS] = 0 if flags & HAN else _FOREIGN if flags & (LETTER | OTHER_LETTER) else _NUMBER if flags else _MARK
    words[-1, :] = 0
    words[-1, FACTS] = _EDGE


@inline_kernel
def _look_up(facts: SortedTable, words: Array) -> None:
    for token in range(min(_LOOKAHEAD, len(words))):
        prefetch_far(facts.cells, home_of(facts, hash_of(words[token, KEY])))
    for token in range(len(words) - 1):
        prefetch_far(facts.cells, home_of(facts, hash_of(words[min(token + _LOOKAHEAD, len(words) - 1), KEY])))
        if not words[token, FACTS]:
            words[token, FACTS] = value_of(facts, hash_of(words[token, KEY]))


@inline_kernel
def _link(offsets: Array, starts: Array, ends: Array, words: Array) -> None:
    """Fill BEFORE and AFTER. A token inside another, as in search mode, gets that one's neighbours and is skipped."""
    edge = len(starts)
    outer, covered, string = edge, 0, 0
    words[edge, BEFORE] = words[edge, AFTER] = edge
    for token in range(edge):
        if starts[token] >= covered:
            previous, outer, covered = outer, token, ends[token]
            while offsets[string] - offsets[0] <= starts[token]:
                previous, string = edge, string + 1
            words[token, BEFORE], words[token, AFTER] = previous, edge
            words[previous, AFTER] = token if previous != edge else edge
        else:
            words[token, BEFORE] = -1 - outer
    for token in range(edge):
        if words[token, BEFORE] < 0:
            outer = -1 - words[token, BEFORE]
            words[token, BEFORE], words[token, AFTER] = words[outer, BEFORE], words[outer, AFTER]


def table_of(letters: Array, words: Sequence[str], values: Array) -> SortedTable:
    """A table from the words' keys to their values, which must not be 0. Of words that fold alike, the last wins."""
    spelled = [word.encode("utf-8", "surrogatepass") for word in reversed(words)]
    edges = np.cumsum([0, *map(len, spelled)])
    nothing = build_table(np.zeros(0, np.int64), np.zeros(0, np.int64))
    spans = edges[:-1].astype(np.int32), edges[1:].astype(np.int32)
    rows = described(Known(letters, nothing), np.frombuffer(b"".join(spelled), np.uint8), edges, *spans)
    keys, firsts = np.unique(rows[:-1, KEY], return_index=True)
    return build_table(keys, values[::-1][firsts])
