"""Scoring tags by their broad class, which is all that the different tag sets agree on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cijie.evaluation.reference import Reference
from cijie.evaluation.scores import is_among
from cijie.text.spans import Spans

# Peking University's and jieba's tags, LAC's, the Chinese Treebank's, and the universal ones. Some have two classes.
_MEMBERS = {
    "noun": "n ng f s t tg j vn an nx eng k i l Ng Tg TIME NN NT LC FW NOUN",
    "name": "nr ns nt nz nrt nrfg nw j nx eng PER LOC ORG NR PROPN",
    "verb": "v vg vi vq vn vd i l Vg VV VC VE VERB AUX",
    "adjective": "a ag an ad b z zg i Ag Bg VA JJ ADJ",
    "adverb": "d dg df ad vd Dg AD ADV",
    "pronoun": "r rg rr rz Rg PN DT PRON DET",
    "numeral": "m mg mq Mg CD OD NUM",
    "measure word": "q M NOUN",
    "preposition": "p P BA LB SB ADP",
    "conjunction": "c CC CS CCONJ SCONJ",
    "particle": "u uj ul uz ug uv ud y e o h xc Yg AS DEC DEG DER DEV SP MSP ETC IJ ON PART SCONJ INTJ",
    "mark": "w x PU PUNCT SYM X",
}
_BITS = {
    tag: sum(1 << at for at, own in enumerate(_MEMBERS.values()) if tag in own.split())
    for tags in _MEMBERS.values()
    for tag in tags.split()
}
_IN_CHINESE = "名n 时间t 方位f 处所s 动v 形容a 副d 代r 数m 量q 介p 连c 助u 语气y 叹e 拟声o 区别b 状态z"
_BITS |= {f"{each[:-1]}词": _BITS[each[-1]] for each in _IN_CHINESE.split()}
_BITS |= dict.fromkeys(("人名", "地名", "机构名", "专有名词"), _BITS["nr"]) | dict.fromkeys(
    ("标点", "标点符号"), _BITS["w"]
)
_MARK = _BITS["w"]
_LEAST_KNOWN = 0.9  # the fraction of a file's tags that must be known for them to be scored


class TagScore(NamedTuple):
    words: int  # the gold words, without punctuation
    right_spans: int
    right: int  # the words whose span and class are both right

    def figures(self) -> dict[str, float]:
        shares = {"accuracy": self.right / (self.words or 1), "of_right_spans": self.right / (self.right_spans or 1)}
        return shares | self._asdict()


def has_classes(tags: Sequence[str] | None) -> bool:
    """Whether the tags are from a tag set whose classes are known."""
    return bool(tags) and sum(tag in _BITS for tag in tags or ()) >= _LEAST_KNOWN * len(tags or ())


def score_tags(reference: Reference, spans: Spans, tags: Sequence[str]) -> TagScore:
    gold, given = (np.array([_BITS.get(tag, 0) for tag in each], int) for each in (reference.tags or (), tags))
    is_word = (gold != _MARK) & (gold != 0)
    is_found = is_among(reference.spans, spans)
    found = dict(zip(zip(spans.starts.tolist(), spans.ends.tolist(), strict=True), given.tolist(), strict=True))
    theirs = np.array(
        [found.get(span, 0) for span in zip(*(each.tolist() for each in reference.spans), strict=True)], int
    )
    return TagScore(*(int(each.sum()) for each in (is_word, is_word & is_found, is_word & (gold & theirs != 0))))
