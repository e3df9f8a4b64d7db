"""A text's candidate phrases, and the features of each. The shipped model depends on both."""

from typing import Any, NamedTuple

import numpy as np

from cijie.analysis.phrases.rarities import FUNCTION_WORD, RAREST, STEPS
from cijie.kernels.arrays import Array
from cijie.kernels.hashing import hash_of
from cijie.kernels.jit import inline_kernel, kernel
from cijie.kernels.sorted_table import SortedTable, value_of
from cijie.tagging.names.finder import Analysed
from cijie.tagging.tags import TAGS
from cijie.tagging.words import CODE_MASK, KEY, LAST_TWO, mixed

_MOST_TOKENS = 5  # in a phrase that is not a name
_MOST_CHARACTERS = 14  # in a phrase of several tokens that is not a name
_LONGEST_TOKEN = 24  # characters. A longer one is an address or a code
_NEVER = sum(1 << TAGS.index(tag) for tag in ("w", "u", "p", "c", "r"))  # a bit for each tag that no phrase has
_NOT_ALONE = sum(1 << TAGS.index(tag) for tag in ("m", "q", "t", "f", "d"))  # a phrase needs a token of another tag
_BREAK = 31  # in place of a neighbour's tag, where there is none
_VERB = TAGS.index("v")
_SHORT, _LONG = np.log([25, 100])  # in tokens: a text is a headline up to the first, and a long text from the second
_TITLE = 15  # a text's title is often within this many tokens of its start or its end
_COMMON = 6.0  # a word of less rarity has features of its own
_LOGS = np.log(np.arange(1024).clip(1)).astype(np.float32)

# The columns for an occurrence: its first and last token; and the phrase's previous occurrence, or -1.
FIRST_TOKEN, LAST_TOKEN, PREVIOUS = range(3)
# The columns for a phrase: its first and last occurrence, and its count; how often the token on its left, and on its
# right, differs from the time before; how often that token could not be in a phrase; and the kind of name that it is.
EARLIEST, LATEST, COUNT, LEFT_CHANGES, RIGHT_CHANGES, LEFT_BREAKS, RIGHT_BREAKS, KIND = range(8)
NUMBERS, CATEGORIES = 26, 10  # the features of a phrase
CATEGORY_ROWS = 1 << 12  # the categories hash into this many rows


class Tokens(NamedTuple):
    """The tokens of one text, or of several end to end."""

    keys: Array
    tags: Array
    last_characters: Array
    characters: Array  # how many the tokens before each have, and then the total
    rarities: Array  # -1 for a function word
    is_usable: Array  # whether it may be in a phrase
    is_attached: Array
    name_rests: Array  # for a name's first token, how many more it has; and else -1
    kinds: Array  # for each token of a name, its kind as a tag; and else 0


class Candidates(NamedTuple):
    occurrences: Array
    phrases: Array
    counts: Array  # for each token, how often its word is in the text


@kernel
def tokens_of(found: Analysed, rarities: SortedTable, data: Array, is_stopped: Array) -> Tokens:
    """Of all the texts of a batch."""
    size = len(found.tags)
    characters, rarity = np.zeros(size + 1, np.int64), np.empty(size, np.float32)
    is_usable, name_rests, kinds = np.empty(size, np.bool_), np.full(size, -1, np.int32), np.zeros(size, np.int32)
    for token in range(size):
        length = 0
        for at in range(found.starts[token], found.ends[token]):
            length += data[np.uint64(at)] & 0xC0 != 0x80
        characters[token + 1] = characters[token] + length
        value = value_of(rarities, hash_of(found.words[token, KEY]))
        rarity[token] = RAREST if not value else -1 if value == FUNCTION_WORD else (value - 2) / STEPS
        is_usable[token] = not (_NEVER >> found.tags[token] & 1 or is_stopped[token] or length > _LONGEST_TOKEN)
    for name in found.names:
        name_rests[name[0]] = name[1] - name[0]
        kinds[name[0] : name[1] + 1] = name[2]
    keys, last_characters = found.words[:size, KEY].copy(), found.words[:size, LAST_TWO] & CODE_MASK
    return Tokens(
        keys, found.tags, last_characters, characters, rarity, is_usable, found.is_attached, name_rests, kinds
    )


