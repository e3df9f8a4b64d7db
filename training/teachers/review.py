"""The second teacher's review of the first one's labels. Each word is decided once, by a few of its occurrences.

Pieces are joined where LAC nearly always has one word for them. A token that no list has, and that LAC does not
confirm, is most often an invention: the gaps in and around it lose their labels.
"""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.fitting.adaptive.examples import UNSURE
from cijie.kernels.arrays import Array
from training.examples.word_lists import IDIOM, Entry
from training.teachers.lac import Tagged

log = logging.getLogger(__name__)

Teacher = Callable[[Sequence[str]], list[Tagged]]
# Each of these characters stays a word of its own in our standard, though LAC joins many to a neighbour.
FUNCTION_WORDS = frozenset(
    "的地得了着过是有在到于为和与及或而被把给让不没很太最更挺也都就还又才再已这那哪每各某此该其之"
    "我你他她它们个些吗呢吧啊呀哦啦第零一二两三四五六七八九十百千万亿几多半"
    "等所将可并极均只能会使无中年月日达说道曰"
)
_NOUN_TAGS = frozenset(["n", "nz", "vn", "PER", "LOC"])
CONTENT_TAGS = _NOUN_TAGS | {"v", "a", "an", "ad"}
_HAN = "^[一-鿿]+$"
_MOST_PIECES = 4  # the most tokens that are joined into one word
_LONGEST_JOIN = 6  # the most characters in such a word
_LEAST_PAIRS = 5  # the occurrences that two single characters need to be joined, if no list has the pair
_COMMON_PIECE = 10  # a token of several characters that occurs this often is a common word, and is not joined
_JOIN_SAMPLES = 5  # the most occurrences of a possible join that LAC is asked about
_DOUBT_SAMPLES = 2  # the same, for a token that no list has
_LEAST_AGREEMENT = 0.75  # the share of the samples in which LAC must have one word, for a join
_CONTEXT_TOKENS = 3  # tokens that LAC sees on each side of an occurrence
_COMMON = 200  # a token that the first teacher gives so often is part of its standard


class _Tokens:
    """All the lines as one row of tokens, with a newline token after each line."""

    def __init__(self, lines: Sequence[str]) -> None:
        self.words = pc.split_pattern(pa.array([f"{line} \n" for line in lines], pa.large_string()), " ").flatten()
        self.sizes = pc.utf8_length(self.words).to_numpy()
        self.edges = np.append(0, np.cumsum(self.sizes))
        self.text = "\n".join([*lines, ""]).replace(" ", "")
        self.counts = dict(zip(*(each.to_pylist() for each in self.words.value_counts().flatten()), strict=True))
        self.separators = np.zeros(len(self.text), np.uint8)  # before each character
        self.separators[self.edges[:-1]] = ord(" ")

    def in_context(self, first: int, end: int) -> tuple[str, int]:
        """The text of some tokens with their neighbours in the line, and the tokens' offset in that text."""
        low = max(first - _CONTEXT_TOKENS, 0)
        high = min(end + _CONTEXT_TOKENS, len(self.sizes))
        before = self.text[self.edges[low] : self.edges[first]].rpartition("\n")[2]
        return before + self.text[self.edges[first] : self.edges[high]].partition("\n")[0], len(before)

    def lines(self) -> list[str]:
        codes = np.frombuffer(self.text.encode("utf-32-le"), "<u4")
        places = np.flatnonzero(self.separators)
        text = np.insert(codes, places, self.separators[places]).tobytes().decode("utf-32-le")
        return [line.strip() for line in text.split("\n")[:-1]]


def reviewed(lines: Sequence[str], entries: Mapping[str, Entry], teacher: Teacher) -> list[str]:
    tokens, listed = _Tokens(lines), pa.array(entries, pa.large_string())
    is_joined = np.zeros(len(tokens.sizes), np.bool_)
    for pieces in range(_MOST_PIECES, 1, -1):
        for first in _joins(tokens, pieces, listed, entries, teacher):
            if not is_joined[first : first + pieces].any():
                is_joined[first : first + pieces] = True
                tokens.separators[tokens.edges[first + 1 : first + pieces]] = 0
    for at in _inventions(tokens, listed, teacher):
        if not is_joined[at]:
            tokens.separators[tokens.edges[at] : tokens.edges[at + 1] + 1] = ord(UNSURE)
    return tokens.lines()


