"""Gold is words: taking off the markup of sentences, and refusing what is something else."""

import re
from collections.abc import Sequence

from cijie.errors import InputError
from cijie.evaluation.gold_tags import CHINESE_TAG
from cijie.text.han import HAN_PATTERN as HAN

Lines = list[tuple[int, str]]
_NAMES = "s|p|seg|sent|sentence|su|doc|text|body|header|headline|title|turn|msg|post|corpus|root|segment|bos|eos"
_MARKUP = re.compile(rf"</?(?:{_NAMES})(?:[ \t][^<>]*)?/?>|<\?xml[^>]*>|\[(?:CLS|SEP)\]", re.IGNORECASE)
_SENTENCE_END = re.compile(r"</(?:s|seg|sent|sentence)>", re.IGNORECASE)
_ABOUT_THE_TEXT = re.compile(r"\s*<(DOC\w+|\w*ID|DATE\w*|POSTDATE)\b[^<>]*>[^<>]*</\1>\s*", re.IGNORECASE)
_MIXED = re.compile(r"""(?=..)(?=.*[^\x00-\x7f]).*[!-,/:-@\[-`{-~▁／＿｜].*""")
_TAG_OR_ID = re.compile(rf"[(\[]?[A-Za-z][\w-]{{0,5}},?|_|(?:{CHINESE_TAG})|\W*[()\[\]{{}}\"']\W+", re.ASCII)
_NOT_A_WORD = re.compile(r".*(?:</?[A-Za-z][^<>]*>|__label__).*|<[A-Za-z]+|\[[A-Z]+\]")
_ID = re.compile(r"[\[(<#]?[A-Za-z_-]*\d[\w.-]*[\])>:：、]?", re.ASCII)
_HAS_HAN = re.compile(HAN)


def without_markup(lines: Lines) -> Lines:
    """A treebank's <S ID=1> and the like, if the file has them around its sentences."""
    if not any(_MARKUP.match(line.strip()) for _, line in lines[:50]):
        return lines
    pieces = (
        (at, piece) for at, line in lines if not _ABOUT_THE_TEXT.fullmatch(line) for piece in _SENTENCE_END.split(line)
    )
    return [(at, _MARKUP.sub(" ", piece).strip()) for at, piece in pieces]


def check_words(sentences: Sequence[list[str]], name: str, first_line: str) -> None:
    sample = sentences[:: len(sentences) // 2000 + 1]
    words = [word for each in sample for word in each]

    def share(pattern: re.Pattern[str]) -> float:
        return sum(map(bool, map(pattern.fullmatch, words))) / len(words)

    def lines_with(pattern: re.Pattern[str]) -> float:
        return sum(any(map(pattern.fullmatch, each)) for each in sample) / len(sample)

    firsts = [each[0] for each in sample if _ID.fullmatch(each[0]) and not re.match("[年月日个個]", "".join(each[1:2]))]
    lasts = sum(bool(_ID.fullmatch(each[-1])) for each in sample)
    tags = list(filter(_TAG_OR_ID.fullmatch, words))  # which recur, as English words in Chinese text do not
    ends = [word for each in sample for word in {each[0], each[-1]} if _MIXED.fullmatch(word)]
    signs = {
        "hold quotes, brackets or tags": share(_MIXED) > 0.15 or len(ends) > max(0.8 * len(sample), 1),
        "are tags or brackets": len(tags) > max(len(words) * (0.25 if len(set(tags)) < len(tags) / 4 else 0.4), 3),
        "are markup": share(_NOT_A_WORD) > 0.1 or lines_with(_NOT_A_WORD) > 0.3,
        "are ids or labels, one on each line": max(len(firsts), lasts) > max(0.9 * len(sample), 2),
        "are not Chinese": len(words) > 20 and sum(map(bool, map(_HAS_HAN.search, words))) < 0.25 * len(words),
    }
    if problem := next((problem for problem, holds in signs.items() if holds), None):
        raise InputError(
            f"{name} is in no form of gold that cijie reads: many of its words {problem}. "
            f"Write a sentence a line, with spaces between its words. It begins: {first_line.strip()[:120]!r}"
        )
