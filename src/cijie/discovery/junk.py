"""Filters for candidates that have a word's statistics but are not words, such as 在朋友圈 or 委书记."""

from collections.abc import Mapping, Set
from typing import Any

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.text.fold import opencc_fold_map

_FUNCTION_WORDS = set(
    "的了在是和与及或也都就又还把被对从向为将给让到于以之而并等着过得地不没很较更最已要会能有"
    "这那该各每我你他她它们个中上下里时后一"
)
_MEASURE_WORDS = set("年月日号时点分秒岁人名位个家户次届期级式型万亿元米吨度倍项条件台辆场")
_NUMERALS = set("第一二两三四五六七八九十百千万亿几")
_LOOSE = 5.0  # bits of cohesion below which an end character is separable
_FIRM = 11.0  # bits of cohesion from which a bigram is not taken for the tail of a longer word
_ENOUGH = 50  # the occurrences needed before never starting a run counts as evidence
_FREER = 1.5  # an end character is separable if the rest is this many times as common as the whole
_MOST_BOUND, _MOST_BOUND_IF_NEVER_FIRST = 0.5, 0.2  # a candidate with a higher `bound` is a fragment
_NEVER, _ALWAYS = 0.02, 0.85  # fractions of the occurrences that start a run
# A candidate follows numbers if it starts a run this often. The lower limit applies if word[1:] is a candidate too.
_MOSTLY, _NEARLY_ALL = 0.6, 0.95
_MOST_INSIDE = 0.4  # a candidate with a higher `inside` is dropped
# A word tends to recur within a document. Boilerplate does not, and keeps its place and context.
_ONCE_A_DOCUMENT = 1.2  # boilerplate has a lower count / doc_freq than this
_SAME_CONTEXT = 0.4  # a higher `repeated` means a fixed context
_SAME_PLACE = 0.8  # a higher fraction of occurrences at one edge of a run means a fixed place


def is_in_free_use(candidates: pa.Table) -> Array:
    """Whether each candidate is neither mostly inside longer tokens, nor boilerplate."""
    count, doc_freq, left_edges, right_edges, pieces, inside, repeated = (
        candidates[name].to_numpy()
        for name in ("count", "doc_freq", "left_edges", "right_edges", "pieces", "inside", "repeated")
    )
    is_fixed = (repeated > _SAME_CONTEXT) | (np.maximum(left_edges, right_edges) > _SAME_PLACE * count)
    return (inside <= _MOST_INSIDE) & ~(is_fixed & (pieces > 1) & (count < _ONCE_A_DOCUMENT * doc_freq))


def is_phrase(pieces: list[str], vocabulary: Set[str]) -> bool:
    """Whether the default method's tokens begin with a numeral, or are all known words.

    A last character on its own is taken for a suffix, as in 显眼包 and 内卷, unless a numeral leads.
    """
    is_made_of_words = all(token in vocabulary for token in pieces) and len(pieces[-1]) > 1
    return len(pieces) > 1 and (is_made_of_words or pieces[0][0] in _NUMERALS)


def is_junk(candidate: Mapping[str, Any], pieces: list[str], counts: Mapping[str, int]) -> bool:
    """Whether rules reject a candidate. They replace the judge for statistics that have no word counts.

    `pieces` are the default method's tokens of the candidate. `counts` has the count of every candidate.
    """
    return _is_fragment(candidate, pieces, counts) or _has_function_word(candidate, pieces, counts)


def _is_fragment(candidate: Mapping[str, Any], pieces: list[str], counts: Mapping[str, int]) -> bool:
    """Whether a candidate is the tail of a longer word, or begins with a stray character.

    委书记 never starts a run, since a word precedes it. 日上午 does, but only because a number precedes it.
    """
    word, count = candidate["ngram"], candidate["count"]
    starting = candidate["left_edges"] / count
    has_loose_head = (len(pieces) > 1 and len(pieces[0]) == 1) or counts.get(word[1:], 0) >= _FREER * count
    is_tail = len(word) == 2 and count >= _ENOUGH and starting < _NEVER / 2 and candidate["cohesion"] < _FIRM  # 斯坦
    is_bound = candidate["bound"] > (_MOST_BOUND_IF_NEVER_FIRST if starting < _NEVER else _MOST_BOUND)
    is_after_numbers = starting > (_MOSTLY if word[1:] in counts else _NEARLY_ALL)
    has_measure_word = is_after_numbers and _simplified(word[0]) in _MEASURE_WORDS
    return is_bound or is_tail or has_measure_word or (has_loose_head and not _NEVER <= starting <= _ALWAYS)


def _has_function_word(candidate: Mapping[str, Any], pieces: list[str], counts: Mapping[str, int]) -> bool:
    """Whether a function word can be separated from the candidate, as from 在朋友圈 and 都是, but not from 可以."""
    word = candidate["ngram"]
    separable = list(pieces) if len(pieces) > 1 else []
    for end, rest in ((word[0], word[1:]), (word[-1], word[:-1])):
        if candidate["cohesion"] < _LOOSE or counts.get(rest, 0) >= _FREER * candidate["count"]:
            separable.append(end)
    return any(_simplified(token) in _FUNCTION_WORDS for token in separable)


def _simplified(character: str) -> str:
    return opencc_fold_map().get(character, character)
