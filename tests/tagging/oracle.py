"""The tagger in plain Python."""

import regex

from cijie.lexicons.variants import loose_folding
from cijie.tagging.scoring import ROW_BITS
from cijie.tagging.tags import COMMON, SURE, TAGS, facts_of
from cijie.text.han import HAN_PATTERN
from cijie.text.lookalikes import as_looked_up

M, W, NZ = map(TAGS.index, ("m", "w", "nz"))


def mixed(hashed, value):
    product = ((hashed ^ value) * 0x2545F4914F6CDD1D + 2**63) % 2**64 - 2**63
    return product ^ product >> 29


class Word:
    def __init__(self, text, facts):
        self.facts, self.codes, self.key = facts, list(map(ord, text)), int(bool(text))
        for code in self.codes:
            self.key = mixed(self.key, code)
        self.tag, self.size = facts & 31, min(len(text), 5)
        self.name = self.key if facts & COMMON else self.tag
        self.first, self.second = [*self.codes, 0, 0][:2]
        self.last, self.last_two = [0, *self.codes][-1], [0, 0, *self.codes][-2] << 21 | [0, *self.codes][-1]


def features(far_left, left, word, right, far_right):
    form, tags = word.size | (word.facts == 0) << 3, word.facts & 1023
    return [
        (word.facts, word.size),
        (word.name, 0),
        (word.first, form),
        (word.second, form),
        (word.last, form),
        (word.last, word.size > 1),
        (word.last_two * (word.size > 2), 0),
        *((each.name, 0) for each in (left, right, far_left, far_right)),
        (left.last, 0),
        (right.first, 0),
        (word.name, left.tag),
        (word.name, right.tag),
        *((tags, each.name if each.size == 1 else each.tag) for each in (left, right)),
        *((word.tag, near.tag << 8 | far.tag) for near, far in ((left, right), (right, far_right), (left, far_left))),
    ]


def row_of(number, first, second):
    return mixed(mixed(number << 48, first), second) >> 20 & 2**ROW_BITS - 1


def is_time(token):
    if found := regex.fullmatch(r"([0-9]+):[0-5][0-9](:[0-5][0-9])?", token):
        return len(token) <= 10 and int(found[1]) <= 24
    found = regex.fullmatch(r"([0-9]+)([-/.])([0-9]+)\2([0-9]+)", token)
    limits = {1: range(1000, 3000), 3: range(1, 13), 4: range(1, 32)}
    return bool(found) and len(token) <= 10 and all(int(found[group]) in own for group, own in limits.items())


def described(model, known, tokens):
    """One text's tokens, between two edges on each side. `known` has the model's facts by word."""
    folding = str.maketrans(loose_folding(model.fold))

    def word(token):
        text = as_looked_up(token).translate(folding)
        if regex.search(HAN_PATTERN, text):
            return Word(text, known.get(text, 0))
        tag = NZ if regex.search(r"\p{L}", text) else M if regex.search(r"\d", text) else W
        return Word(text, facts_of(tag, None, SURE, tag == W))

    edges = [Word("", facts_of(W, W, SURE, True))] * 2
    return [*edges, *map(word, tokens), *edges]


def plain_tags(model, known, tokens):
    """Of one text's tokens, which do not overlap. Times in figures are left as numerals."""
    words = described(model, known, tokens)
    for at in range(len(tokens)):
        if words[at + 2].facts >> 10 & 3 == SURE:
            yield TAGS[words[at + 2].tag - 1]
        else:
            pairs = enumerate(features(*words[at : at + 5]))
            rows = [row_of(number, *pair) for number, pair in pairs]
            yield TAGS[model.weights[rows].sum(axis=0, dtype=int).argmax()]