@kernel
def sliced(tokens: Tokens, first: int, end: int) -> Tokens:
    return Tokens(
        tokens.keys[first:end],
        tokens.tags[first:end],
        tokens.last_characters[first:end],
        tokens.characters[first : end + 1],
        tokens.rarities[first:end],
        tokens.is_usable[first:end],
        tokens.is_attached[first:end],
        tokens.name_rests[first:end],
        tokens.kinds[first:end],
    )


@kernel
def find_candidates(tokens: Tokens) -> Candidates:
    """Every name, and every short run of usable tokens that neither begins nor ends with a function word."""
    size = len(tokens.keys)
    occurrences = np.empty(((_MOST_TOKENS + 1) * size, 3), np.int32)
    keys = np.empty(len(occurrences), np.int64)
    found = _fill_occurrences(tokens, occurrences, keys)
    numbers, distinct = _numbered(keys[:found])
    phrases = np.zeros((distinct, 8), np.int32)
    _fill_phrases(tokens, numbers, occurrences, phrases)
    words, _ = _numbered(tokens.keys)
    counts = np.zeros(size, np.int32)
    for word in words:
        counts[word] += 1
    return Candidates(occurrences[:found], phrases, counts[words])


@inline_kernel
def _fill_occurrences(tokens: Tokens, occurrences: Array, keys: Array) -> int:
    found = 0
    for first in range(len(tokens.keys)):
        name_last, key, has_content = first + tokens.name_rests[first], 0, False
        is_run = tokens.rarities[first] >= 0
        for last in range(first, min(max(first + _MOST_TOKENS, name_last + 1), len(tokens.keys))):
            length = tokens.characters[last + 1] - tokens.characters[first]
            is_run &= tokens.is_usable[last] and last - first < _MOST_TOKENS
            is_run &= last == first or (tokens.is_attached[last] and length <= _MOST_CHARACTERS)
            if not is_run and last > name_last:
                break
            key = mixed(key, tokens.keys[last])
            has_content |= not _NOT_ALONE >> tokens.tags[last] & 1
            if length > 1 and (last == name_last or (is_run and has_content and tokens.rarities[last] >= 0)):
                occurrences[found, FIRST_TOKEN], occurrences[found, LAST_TOKEN], keys[found] = first, last, key
                found += 1
    return found


@kernel
def _numbered(keys: Array) -> tuple[Array, int]:
    """A number for each key, in the order of their first occurrences; and how many distinct keys there are."""
    slots = 2
    while slots < 2 * len(keys):
        slots *= 2
    firsts, numbers, distinct = np.full(slots, -1, np.int32), np.empty(len(keys), np.int32), 0
    for at in range(len(keys)):
        slot = keys[at] >> 8 & slots - 1
        while firsts[slot] >= 0 and keys[firsts[slot]] != keys[at]:
            slot = slot + 1 & slots - 1
        if firsts[slot] < 0:
            firsts[slot], numbers[at], distinct = at, distinct, distinct + 1
        numbers[at] = numbers[firsts[slot]]
    return numbers, distinct


@inline_kernel
def _neighbour(tokens: Tokens, token: Any, side: Any) -> Any:
    """The index of the token on the left (-1) or on the right (1), or -1 if a phrase could not go on to it."""
    other = token + side
    is_there = 0 <= other < len(tokens.keys) and tokens.is_attached[max(token, other)]
    return other if is_there and tokens.is_usable[other] and tokens.rarities[other] >= 0 else -1


@inline_kernel
def _fill_phrases(tokens: Tokens, numbers: Array, occurrences: Array, phrases: Array) -> None:
    for at in range(len(numbers)):
        own, phrase = occurrences[at], phrases[numbers[at]]
        own[PREVIOUS] = phrase[LATEST] if phrase[COUNT] else -1
        for end in (FIRST_TOKEN, LAST_TOKEN):
            other = _neighbour(tokens, own[end], 2 * end - 1)
            phrase[LEFT_BREAKS + end] += other < 0
            if phrase[COUNT]:
                earlier = _neighbour(tokens, occurrences[phrase[LATEST], end], 2 * end - 1)
                phrase[LEFT_CHANGES + end] += min(other, earlier) < 0 or tokens.keys[other] != tokens.keys[earlier]
        if own[FIRST_TOKEN] + tokens.name_rests[own[FIRST_TOKEN]] == own[LAST_TOKEN]:
            phrase[KIND] = tokens.kinds[own[FIRST_TOKEN]]
        phrase[EARLIEST], phrase[LATEST], phrase[COUNT] = (
            phrase[EARLIEST] if phrase[COUNT] else at,
            at,
            phrase[COUNT] + 1,
        )


