"""Gold with tags: parts of speech, and labels of characters, which say where words begin."""

import logging
import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from cijie.errors import InputError

log = logging.getLogger(__name__)

CHINESE_TAG = (
    r"[\u4e00-\u9fff]{1,5}[词詞]|[标標][点點](?:符[号號])?|[人地姓专專]名|[机機][构構](?:团体)?名?"
    r"|成[语語]|[习習]用[语語]|[语語]素"
)
_TAG = rf"(?:[A-Za-z][A-Za-z0-9_+-]*|{CHINESE_TAG})"
COLUMN_TAG = re.compile(rf"{_TAG}|_|[BMESI]-\w+|\w+-[BMESI]")
_TAGGED = {
    # People's Daily brackets a compound name, as [中央/n 电视台/n]nt or ]/nt, and may give a reading, as 地{de5}/u.
    "/TAG": re.compile(rf"(?:\[(?=.+/))*(.+?)(?:\{{[a-z]+\d\}})?/({_TAG})(?:\](?:/?{_TAG})?)*"),
    "_TAG": re.compile(rf"(.+?)_([BMESI]_[A-Za-z]+|[A-Za-z][A-Za-z0-9-]*|{CHINESE_TAG})"),
    "(TAG)": re.compile(rf"(.+)[(（]({_TAG})[)）](?:\[\+\w+\])?"),
    **{f"{mark}TAG": re.compile(rf"(.+){re.escape(mark)}({_TAG})") for mark in "#|\\:／"},
}
_SENTENCE_ID = re.compile(r"\d{8}-\d\d-\d{3}-\d{3}")
LABEL = re.compile(r"(?:[BMESIO]|B[123])(?:[-_]\S+)?", re.IGNORECASE)
_LABEL_LAST = re.compile(r"(\w+)[-_]([BMESI])")  # as LAC writes it
_ANY_TAG = re.compile(r"([^/／|\\]+|.|[!-~]+)[/／|\\]([^/／|\\]{1,6})")
HEADING = re.compile(r"# .*[^\x00-\x7f].*|# \w+ = .*|-DOCSTART-.*")


class Token(NamedTuple):
    line: int
    text: str
    tag: str


