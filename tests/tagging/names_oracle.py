"""The names model in plain Python."""

from itertools import product

from cijie.tagging.tags import KINDS, TAGS
from tests.tagging.oracle import described, plain_tags, row_of

EDGE = 31


def features(words, tags):
    """Of the third of six words."""
    far_left, left, word, right, far_right, farthest = words
    far_left_tag, left_tag, tag, right_tag, far_right_tag, _ = tags
    form = word.size | (word.facts == 0) << 3
    return [
        (word.facts, tag << 8 | word.size),
        *((each.key, 0) for each in (word, left, right)),
        *((each.name, 0) for each in (far_left, far_right, farthest)),
        (left.key, word.key),
        (word.key, right.key),
        *((tag, each.facts & 1023) for each in (left, right)),
        *((tag, a << 8 | b) for a, b in ((left_tag, right_tag), (left_tag, far_left_tag), (right_tag, far_right_tag))),
        (word.first, form),
        (word.second, word.size > 2),
        (word.last, form),
        (word.last, tag),
        (word.last_two, 0),
        (word.first, word.second),
        (left.last, left_tag),
        (right.first, right.size),
        *((each.last, right_tag) for each in (right, far_right)),
        *((each.name, tag) for each in (left, right)),
        *((word.name, each) for each in (left_tag, right_tag)),
        *((tag << 8 | word.size, own << 8 | each.size) for own, each in ((left_tag, left), (right_tag, right))),
    ]


def plain_scores(tagger, known, weights, tokens):
    words = described(tagger, known, tokens)
    tags = [EDGE, EDGE, *map(TAGS.index, plain_tags(tagger, known, tokens)), EDGE, EDGE, EDGE]
    for at in range(len(tokens)):
        pairs = features([*words, words[-1]][at : at + 6], tags[at : at + 6])
        yield weights[[row_of(number, *pair) for number, pair in enumerate(pairs)]].sum(axis=0, dtype=int).tolist()


def labels_of(size, kind):
    """Of the tokens of one name."""
    return [4 + 4 * kind] if size == 1 else [1 + 4 * kind, *[2 + 4 * kind] * (size - 2), 3 + 4 * kind]


def best_total(scores, is_attached):
    """Over all ways to choose names, a whole name at a time."""
    totals = [0]
    for end in range(1, len(scores) + 1):
        firsts = [first for first in range(end) if all(is_attached[first + 1 : end])]
        named = (
            totals[first] + sum(scores[at][label] for at, label in enumerate(labels_of(end - first, kind), first))
            for first, kind in product(firsts, range(len(KINDS)))
        )
        totals.append(max(totals[-1] + scores[end - 1][0], *named))
    return totals[-1]


def total_of(scores, names):
    """`names` are each a first token, a last token and a kind."""
    labels = [0] * len(scores)
    for first, last, kind in names:
        labels[first : last + 1] = labels_of(last + 1 - first, KINDS.index(kind))
    return sum(own[label] for own, label in zip(scores, labels, strict=True))