@inline_kernel
def _log(count: Any) -> Any:
    return _LOGS[count] if count < len(_LOGS) else np.float32(np.log(count))


@inline_kernel
def _tag_beside(tokens: Tokens, token: Any, side: Any) -> Any:
    other = token + side
    return tokens.tags[other] if 0 <= other < len(tokens.keys) else _BREAK


@inline_kernel
def _row(feature: int, value: Any) -> Any:
    return mixed(feature << 48, value) >> 20 & CATEGORY_ROWS - 1


@inline_kernel
def fill_features(tokens: Tokens, candidates: Candidates, number: Any, numbers: Array, rows: Array) -> None:
    """The numbers are all about 1 in size."""
    phrase, size = candidates.phrases[number], len(tokens.keys)
    first, last = (
        candidates.occurrences[phrase[EARLIEST], FIRST_TOKEN],
        candidates.occurrences[phrase[EARLIEST], LAST_TOKEN],
    )
    latest, count = candidates.occurrences[phrase[LATEST], LAST_TOKEN], phrase[COUNT]
    length = tokens.characters[last + 1] - tokens.characters[first]
    rarest, commonest, total, repeats, singles, verbs = 0.0, RAREST, 0.0, 0.0, 0, 0
    for token in range(first, last + 1):
        rarity = max(tokens.rarities[token], 0)
        rarest, commonest, total = max(rarest, rarity), min(commonest, rarity), total + rarity
        repeats += _log(candidates.counts[token])
        singles += tokens.characters[token + 1] - tokens.characters[token] == 1
        verbs += tokens.tags[token] == _VERB
    left, right = _neighbour(tokens, first, -1), _neighbour(tokens, last, 1)
    longer = min(max(_log(size) - _SHORT, 0) / (_LONG - _SHORT), 1)
    numbers[0] = longer
    numbers[1] = _log(count) / (1 + max(_log(size) - _LONG, 0) / 2)
    numbers[2] = count > 1
    numbers[3] = longer * first / size
    numbers[4] = longer * (latest - last) / size
    numbers[5] = longer * _log(first + 1) / 4
    numbers[6] = longer * (size - latest <= _TITLE)
    numbers[7] = longer * (first < _TITLE)
    numbers[8] = rarest / 6
    numbers[9] = commonest / 6
    numbers[10] = total / (last + 1 - first) / 6
    numbers[11] = tokens.rarities[first] / 6
    numbers[12] = tokens.rarities[last] / 6
    numbers[13] = repeats / (last + 1 - first) - _log(count)
    numbers[14] = _log(phrase[LEFT_CHANGES] + 1) - _log(count)
    numbers[15] = _log(phrase[RIGHT_CHANGES] + 1) - _log(count)
    numbers[16] = phrase[LEFT_BREAKS] / count
    numbers[17] = phrase[RIGHT_BREAKS] / count
    numbers[18] = tokens.rarities[left] / 6 if left >= 0 else 0
    numbers[19] = tokens.rarities[right] / 6 if right >= 0 else 0
    numbers[20] = singles
    numbers[21] = verbs
    numbers[22] = _log(length)
    numbers[23] = phrase[KIND] > 0
    numbers[24] = (tokens.kinds[first] > 0 and tokens.name_rests[first] < 0) + (
        right >= 0 and tokens.kinds[right] > 0 and tokens.name_rests[right] < 0
    )
    numbers[25] = (1 - longer) * first / size
    rows[0] = _row(0, tokens.tags[first])
    rows[1] = _row(1, tokens.tags[last])
    rows[2] = _row(2, _tag_beside(tokens, first, -1))
    rows[3] = _row(3, _tag_beside(tokens, last, 1))
    rows[4] = _row(4, min(last - first, _MOST_TOKENS) << 8 | min(length, 8))
    rows[5] = _row(5, phrase[KIND])
    rows[6] = _row(6, tokens.last_characters[last])
    rows[7] = _row(7, tokens.keys[last] if tokens.rarities[last] < _COMMON else 0)
    rows[8] = _row(8, tokens.keys[first] if tokens.rarities[first] < _COMMON else 0)
    rows[9] = _row(9, tokens.keys[right] if right >= 0 and tokens.rarities[right] < _COMMON else right < 0)
