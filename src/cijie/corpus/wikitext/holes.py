"""Mending a sentence where something was removed from it."""

import re

from cijie.corpus.wikitext.nesting import HOLE
from cijie.text.han import HAN_PATTERN

_OPENING, _CLOSING = "（(《〈「『“‘【〔[{", "）)》〉」』”’】〕]}"
_PAUSES, _STOPS = "，、；：,;:", "。！？"
_FILLER = f"[ {HOLE}{_PAUSES}/／~～－—–-]"

_SPACES = re.compile(r"[ \t\r\xa0\u2000-\u200a\u202f](?:[ \t\r\xa0\u2000-\u200a\u202f]++|(?<! ))")
_INVISIBLE = "\u200b\u200e\u200f\ufeff"
# Brackets that hold only holes and punctuation, or a label such as 英语： whose value went.
_EMPTIED = re.compile(
    rf"[{re.escape(_OPENING)}](?:(?<=[（(])\w{{1,8}}+[：:])?(?:(?!{HOLE}){_FILLER})*+{HOLE}{_FILLER}*+"
    rf"[{re.escape(_CLOSING)}]|（ ?）"
)
_STRETCH = re.compile(rf"{HOLE}[ {HOLE}{_PAUSES}]*+")
_WIDE_PUNCTUATION = frozenset("，、；：。！？（）《》〈〉「」『』【】〔〕")
_HAN = re.compile(HAN_PATTERN)


def close_holes(text: str) -> str:
    """Drop the brackets and commas that a removal left with nothing to do, and keep its two sides apart."""
    for character in _INVISIBLE:
        text = text.replace(character, HOLE)
    text, emptied = _EMPTIED.subn(HOLE, _SPACES.sub(" ", text.replace("\xad", "")))
    if emptied:
        text = _EMPTIED.sub(HOLE, text)  # （《》）
    parts, position = [], 0
    for stretch in _STRETCH.finditer(text):
        before = text[position : stretch.start()]
        position = stretch.end()
        parts.append(_mended(before, stretch[0], text[position : position + 1] or "\n"))
    parts.append(text[position:])
    return "".join(parts)


def _mended(before: str, stretch: str, following: str) -> str:
    """The text before a stretch of holes, spaces and pauses, with what should stand for that stretch."""
    kept = before.rstrip(" " + _PAUSES)
    gap = before[len(kept) :] + stretch
    previous = kept[-1:] or "\n"
    pause = gap.lstrip(" " + HOLE)[:1]
    if previous == "\n" or previous in _OPENING or following in _CLOSING:
        return kept
    if following in _STOPS:
        return kept
    if pause and previous not in _STOPS:
        return kept + pause + (" " if pause.isascii() and gap[-1] == " " else "")
    if previous in _WIDE_PUNCTUATION or following in _WIDE_PUNCTUATION:
        return kept
    return kept + " " if " " in gap or _would_join(previous, following) else kept


def _would_join(left: str, right: str) -> bool:
    """Whether two characters side by side would be one Han run, one word or one number."""
    left_is_han, right_is_han = bool(_HAN.match(left)), bool(_HAN.match(right))
    if left_is_han or right_is_han:
        return left_is_han and right_is_han
    return left.isalnum() and right.isalnum()