def tagged_words(sentences: Sequence[tuple[int, list[str]]], name: str) -> list[list[Token]] | None:
    """The tokens of a file whose words each end in a tag. None for any other file."""
    words = [word for _, each in sentences for word in each]
    sample = words[:: len(words) // 2000 + 1]
    is_chinese = has_chinese_tags(sample)
    form = "tag" if is_chinese else next((form for form, tagged in _TAGGED.items() if _is_most(tagged, sample)), None)
    if not form:
        return None

    def token(line: int, word: str) -> Token:
        if found := (_ANY_TAG if is_chinese else _TAGGED[form]).fullmatch(word):
            return Token(line, found[1], found[2])
        raise InputError(f"{name}, line {line}: {word!r} has no {form}, though the file's other words do")

    return [[token(line, word) for word in each] for line, each in sentences if each]


def tagged_rows(lines: Sequence[tuple[int, str]], name: str) -> list[list[Token]] | None:
    """The tokens of a file with a token and its tags on each line, and blank lines between sentences."""
    rows = [(number, line, _fields(line)) for number, line in lines if not HEADING.fullmatch(line)]
    filled = [fields for _, _, fields in rows if fields]
    is_numbered = all(len(fields) > 2 and fields[0].isdecimal() for fields in filled)
    word_column = 1 if is_numbered else 0
    tagged = sum(_has_tags(fields[word_column:]) for fields in filled)
    if tagged <= 0.7 * len(filled) or (len(filled) == 1 and not any("\t" in line for _, line, _ in rows)):
        return None
    filled = [fields[word_column:] for fields in filled if _has_tags(fields[word_column:])]
    width = min(map(len, filled))
    column = next((at for at in range(1, width) if all(_is_label(each[at]) for each in filled)), 1)

    def token(number: int, line: str, fields: list[str]) -> Token:
        if line[0].isspace() and len(fields) == width - 1 and all(map(COLUMN_TAG.fullmatch, fields)):
            fields = [" ", *fields]  # a space that has a label of its own
        elif "\t" in line and " " in line.partition("\t")[0].strip():
            fields = line.split("\t")  # a name with a space in it
        if len(fields) < width + word_column or not _has_tags(fields[word_column:]):
            raise InputError(f"{name}, line {number}: it is not a word and its tag, though the file's other lines are")
        return Token(number, fields[word_column], fields[word_column + column])

    return [[token(*row) for row in group] for is_filled, group in groupby(rows, lambda row: bool(row[2])) if is_filled]


def words_of(sentences: list[list[Token]], name: str) -> list[tuple[list[str], list[str] | None]]:
    """Each sentence's words, and their parts of speech."""
    if all(_LABEL_LAST.fullmatch(token.tag) or token.tag == "O" for sentence in sentences for token in sentence):
        sentences = [[token._replace(tag=token.tag[-1]) for token in each] for each in sentences]
    tokens = [token for sentence in sentences for token in sentence]
    if not _are_labelled_characters(tokens):
        without_ids = (each[1:] if _SENTENCE_ID.fullmatch(each[0].text) else each for each in sentences)
        pairs = ([(word, token.tag) for token in each for word in token.text.split()] for each in without_ids)
        return [([word for word, _ in each], [tag for _, tag in each]) for each in pairs]
    labels = [token.tag[0].upper() for token in tokens]
    if labels.count("O") > len(labels) / 2:
        log.warning("Most characters of %s are labelled O, and each is read as a word. Does it mark only names?", name)
    marks_ends = "E" in labels
    return [(_labelled_words(sentence, marks_ends, name), None) for sentence in sentences]


def has_chinese_tags(words: Sequence[str]) -> bool:
    """Whether the words have tags in Chinese, as 我们/代词.

    If nearly every word has one mark inside it, the mark starts a tag and does not separate two words.
    """
    marked = [found for found in map(_ANY_TAG.fullmatch, words) if found and not found[2].isascii()]
    is_named = any(re.fullmatch(CHINESE_TAG, found[2]) for found in marked)
    return len(marked) > 0.8 * len(words) and (is_named or len(words) > 3)


def _fields(line: str) -> list[str]:
    """A line's fields. In a dependency parser's row, those in Chinese after the word and its tag become "_".

    Such a row has a word, its tag, the number of its head, and a relation that may be in Chinese.
    """
    fields = line.split()
    has_head = "\t" in line and any(map(str.isdecimal, fields[2:])) and COLUMN_TAG.fullmatch(fields[1])
    return fields[:2] + [each if each.isascii() else "_" for each in fields[2:]] if has_head else fields


def _is_label(tag: str) -> bool:
    return bool(LABEL.fullmatch(tag) or _LABEL_LAST.fullmatch(tag))


def _is_most(pattern: re.Pattern[str], words: Sequence[str]) -> bool:
    return sum(map(bool, map(pattern.fullmatch, words))) > len(words) / 2


def _has_tags(fields: list[str]) -> bool:
    return len(fields) > 1 and bool(COLUMN_TAG.fullmatch(fields[1])) and "".join(fields[2:]).isascii()


def _are_labelled_characters(tokens: list[Token]) -> bool:
    """Whether the tokens are characters with labels such as B, M, E and S.

    b, m, e, s, i and o are also parts of speech, but never those of nearly all words.
    """
    labelled = sum(bool(LABEL.fullmatch(token.tag)) for token in tokens)
    longer = sum(len(token.text) > 1 and not token.text.isascii() for token in tokens)
    return labelled > 0.8 * len(tokens) and longer < 0.1 * len(tokens)


def _labelled_words(tokens: list[Token], marks_ends: bool, name: str) -> list[str]:
    words: list[str] = []
    is_open = False
    for line, text, tag in tokens:
        label = "M" if tag[:2].upper() in ("B2", "B3") else tag[0].upper()
        if not LABEL.fullmatch(tag):
            raise InputError(f"{name}, line {line}: {text!r} has the label {tag}, not one of B, M, E, S, I and O")
        if label in "MIE":
            if not is_open:
                raise InputError(f"{name}, line {line}: {text!r} has the label {tag}, but no word has begun")
            words[-1] += text
        elif is_open and marks_ends:
            raise InputError(f"{name}, line {line}: {text!r} has the label {tag}, but the word before it has no E")
        else:
            words.append(text)
        is_open = label in "BMI"
    if is_open and marks_ends:
        raise InputError(f"{name}, line {tokens[-1].line}: the sentence ends in a word that has no E")
    return " ".join(words).split()
