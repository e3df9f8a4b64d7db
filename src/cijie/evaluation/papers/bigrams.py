"""The score that a bigram method gives each bigram of the gold, and Dai, Khoo and Loh's errors by band of score."""

from collections import Counter
from collections.abc import Set
from typing import NamedTuple

import numpy as np

from cijie.evaluation.reference import Reference
from cijie.kernels.arrays import Array
from cijie.methods.engine import Compiled, Engine
from cijie.methods.papers.association import is_counted_pair
from cijie.methods.papers.bigram.method import BigramMethod
from cijie.methods.registry import method_class
from cijie.text.codes import decode, utf8_buffers
from cijie.text.gaps import JOINED, OPEN
from cijie.text.tokens import code_point_offsets

BANDED_METHODS = ("contextual", "imi")  # the bands are of log-odds, which plain MI is not
BANDS = ("above 1", "-1 to 1", "-2 to -1", "below -2")
KINDS = ("word", "simple_word", "not_word")


class Bigrams(NamedTuple):
    """Every pair of neighbouring Han characters that the method decides."""

    starts: Array  # offsets in the reference's text
    scores: Array
    is_counted: Array  # whether it is in the method's table
    is_bare: Array  # whether its token would be just two characters, with no combining or invisible one attached


def score_bigrams(reference: Reference, compiled: Compiled) -> Bigrams | None:
    """The score of each bigram of the gold, or None if the method does not score bigrams."""
    if not issubclass(method_class(compiled.method), BigramMethod):
        return None
    engine = Engine(compiled)
    assert isinstance(engine.method, BigramMethod)
    strings = utf8_buffers(reference.batch)
    codes, byte_at, _ = decode(strings)
    block = engine.block(codes)
    is_open, whole = block.gaps == OPEN, strings.offsets[[0, -1]]
    starts = code_point_offsets(strings.data, whole, byte_at[is_open].astype(np.int32)).astype(np.int64) - 1
    sizes = np.diff(byte_at, append=byte_at[-1])  # more than four bytes: an invisible character is attached
    is_plain = (np.roll(block.gaps, -1) != JOINED) & (sizes <= 4)
    is_bare = is_plain & np.roll(is_plain, 1) & (np.roll(block.gaps, 1) != JOINED)
    return Bigrams(starts, *(each[is_open] for each in (engine.method.scores(block), is_counted_pair(block), is_bare)))


def score_bands(reference: Reference, bigrams: Bigrams, known: Set[str]) -> dict[str, dict[str, Counter[str]]]:
    """The bigrams of each band and kind, as in the paper's Table 8. The threshold and the algorithm play no part.

    word: it is a gold word here.
    simple_word: it lies inside a longer gold word, and is a word in `known` or elsewhere in the gold.
    not_word: any other.
    """
    gold, vocabulary = reference.spans, set(reference.gold_words) | known
    holders = np.searchsorted(gold.starts, bigrams.starts, "right") - 1
    lengths = np.where(bigrams.starts + 2 <= gold.ends[holders], (gold.ends - gold.starts)[holders], 0)
    bands = (bigrams.scores <= 1).astype(int) + (bigrams.scores < -1) + (bigrams.scores < -2)
    found = {band: {kind: Counter[str]() for kind in KINDS} for band in BANDS}
    for start, length, band in zip(bigrams.starts.tolist(), lengths.tolist(), bands.tolist(), strict=True):
        bigram = reference.text[start : start + 2]
        if length == 2:
            kind = "word"
        elif length and bigram in vocabulary:
            kind = "simple_word"
        else:
            kind = "not_word"
        found[BANDS[band]][kind][bigram] += 1
    return found
