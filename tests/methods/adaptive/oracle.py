"""`adaptive` in plain Python: dictionaries, and every word tried at every place."""

import re
import unicodedata
from functools import cache
from itertools import pairwise, takewhile

from cijie.methods.adaptive.symbols import symbols_in
from cijie.methods.adaptive.weights import shipped_weights
from cijie.text.han import HAN_PATTERN

FORCED = 10**6
# For the tests' own text, in which a number or a Latin word is a plain run of ASCII.
UNIT = re.compile(r"[A-Za-z0-9]+|(?<=\d)%|.", re.DOTALL)


@cache
def vectors():
    weights = shipped_weights()
    ngrams = (tuple(weights.names[symbol] for symbol in row if symbol) for row in symbols_in(weights.keys).tolist())
    return dict(zip(ngrams, weights.lanes.tolist(), strict=True))


def symbol(unit):
    weights = shipped_weights()
    name = weights.fold.get(unit, unicodedata.normalize("NFKC", unit).lower())
    if unit.isspace():
        return "<edge>"
    if unit.isdigit():
        return "<year>" if len(unit) == 4 else "<number>"
    if (name,) in vectors():
        return name
    return "<han>" if re.match(HAN_PATTERN, unit) else "<latin>" if unit.isalnum() else "<mark>"


def may_join(name):
    return name == "<han>" or (name[0] != "<" and name.isalnum())


def scores(units):
    """Of each gap and each word, with edges on either side of the units."""
    names = ["<edge>"] * 4 + list(map(symbol, units)) + ["<edge>"] * 4
    gaps, words = [0] * (len(names) + 8), {}
    for start in range(len(names)):
        for n in range(1, 5):
            lanes = vectors().get(tuple(names[start : start + n]), [0] * 8) if start + n <= len(names) else [0] * 8
            for offset in range(-1, n + 2):
                gaps[start + offset] += lanes[2 + offset]
            for span, lane in [((start, start + n), 0), ((start, start + 3), 6), ((start + n - 3, start + n), 7)]:
                words[span] = words.get(span, 0) + lanes[lane] * (lane == 0 or n < 3)
    is_open = [may_join(before) and may_join(name) for before, name in zip(["<edge>", *names], names, strict=False)]
    for at, name in enumerate(names):  # a run of one symbol is cut after every fourth
        run = len(list(takewhile(name.__eq__, reversed(names[:at]))))
        is_open[at] &= not (run and run % 4 == 0)
    gaps = [gap + FORCED * (not each) for gap, each in zip(gaps, is_open, strict=False)]
    return gaps[4:], {(start - 4, end - 4): score for (start, end), score in words.items()}


def best_total(text, bonuses=None, cuts=None):
    """Of any segmentation, or of the one with these cuts. `bonuses` are those of the lexicon's entries."""
    units, bonuses = UNIT.findall(text), bonuses or {}
    gaps, words = scores(units)
    lengths = [round(8 * each) for each in shipped_weights().lengths]

    def plain(start, end):
        n = end - start
        return words[start, end] + lengths[n - 1] if n < 5 else lengths[4] + lengths[5] * (n - 5)

    @cache
    def word(start, end):
        entry = "".join(units[start:end])
        if entry not in bonuses or end - start < 2:
            return plain(start, end)
        inside = max(word(start, at) + gaps[at] + best(at, end) for at in range(start + 1, end))
        return max(plain(start, end), inside) + bonuses[entry] + 24 * (end - start - 2)

    @cache
    def best(start, end):
        return max([word(start, end), *(word(start, at) + gaps[at] + best(at, end) for at in range(start + 1, end))])

    if cuts is None:
        return best(0, len(units))
    edges = [at for at in range(len(units) + 1) if len("".join(units[:at])) in cuts]
    return sum(word(*span) for span in pairwise(edges)) + sum(gaps[at] for at in edges[1:-1])
