"""Repairing the punctuation and spaces around each HOLE, the placeholder for removed markup."""

import re

from cijie.corpus.wikitext.nesting import HOLE
from cijie.text.han import HAN_PATTERN

_OPENING, _CLOSING = "（(《〈「『“‘【〔[{", "）)》〉」』”’】〕]}"
_PAUSES = "；;，,：:、"  # when a removal brings several together, the first in this order stays
_STOPS = "。！？"
_WIDE_PUNCTUATION = frozenset("，、；：。！？（）《》〈〉「」『』【】〔〕")
_HAN = re.compile(HAN_PATTERN)

_ODD_CHARACTERS = {
    **dict.fromkeys("\t\r\xa0\u2002\u2003\u2009\u202f", " "),
    **dict.fromkeys("\u200b\u200e\u200f\ufeff", HOLE),
    "\xad": "",
}
_SPACES = re.compile("  +")

_FILLER = f" {_PAUSES}/／~～－—–-"
_HOLE_THEN_CLOSING = re.compile(rf"{HOLE}[{_FILLER}]*+[{re.escape(_CLOSING)}]")
# Brackets that hold only holes and punctuation, perhaps after a label such as 英语： whose value was removed.
_EMPTIED = re.compile(
    rf"[{re.escape(_OPENING)}](?:(?<=[（(])\w{{1,8}}+[：:])?[{_FILLER}]*+{HOLE}[{HOLE}{_FILLER}]*+[{re.escape(_CLOSING)}]"
)
_BRACKET_LEVELS = 3  # how many levels of nested empty brackets are removed
_HOLE_RUN = re.compile(rf"{HOLE}[ {HOLE}{_PAUSES}]*+")


def close_holes(text: str) -> str:
    """Remove the holes, and the brackets and commas that they leave stranded. The words on each side stay apart."""
    for character, replacement in _ODD_CHARACTERS.items():
        text = text.replace(character, replacement)
    text = _SPACES.sub(" ", text).replace("（）", HOLE)
    if _HOLE_THEN_CLOSING.search(text):
        text = "\n".join(map(_without_emptied_brackets, text.split("\n")))
    parts, position = [], 0
    for run in _HOLE_RUN.finditer(text):
        before = text[position : run.start()]
        position = run.end()
        parts.append(_mended(before, run[0], text[position : position + 1] or "\n"))
    parts.append(text[position:])
    return "".join(parts)


def _without_emptied_brackets(line: str) -> str:
    for _ in range(_BRACKET_LEVELS):
        if not _HOLE_THEN_CLOSING.search(line):
            break
        line = _EMPTIED.sub(HOLE, line)
    return line


def _mended(before: str, run: str, following: str) -> str:
    """The text `before`, plus the replacement for the run of holes, spaces and pauses that follows it."""
    trimmed = before.rstrip(" " + _PAUSES)
    previous = trimmed[-1:] or "\n"
    if previous in "\n。" or previous in _OPENING or following in _CLOSING or following in _STOPS:
        return trimmed
    gap = before[len(trimmed) :] + run
    if gap.strip(" " + HOLE):
        pause = next(pause for pause in _PAUSES if pause in gap)
        return trimmed + pause + (" " if pause.isascii() and " " in gap else "")
    if previous in _WIDE_PUNCTUATION or following in _WIDE_PUNCTUATION:
        return trimmed
    return trimmed + " " if " " in gap or _would_join(previous, following) else trimmed


def _would_join(left: str, right: str) -> bool:
    """Whether two characters side by side would be one Han run, one word or one number."""
    left_is_han, right_is_han = bool(_HAN.match(left)), bool(_HAN.match(right))
    if left_is_han or right_is_han:
        return left_is_han and right_is_han
    return left.isalnum() and right.isalnum()
