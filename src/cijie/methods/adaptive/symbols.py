"""Text as a row of symbols: one for each Han character, number, Latin word or mark.

So an n-gram sees across numbers and punctuation. Up to four symbols, the first in the low bits, make an n-gram's key.
"""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from cijie.kernels.arrays import Array
from cijie.kernels.hashing import hash_of
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.sorted_table import SortedTable, build_table, value_of
from cijie.methods.lattice.decoder import ORDERS
from cijie.text.classes import DIGIT, HAN, LETTER, OTHER_LETTER, SPACE, class_table
from cijie.text.codes import decode, find_runs, translate, utf8_of
from cijie.text.compounds import narrow
from cijie.text.gaps import JOINED, OPEN, SOFT, mark_gaps

# The first symbols, each of which stands for a whole class of text. Symbol 0 is in no n-gram: it pads a short key.
KINDS = ("<none>", "<edge>", "<han>", "<mark>", "<latin>", "<number>", "<year>", "<percent>")
_, EDGE, UNSEEN_HAN, MARK, LATIN, NUMBER, YEAR, PERCENT = range(len(KINDS))
SYMBOL_BITS = 16
MOST_SYMBOLS = 1 << SYMBOL_BITS
JOINS_LEFT, JOINS_RIGHT = 1, 2  # flags: a symbol may be in one word with its left, or its right, neighbour
_JOINS_SHIFT, _GAP_MASK = 4, 0xF  # `fill_symbols` packs those flags above a gap's four bits, for `_open_gaps`
NO_LIMIT = 1 << 62  # a length that sets no limit
LONGEST_LATIN = 4  # the most letters in a Latin word that has a symbol of its own, such as the OK of 卡拉OK
_SAME_SYMBOL = dict(zip("「」『』‧・•○◯", "“”‘’···〇〇", strict=True))
_SMALL_AND_FULL_WIDTH_FORMS = (range(0xFE50, 0xFE6C), range(0xFF01, 0xFF5F))


class Alphabet(NamedTuple):
    of_code: Array  # the symbol of each code point
    of_latin: SortedTable  # from a short Latin word, packed like a key, to its symbol
    joins: Array  # for each symbol, the sides on which it may be part of a longer word
    longest_run: int = NO_LIMIT  # the most times that one symbol may repeat in a row inside a word


class Symbols(NamedTuple):
    """Arrays indexed by place in the row."""

    symbols: Array
    firsts: Array  # the position of the symbol's first character
    gaps: Array  # the gap before the symbol: OPEN where the model decides


def build_alphabet(names: Sequence[str], fold: Mapping[str, str]) -> Alphabet:
    """`names` are KINDS, and then folded characters and Latin words in lower case."""
    flags = class_table()
    tests = [flags & each != 0 for each in (SPACE, HAN, DIGIT, LETTER | OTHER_LETTER)]
    of_code = np.select(tests, [EDGE, UNSEEN_HAN, NUMBER, LATIN], MARK).astype(np.uint16)
    joins, latin = np.zeros(MOST_SYMBOLS, np.uint8), {}
    joins[UNSEEN_HAN] = JOINS_LEFT | JOINS_RIGHT
    for symbol, name in list(enumerate(names))[len(KINDS) :]:
        kind = of_code[ord(name[0])]
        joins[symbol] = 0 if kind == MARK else JOINS_LEFT | JOINS_RIGHT
        if kind in (NUMBER, LATIN):
            latin[sum(ord(letter) << SYMBOL_BITS * place for place, letter in enumerate(name))] = symbol
        else:
            of_code[ord(name)] = symbol
    same = plain_marks() | dict(fold)
    of_code[list(map(ord, same))] = of_code[list(map(ord, same.values()))]
    return Alphabet(of_code, build_table(np.array(list(latin), np.uint64), np.array(list(latin.values()))), joins)


def plain_marks() -> dict[str, str]:
    """Each variant form of a character, such as a full-width comma, and the character whose symbol it takes."""
    forms = (chr(code) for codes in _SMALL_AND_FULL_WIDTH_FORMS for code in codes)
    return {form: unicodedata.normalize("NFKC", form) for form in forms} | _SAME_SYMBOL


def ngram_keys(symbols: Array, n: int) -> Array:
    """The key of the n-gram that starts at each place."""
    padded = np.pad(symbols, (0, n), constant_values=EDGE)
    keys = np.zeros(len(symbols), np.uint64)
    for place in range(n):
        keys |= padded[place : place + len(symbols)].astype(np.uint64) << np.uint64(SYMBOL_BITS * place)
    return keys


