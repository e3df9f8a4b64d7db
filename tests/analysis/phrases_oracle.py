"""Key phrases in plain Python, from a text's tokens and what is known of each."""

from collections import Counter, defaultdict
from itertools import pairwise
from math import log

import numpy as np

from cijie.tagging.tags import TAGS
from tests.tagging.oracle import mixed


def occurrences(tokens):
    """Each phrase's first and last tokens, wherever it occurs, by its words."""
    found = defaultdict(list)
    for first in range(len(tokens.keys)):
        for last in range(first, len(tokens.keys)):
            own, length = range(first, last + 1), tokens.characters[last + 1] - tokens.characters[first]
            is_run = (
                len(own) <= 5
                and all(tokens.is_usable[own])
                and all(tokens.is_attached[first + 1 : last + 1])
                and (first == last or length <= 14)
                and min(tokens.rarities[first], tokens.rarities[last]) >= 0
                and any(TAGS[tokens.tags[at]] not in ["m", "q", "t", "f", "d"] for at in own)
            )
            if length > 1 and (is_run or tokens.name_rests[first] == last - first):
                found[tuple(tokens.keys[own])].append((first, last))
    return list(found.values())


def kind_of(tokens, places):
    return next((tokens.kinds[first] for first, last in places[::-1] if tokens.name_rests[first] == last - first), 0)


def features(tokens, places):
    (first, last), size, count = places[0], len(tokens.keys), len(places)

    def beside(token, side):
        other = token + side
        is_there = 0 <= other < size and tokens.is_attached[max(token, other)]
        return other if is_there and tokens.is_usable[other] and tokens.rarities[other] >= 0 else None

    def continues_a_name(token):
        return token is not None and bool(tokens.kinds[token] > 0 and tokens.name_rests[token] < 0)

    def if_common(token):
        return int(tokens.keys[token]) if tokens.rarities[token] < 6 else 0

    sides = [[beside(each[end], side) for each in places] for end, side in ((0, -1), (1, 1))]
    changes = [sum(None in pair or len(set(tokens.keys[list(pair)])) > 1 for pair in pairwise(own)) for own in sides]
    left, right, latest, own = sides[0][0], sides[1][0], places[-1][1], range(first, last + 1)
    rarities, counts = tokens.rarities[own].clip(0), Counter(tokens.keys)
    length, longer = (
        int(tokens.characters[last + 1] - tokens.characters[first]),
        np.interp(log(size), np.log([25, 100]), [0, 1]),
    )
    places_in_text = first / size, (latest - last) / size, log(first + 1) / 4, size - latest <= 15, first < 15
    numbers = [
        longer,
        log(count) / (1 + max(log(size / 100), 0) / 2),
        count > 1,
        *(longer * each for each in places_in_text),
        *(each / 6 for each in (max(rarities), min(rarities), np.mean(rarities), *tokens.rarities[[first, last]])),
        np.mean([log(counts[key]) for key in tokens.keys[own]]) - log(count),
        *(log((each + 1) / count) for each in changes),
        *(each.count(None) / count for each in sides),
        *(0 if each is None else tokens.rarities[each] / 6 for each in (left, right)),
        np.sum(np.diff(tokens.characters)[own] == 1),
        np.sum(tokens.tags[own] == TAGS.index("v")),
        log(length),
        kind_of(tokens, places) > 0,
        continues_a_name(first) + continues_a_name(right),
        (1 - longer) * first / size,
    ]
    categories = [
        *(tokens.tags[at] if 0 <= at < size else 31 for at in (first, last, first - 1, last + 1)),
        min(last - first, 5) << 8 | min(length, 8),
        kind_of(tokens, places),
        tokens.last_characters[last],
        if_common(last),
        if_common(first),
        1 if right is None else if_common(right),
    ]
    return np.array(numbers, float), [mixed(at << 48, int(value)) >> 20 & 4095 for at, value in enumerate(categories)]


def chance(model, numbers, rows):
    hidden = np.maximum(numbers @ model.numbers + model.categories[rows].sum(axis=0), 0)
    return 1 / (1 + np.exp(-hidden @ model.output[:-1] - model.output[-1]))


def ranked(model, tokens, spelled):
    """Each phrase as it first occurs, and its chance, the best first."""
    taken, scored = set(), [(places, chance(model, *features(tokens, places))) for places in occurrences(tokens)]
    given = set()
    for places, own in sorted(scored, key=lambda pair: -pair[1]):
        spans = [set(range(first, last + 1)) for first, last in places]
        if spelled(*places[0]) not in given and 2 * sum(bool(taken & each) for each in spans) < len(spans):
            taken = taken.union(*spans)
            given.add(spelled(*places[0]))
            yield spelled(*places[0]), own
