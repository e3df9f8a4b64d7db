"""Leaving stop words and punctuation out of the tokens."""

import string
from collections.abc import Mapping, Sequence

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.hash_trie import ABSENT
from cijie.kernels.jit import kernel
from cijie.lexicons.trie import NO_ENTRY, Trie, compile_lexicon, step
from cijie.lexicons.variants import loose_folding
from cijie.text.codes import read_utf8
from cijie.text.lookalikes import character_for, is_passed_over

STOP_WORDS, IS_PUNCTUATION = "stop_", "is_punctuation"
_LAST_PUNCTUATION = 0x1FFFF


def compile_dropping(stop_words: Sequence[str], fold: Mapping[str, str], drop_punctuation: bool) -> Arrays:
    """The stop words' trie, and the table IS_PUNCTUATION by code point, whose last entry stands for all higher ones."""
    import regex

    is_punctuation = np.zeros(_LAST_PUNCTUATION + 1 if drop_punctuation else 1, np.bool_)
    if drop_punctuation:
        keyboard = regex.escape(string.punctuation + "".join(chr(ord(each) + 0xFEE0) for each in string.punctuation))
        characters = np.arange(_LAST_PUNCTUATION, dtype="<u4").tobytes().decode("utf-32-le", "surrogatepass")
        for found in regex.finditer(rf"[\p{{P}}\p{{Cc}}\p{{Cf}}─━⋯{keyboard}]+", characters):
            is_punctuation[found.start() : found.end()] = True
    return compile_lexicon(stop_words, loose_folding(fold), STOP_WORDS) | {IS_PUNCTUATION: is_punctuation}


@kernel
def wanted_tokens(
    stop_words: Trie, is_punctuation: Array, data: Array, starts: Array, ends: Array
) -> tuple[Array, Array, Array]:
    """The starts, ends and indexes of the tokens that are neither stop words nor all punctuation."""
    letters = stop_words.table.character_nodes
    wanted = np.empty((3, len(starts)), np.int32)
    found = 0
    for token in range(len(starts)):
        at, node, previous, all_punctuation = starts[token], ABSENT, -1, True
        while at < ends[token] and (previous < 0 or all_punctuation or node != ABSENT):
            code, at = read_utf8(data, at)
            if not is_passed_over(code, previous):
                code = character_for(code)
                letter = letters[min(code, len(letters) - 1)]
                node = letter if previous < 0 else step(stop_words, node, letter) if node != ABSENT else ABSENT
                previous = code
                all_punctuation = all_punctuation and is_punctuation[min(code, len(is_punctuation) - 1)]
        wanted[0, found], wanted[1, found], wanted[2, found] = starts[token], ends[token], token
        found += not all_punctuation and stop_words.entries[node] == NO_ENTRY
    return wanted[0][:found], wanted[1][:found], wanted[2][:found]
