"""Tags for our tokens, derived from the tags that LAC gives to its own words. All are model-labelled."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from cijie.analysis.content_words import plain_form
from cijie.methods.lattice.measure_words import MEASURE_WORDS
from training.teachers.lac import Tagged
from training.teachers.review import Teacher

_OURS = {"PER": "nr", "LOC": "ns", "ORG": "nt", "TIME": "t", "nw": "nz", "xc": "u", "O": None}
_NUMERALS = frozenset("〇零一二两三四五六七八九十百千万亿几多余半点第数分之壹贰叁肆伍陆柒捌玖拾佰仟")
_UNITS = frozenset(MEASURE_WORDS) - _NUMERALS - set("人大强比") | {"点", "分", "些", "下"}
_DEMONSTRATIVES = frozenset("这那哪每各某该本此")
_BEFORE_A_NAME = frozenset("老小大阿")
_CLOCK = re.compile("[零一二两三四五六七八九十]+点[半多整钟]?")
_SOMETIMES = 0.1  # a piece takes the tag of LAC's longer word if it has that tag this often when it stands alone

Label = str | None


def labelled(cuts: Sequence[Sequence[str]], theirs: Sequence[Tagged], teacher: Teacher) -> list[list[Label]]:
    """A tag for each token of `cuts`, from LAC's words and tags in `theirs`.

    LAC joins much that we split, and is poor at tagging a piece of one of its words. So such a piece gets a tag that
    LAC gives it where it is a whole word.
    """
    usual = defaultdict[str, Counter[Label]](Counter)
    for word, tag in (pair for words in theirs for pair in words):
        usual[plain_form(word)][_OURS.get(tag, tag)] += 1
    never_whole = sorted({plain_form(word) for words in cuts for word in words} - usual.keys())
    for word, ((_, tag), *others) in zip(never_whole, teacher(never_whole), strict=True):
        usual[word][None if others else _OURS.get(tag, tag)] += 1
    return [list(_labels(words, tagged, usual)) for words, tagged in zip(cuts, theirs, strict=True)]


def _labels(words: Sequence[str], theirs: Tagged, usual: dict[str, Counter[Label]]) -> Iterator[Label]:
    edges = list(accumulate((len(word) for word, _ in theirs), initial=0))
    around = 0
    start = 0
    previous = ""
    for written, word in zip(words, map(plain_form, words), strict=True):
        while edges[around + 1] <= start:
            around += 1
        end, tag = start + len(written), _OURS.get(theirs[around][1], theirs[around][1])
        if (start, end) == (edges[around], edges[around + 1]):
            yield tag
        elif end <= edges[around + 1]:
            yield _of_a_piece(word, previous if start > edges[around] else "", tag, usual[word])
        else:
            yield usual[word].most_common(1)[0][0]
        start, previous = end, word


def _of_a_piece(word: str, previous: str, whole: Label, usual: Counter[Label]) -> Label:
    """The tag of a token inside one of LAC's words, whose tag is `whole`. `previous` is the token before it there."""
    if whole == "t" and _CLOCK.fullmatch(word):
        return whole
    if whole in ("m", "t", "r", "q"):
        follows_a_count = previous[-1:].isdigit() or previous[-1:] in _NUMERALS | _DEMONSTRATIVES
        if follows_a_count and word in _UNITS:
            return "q"
        if set(word) <= _NUMERALS or word in _DEMONSTRATIVES:
            return "r" if word in _DEMONSTRATIVES else "m"
        if follows_a_count and (usual["q"] or (whole == "m" and not usual["n"])):
            return "q"
    if whole == "nr" and not previous and word not in _BEFORE_A_NAME:
        return whole  # a surname, or a name before its title
    is_name = whole in ("nr", "ns", "nt", "nz")
    return whole if not is_name and usual[whole] >= _SOMETIMES * usual.total() else usual.most_common(1)[0][0]