def word_keys(alphabet: Alphabet, words: Sequence[str]) -> Array:
    """The distinct keys of the words that fit in one n-gram, and whose symbols are all outside KINDS."""
    codes = decode(utf8_of("\n".join(word for word in words if len(word) <= ORDERS and " " not in word))).codes
    symbols = read_symbols(
        alphabet, codes, translate(class_table(), codes), mark_gaps(codes, class_table(), True)
    ).symbols
    starts, ends = find_runs((symbols != EDGE).astype(np.int32))
    rows = symbols_in(ngram_keys(symbols, ORDERS)[starts]) * (np.arange(ORDERS) < (ends - starts)[:, None])
    return np.unique(keys_of(rows[((rows == 0) | (rows >= len(KINDS))).all(axis=1)]))


def symbols_in(keys: Array) -> Array:
    """A row of ORDERS symbols for each key, ending with zeros."""
    return np.ascontiguousarray(keys, "<u8").view("<u2").reshape(-1, ORDERS)


def keys_of(rows: Array) -> Array:
    return np.ascontiguousarray(rows, "<u2").view("<u8").reshape(-1)


@kernel
def read_symbols(alphabet: Alphabet, codes: Array, flags: Array, gaps: Array) -> Symbols:
    row = Symbols(np.empty(len(codes), np.uint16), np.empty(len(codes) + 1, np.int32), np.empty(len(codes), np.uint8))
    size = fill_symbols(alphabet, codes, flags, gaps, row)
    return Symbols(row.symbols[:size], row.firsts[:size], row.gaps[:size])


@inline_kernel
def fill_symbols(alphabet: Alphabet, codes: Array, flags: Array, gaps: Array, row: Symbols) -> Any:
    """Fill `row`, and return the number of symbols. `row.firsts` needs one element more than that."""
    count = np.uint64(0)
    for position in range(len(codes)):
        row.firsts[count] = position
        count += np.uint64(gaps[position] != JOINED)
    row.firsts[count], size = len(codes), np.int64(count)
    for place in range(size):
        first, end = np.uint32(row.firsts[place]), np.uint32(row.firsts[place + 1])
        symbol = alphabet.of_code[np.uint32(codes[first])]
        if (end - first > 1) | (symbol == LATIN):
            symbol = _token_symbol(alphabet, codes, flags, np.int64(first), np.int64(end))
        row.symbols[place] = symbol
        row.gaps[place] = gaps[first] | alphabet.joins[symbol] << _JOINS_SHIFT
    _open_gaps(row.symbols[:size], row.gaps[:size], alphabet.longest_run)
    return size


@inline_kernel
def _open_gaps(symbols: Array, gaps: Array, longest_run: int) -> None:
    """Make a gap OPEN if both its symbols may join, and else a cut. Then cut each run longer than `longest_run`.

    Each gap arrives with its symbol's JOINS flags in its high bits, and leaves without them.
    """
    before = 0
    for place in range(len(gaps)):
        here = gaps[place]
        gap = here & _GAP_MASK
        may_join = before >> 1 & here & JOINS_LEFT << _JOINS_SHIFT != 0
        gaps[place], before = OPEN if may_join & (gap <= SOFT) else max(gap, SOFT), here
    repeats = 0
    for place in range(len(gaps) - 2):
        repeats += (
            (symbols[place] == symbols[place + 1]) & (symbols[place] == symbols[place + 2]) & (gaps[place + 2] == OPEN)
        )
    run = 1
    for place in range(1, len(gaps) if repeats else 0):
        run *= symbols[place] == symbols[place - 1]
        if run >= longest_run:
            gaps[place], run = max(gaps[place], SOFT), 0
        run += 1


@inline_kernel
def _token_symbol(alphabet: Alphabet, codes: Array, flags: Array, first: Any, end: Any) -> Any:
    """The symbol of a single Latin letter, or of a token of several characters."""
    anywhere, everywhere, key = 0, -1, 0
    for position in range(end - 1, first - 1, -1):
        anywhere, everywhere = anywhere | flags[position], everywhere & flags[position]
        code = narrow(codes[position])
        key = key << SYMBOL_BITS | (code + 0x20 * (ord("A") <= code <= ord("Z"))) & 0xFFFF
    if anywhere & HAN or not anywhere & (LETTER | OTHER_LETTER | DIGIT):
        return np.uint16(alphabet.of_code[codes[first]])
    if anywhere & (LETTER | OTHER_LETTER):
        own = value_of(alphabet.of_latin, hash_of(key)) if end - first <= LONGEST_LATIN else 0
        return np.uint16(own if own else LATIN)
    if not flags[end - 1] & DIGIT:
        return np.uint16(PERCENT)
    return np.uint16(YEAR if everywhere & DIGIT and end - first == 4 else NUMBER)