def _joins(
    tokens: _Tokens, pieces: int, listed: pa.Array, entries: Mapping[str, Entry], teacher: Teacher
) -> Iterator[int]:
    """The index of the first token of each run of `pieces` tokens that is one word. The commoner words come first."""
    count, nothing = len(tokens.sizes) - pieces + 1, pa.scalar("", pa.large_string())
    wholes = pc.binary_join_element_wise(*(tokens.words[at : at + count] for at in range(pieces)), nothing)
    is_pair = tokens.edges[pieces:] - tokens.edges[:count] == 2
    unsettled = {}
    for word, places in _occurrences(wholes, is_pair | np.asarray(pc.is_in(wholes, listed))).items():
        entry = entries.get(word)
        parts = tokens.words[places[0] : places[0] + pieces].to_pylist()
        if entry and entry.is_certain:
            yield from places.tolist()
        elif (
            (entry or len(places) >= _LEAST_PAIRS)
            and min(map(len, parts)) == 1
            and may_be_one_word(parts, entry, tokens.counts)
        ):
            unsettled[word] = places
    log.info("Asking LAC about %d words in %d pieces ...", len(unsettled), pieces)
    for word, found in _covering_words(tokens, unsettled, pieces, _JOIN_SAMPLES, teacher):
        tags = CONTENT_TAGS if word in entries else _NOUN_TAGS - {"PER"}
        if np.mean([each == word and tag in tags for each, tag in found]) >= _LEAST_AGREEMENT:
            yield from unsettled[word].tolist()


def may_be_one_word(pieces: Sequence[str], entry: Entry | None, counts: Mapping[str, int]) -> bool:
    """False for a phrase, and for a compound with a common word among its pieces, which our standard divides."""
    sizes = list(map(len, pieces))
    if entry and entry.tag == IDIOM and sum(sizes) == 4 and min(sizes) == 1:
        return True
    has_word = any(len(piece) > 1 and counts.get(piece, 0) >= _COMMON_PIECE for piece in pieces)
    return sum(sizes) <= _LONGEST_JOIN and FUNCTION_WORDS.isdisjoint(pieces) and not has_word


def _inventions(tokens: _Tokens, listed: pa.Array, teacher: Teacher) -> Iterator[int]:
    unlisted = _occurrences(tokens.words, (tokens.sizes > 1) & ~np.asarray(pc.is_in(tokens.words, listed)))
    doubted = {word: places for word, places in unlisted.items() if len(places) < _COMMON}
    log.info("Asking LAC about %d tokens that no list has ...", len(doubted))
    for word, found in _covering_words(tokens, doubted, 1, _DOUBT_SAMPLES, teacher):
        if not any(word in each for each, _ in found):
            yield from doubted[word].tolist()


def _occurrences(words: pa.Array, is_wanted: Array) -> dict[str, Array]:
    """The indexes at which each wanted Han word occurs, with the commonest word first."""
    places = np.flatnonzero(is_wanted)
    places = places[np.asarray(pc.match_substring_regex(words.take(places), _HAN))]
    encoded = words.take(places).dictionary_encode()
    numbers = encoded.indices.to_numpy()
    groups = np.split(places[np.argsort(numbers, kind="stable")], np.cumsum(np.bincount(numbers))[:-1])
    return dict(sorted(zip(encoded.dictionary.to_pylist(), groups, strict=False), key=lambda each: -len(each[1])))


def _covering_words(
    tokens: _Tokens, occurrences: Mapping[str, Array], pieces: int, samples: int, teacher: Teacher
) -> Iterator[tuple[str, Tagged]]:
    """For each word, the teacher's word at its first character in a few evenly spread occurrences."""
    asked = {
        word: [tokens.in_context(at, at + pieces) for at in places[:: -(-len(places) // samples)].tolist()]
        for word, places in occurrences.items()
    }
    answers = iter(teacher([text for contexts in asked.values() for text, _ in contexts]))
    for word, contexts in asked.items():
        yield word, [_word_at(next(answers), start) for _, start in contexts]


def _word_at(tagged: Tagged, place: int) -> tuple[str, str]:
    ends = accumulate(len(word) for word, _ in tagged)
    return next(each for each, end in zip(tagged, ends, strict=True) if end > place)
