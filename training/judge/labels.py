"""The judge's labels: corrections to the teachers' segmentation, and which compounds count as terms."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from cijie.kernels.arrays import Array
from cijie.methods.adaptive.corpus_words.features import TITLES
from training.teachers.review import FUNCTION_WORDS

# The standard keeps a title apart from its name, but wapic joins the rarer ones.
_TITLE = re.compile(rf"(?<!\S)((?![大小老二三四心副总女男班])[一-鿿]{{1,3}})({'|'.join(TITLES)})(?!\S)")
_NOUNS = ("n", "vn", "j")  # prefixes of jieba's tags for nouns, verbal nouns and abbreviations
_MODIFIERS = {"b": 1.0, "v": 0.45, "a": 0.3}  # a compound's score with an attributive, a verb or an adjective in front
# No term ends with one of these.
_NO_HEAD = frozenset([*TITLES, "时间", "时候", "情况", "问题", "方面", "们", "大家", "内", "成", "事"])
# No term begins with one of these.
_MEASURE_WORDS = frozenset("条项篇句段道张本块件位名种类次场台套间层款家只支片份批部点寸芯核联星级号天周元克米人回")
_FIRM = 6.5  # the cohesion, in bits, at which an unlisted compound gets half of its score as a term
_SLOPE = 1.2  # the scale, in bits, of the logistic curve around _FIRM: larger is flatter


def mended(line: str) -> str:
    """The line with titles split off, and with the words of joined.txt joined."""
    words, found, at = _TITLE.sub(r"\1 \2", line).split(" "), [], 0
    while at < len(words):
        size = next((size for size in (4, 3, 2) if "".join(words[at : at + size]) in _joined()), 1)
        found.append("".join(words[at : at + size]))
        at += size
    return " ".join(found)


@cache
def _joined() -> frozenset[str]:
    return frozenset(Path(__file__).with_name("joined.txt").read_text("utf-8").partition("\n")[2].split())


def term_shares(cuts: Sequence[Sequence[str]], cohesion: Array, tags: Mapping[str, str]) -> Array:
    """How far each run of words is a term, from 0 to 1: it has the form of a noun, and is listed or is cohesive."""
    is_listed = np.array(["".join(cut) in tags for cut in cuts], bool)
    forms = np.array([_as_noun(cut, tags) for cut in cuts])
    return np.where(is_listed, np.minimum(2 * forms, 1), forms / (1 + np.exp((_FIRM - cohesion) / _SLOPE)))


def _as_noun(words: Sequence[str], tags: Mapping[str, str]) -> float:
    """How far some words have the form of a compound noun, from 0 to 1: a noun at the end, after modifiers."""
    *modifiers, head = (tags.get(word, "n") for word in words)
    if (
        not FUNCTION_WORDS.isdisjoint(words)
        or words[0] in _MEASURE_WORDS
        or words[-1] in _NO_HEAD
        or not head.startswith(_NOUNS)
    ):
        return 0.0
    return min((1.0 if tag.startswith(_NOUNS) else _MODIFIERS.get(tag, 0.0) for tag in modifiers), default=1.0)
