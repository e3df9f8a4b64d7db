"""Removing markup from gold sentences, and refusing a file whose content is not segmented words."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from cijie.errors import InputError
from cijie.evaluation.gold.tags import CHINESE_TAG
from cijie.text.han import HAN_PATTERN as HAN

Lines = list[tuple[int, str]]
_NAMES = "s|p|seg|sent|sentence|su|doc|text|body|header|headline|title|turn|msg|post|corpus|root|segment|bos|eos"
_MARKUP = re.compile(rf"</?(?:{_NAMES})(?:[ \t][^<>]*)?/?>|<\?xml[^>]*>|\[(?:CLS|SEP)\]", re.IGNORECASE)
_COMMENT = re.compile(r"# \w+ = .*", re.ASCII)
_SENTENCE_END = re.compile(r"</(?:s|seg|sent|sentence)>", re.IGNORECASE)
_ABOUT_THE_TEXT = re.compile(r"\s*<(DOC\w+|\w*ID|DATE\w*|POSTDATE)\b[^<>]*>[^<>]*</\1>\s*", re.IGNORECASE)
_MIXED = re.compile(rf"""(?=..)(?=.*(?:{HAN}|[，。！？])).*[!-/:-@\[-`{{-~▁／＿｜：（）【】“”].*|\d+、.+""")
_OF_CHAT = re.compile(r"\[\w+\]|@\w+|#\w+#")
_WITH_LETTERS = re.compile(rf"{HAN}+[A-Za-z0-9]+")
_TAG_OR_ID = re.compile(rf"[(\[]?[A-Za-z][\w-]{{0,5}},?|_|(?:{CHINESE_TAG})|\W*[()\[\]{{}}\"']\W+", re.ASCII)
_NOT_A_WORD = re.compile(r".*(?:</?[A-Za-z][^<>]*>|__label__).*|<[A-Za-z]+|\[[A-Z]+\]")
_ID = re.compile(r"(?:[\[(（<#]?[A-Za-z_-]*\d[\w.-]*[\])）>:：、]?|[A-Za-z]+:?|[-*]) (?![年月日个個])", re.ASCII)
_HAS_HAN = re.compile(HAN)


def without_markup(lines: Lines) -> Lines:
    """The lines without comments, and without tags such as a treebank's <S ID=1> if the file has them."""
    lines = [line for line in lines if not _COMMENT.fullmatch(line[1])]
    if not any(_MARKUP.match(line.strip()) for _, line in lines[:50]):
        return lines
    sentences = (
        (at, text) for at, line in lines if not _ABOUT_THE_TEXT.fullmatch(line) for text in _SENTENCE_END.split(line)
    )
    return [(at, _MARKUP.sub(" ", text).strip()) for at, text in sentences]


def check_words(sentences: Sequence[list[str]], name: str, first_line: str) -> None:
    sample = sentences[:: len(sentences) // 2000 + 1]
    words = [word for each in sample for word in each]

    def share(pattern: re.Pattern[str]) -> float:
        return sum(map(bool, map(pattern.fullmatch, words))) / len(words)

    def is_on_each_line(test: Callable[[list[str]], object]) -> bool:
        return sum(map(bool, map(test, sample))) > max(0.9 * len(sample), 2)

    def is_mixed(word: str) -> bool:
        return bool(_MIXED.fullmatch(word)) and not _OF_CHAT.fullmatch(word)

    tags = list(filter(_TAG_OR_ID.fullmatch, words))  # real tags recur; English words in Chinese text do not
    marks = Counter(word for word in words if not word.isalnum() and word.isascii())
    latin_lines = Counter(" ".join(each) for each in sample if re.fullmatch("[A-Za-z]+", "".join(each)))
    spelled = Counter("".join(each) for each in sample if len(each) > 2)
    raw = sum(each[0] in spelled or (len(each) > 3 and each[0] == "".join(each[2:])) for each in sample)
    signs = {
        "hold quotes, brackets or tags": sum(map(is_mixed, words)) > 0.15 * len(words)
        or max(share(_OF_CHAT), share(_WITH_LETTERS)) > 0.5
        or is_on_each_line(lambda each: is_mixed(each[0]) or is_mixed(each[-1])),
        "are tags or brackets": len(tags) > max(len(words) * (0.25 if len(set(tags)) < len(tags) / 4 else 0.4), 3)
        or (is_on_each_line(lambda each: len(each) == 2) and 2 * len({each[-1] for each in sample}) < len(sample)),
        "are markup": share(_NOT_A_WORD) > 0.1
        or sum(any(map(_NOT_A_WORD.fullmatch, each)) for each in sample) > 0.3 * len(sample)
        or max(marks.values(), default=0) > max(0.35 * len(words), 3)
        or max(latin_lines.values(), default=0) > max(0.03 * len(sample), 2),
        "are ids or labels, one on each line": is_on_each_line(lambda each: _ID.match(" ".join(each[:2])))
        or is_on_each_line(lambda each: re.fullmatch(r"\d|[A-Za-z]+", each[-1]))
        or [each[-1] for each in sentences[:20]] == [str(at + 1) for at in range(max(min(len(sentences), 20), 3))],
        "are whole sentences beside their own words": raw > max(0.3 * len(sample), 1),
        "are not Chinese": len(words) > 20 and sum(map(bool, map(_HAS_HAN.search, words))) < 0.25 * len(words),
    }
    if problem := next((problem for problem, holds in signs.items() if holds), None):
        raise InputError(
            f"{name} is in no form of gold that cijie reads: many of its words {problem}. "
            f"Write a sentence a line, with spaces between its words. It begins: {first_line.strip()[:120]!r}"
        )
