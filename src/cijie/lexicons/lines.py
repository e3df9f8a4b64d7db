"""Parsing one line of a word list, in any of the common layouts."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from cijie.text.han import HAN_PATTERN
from cijie.text.lookalikes import MAY_LOOK_ALIKE, as_looked_up

_HAN = re.compile(HAN_PATTERN)
PLAIN_LINE = re.compile(rf"({HAN_PATTERN}+)(?:[ \t]([0-9]+))?(?:[ \t]([a-z]+))?")
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?")
_LATIN_TAG = re.compile(r"[a-z_]+\d?|[A-Z_]+|[A-Z]g")
_SURELY_A_TAG = re.compile(r"[a-z]{1,2}|eng|n[nrstmhbi][a-z]{1,2}|vshi|vyou|ude\d|nr[12]")
# 阿司匹林,DRU or 阿司匹林 DRU 5
_LABELLED = re.compile(r'"?([^",，\t]+?)"?[\s,，]+"?([A-Z][A-Z_]+)"?(?:[\s,，]+(\d+))?')
_CHINESE_TAG = re.compile(
    r"[名动動形容副代数數量介连連助叹嘆专專有他其方位时時间間处處所状狀态態区區别別语語气氣拟擬声聲新术術]{1,4}[词詞]"
    r"|[人地]名|[机機][构構]名?|成[语語]|[术術][语語]|[专專]名|品牌名?|[名动動形副]"
)
_SLASHED_TAG = re.compile(rf"(.*{HAN_PATTERN})/([a-z]{{1,4}})")
_SPLIT = re.compile(r"(?P<entry>.+?)\s+ck\s+(?P<parts>.+)")
# A comma is no delimiter in 1,280 or in 1,2-二氯乙烷.
_DELIMITER = re.compile(r"[、;；|]|(?!(?<=\d).\d{3}(?!\d)|(?<=[\dNO']).[\dNO][\dNO,']*-)[,，]")
_SPACED_HAN = re.compile(rf"{HAN_PATTERN}\s+{HAN_PATTERN}")
_HAN_DELIMITED = re.compile(rf"{HAN_PATTERN}[、,，;；|]")
_JSON = re.compile(r"""[\[{]\s*(?:["'{]|$)|"[^"]*"\s*:""")
_AT_THE_ENDS = " \xa0\u3000\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\xad\r\f\v"
_WORD_HEADS = "word words term terms token keyword keywords entry "
_WORD_HEADS += "词 词语 词条 词汇 单词 关键词 詞 詞語 詞條 詞彙 關鍵詞 name 名称"  # the first that a header has counts
_FREQUENCY_HEADS = "freq frequency count weight 词频 频率 频次 次数 权重 詞頻 頻率 次數 權重"
_TAG_HEADS = "tag pos flag nature 词性 詞性"
HEADER_NAMES = [heads.split() for heads in (_WORD_HEADS, _FREQUENCY_HEADS, _TAG_HEADS)]
_SHORTEST_CLAUSE = 4  # in characters, for a saying such as 不入虎穴，焉得虎子 to be one entry
_ADVICE = "write a word, then a frequency and a part of speech if you like"


class LexiconEntry(NamedTuple):
    word: str
    tag: str | None = None  # the part of speech
    split: tuple[tuple[str, str], ...] = ()  # of a `ck` entry: its parts, each with a part of speech
    is_banned: bool = False  # its frequency is 0


def without_invisible(text: str, keep_tabs: bool = False) -> str:
    text = text.strip(_AT_THE_ENDS if keep_tabs else _AT_THE_ENDS + "\t\n")
    return as_looked_up(text) if MAY_LOOK_ALIKE.search(text) else text


class LineReader:
    """Parses a list's lines, in the layout that most of `sample` have. A bad line raises ValueError.

    With `by_line`, any line may have delimiters. `header` is "" for none, and by default is looked for in the sample.
    """

    def __init__(self, sample: Sequence[str], name: str, by_line: bool = False, header: str | None = None) -> None:
        self._is_delimited = 2 * sum(map(bool, map(_DELIMITER.search, sample))) > len(sample)
        self._has_labels = 2 * sum(bool(_HAN.search(line) and _LABELLED.fullmatch(line)) for line in sample) > len(
            sample
        )
        self._is_split, self._is_csv = by_line or self._is_delimited, name.lower().endswith(".csv")
        self._columns: list[int | None] = []
        first = next(iter(sample), "") if header is None else header
        self.has_header = bool(first) and self._read_header(
            first, bool(header) or name.lower().endswith((".csv", ".tsv"))
        )

    def _read_header(self, line: str, is_table: bool) -> bool:
        names = [name.lower() for name in (_fields(line) if "\t" in line or _DELIMITER.search(line) else line.split())]
        columns = [next((names.index(head) for head in heads if head in names), None) for heads in HEADER_NAMES]
        others = [name for name in names if name not in ("", "id") and not any(name in heads for heads in HEADER_NAMES)]
        if columns[0] is None or any(map(_NUMBER.fullmatch, others)):
            return False
        if len(names) == 1:
            return is_table or names[0].isascii()
        is_header = columns[1:] != [None, None] or (is_table and not any(map(_SURELY_A_TAG.fullmatch, others)))
        self._columns = columns if is_header and ("\t" in line or _DELIMITER.search(line)) else []
        return is_header

    def entries(self, line: str) -> list[LexiconEntry]:
        if not self._columns and (plain := PLAIN_LINE.fullmatch(line)):
            return [LexiconEntry(plain[1], plain[3], (), plain[2] is not None and not int(plain[2]))]
        if _JSON.match(line) and len(line) > 1:
            raise ValueError(f"{line[:40]!r} looks like JSON: {_ADVICE}")
        if self._columns:
            return self._by_columns(_fields(line))
        if with_parts := _SPLIT.fullmatch(line):
            return [_with_parts(_spaced(with_parts["entry"]), with_parts["parts"])]
        if "\t" in line:
            return _row(_fields(line), line, may_list_words=False)
        if self._has_labels and (labelled := _LABELLED.fullmatch(line)):
            word, *details = filter(None, labelled.groups())
            return [_entry(word, details)]
        if cell := self.quoted_cell(line):
            return [LexiconEntry(cell)]
        if not _DELIMITER.search(line) or len(line) == 1:
            return [_spaced(line)]
        fields = _fields(line)
        has_details = _HAN.search(fields[0]) and "、" not in line and fields[1:] and all(map(_is_detail, fields[1:]))
        if not (self._is_split or has_details or (self._is_csv and "," in line)) or self._is_one_entry(line, fields):
            return [_spaced(line)]
        return _row(fields, line, may_list_words=True)

    def quoted_cell(self, line: str) -> str | None:
        """The content of a line that is one quoted cell of a CSV file."""
        is_quoted = self._is_csv and len(line) > 2 and line[0] == line[-1] == '"' and len(_fields(line)) == 1
        return _fields(line)[0] if is_quoted else None

    def cells(self, cells: list[str]) -> list[LexiconEntry]:
        """The entries in a table's row. A cell is not split at its spaces, unless it is clearly a line of a list."""
        filled = list(filter(None, cells))
        if self._columns:
            return self._by_columns(cells)
        if len(filled) != 1:
            return _row(filled, "", may_list_words=False)
        is_line = (
            PLAIN_LINE.fullmatch(filled[0])
            or "\t" in filled[0]
            or (self._is_split and _HAN_DELIMITED.search(filled[0]))
            or _SPACED_HAN.search(filled[0])
        )
        return self.entries(filled[0]) if is_line else [LexiconEntry(filled[0])]

    @property
    def has_columns(self) -> bool:
        return bool(self._columns)

    def _is_one_entry(self, line: str, fields: list[str]) -> bool:
        """Whether the line's commas or 、 are part of one entry, rather than delimiters."""
        if not all(fields) or '"' in line or any(map(_is_detail, fields[1:])):
            return False
        if all(" " not in field for field in fields[:-1]) and _NUMBER.fullmatch([*fields[-1].split(), ""][1]):
            return True  # one frequency follows the whole line
        is_saying = re.search("[、;；|]", line) is None and min(map(len, fields)) >= _SHORTEST_CLAUSE
        return not self._is_delimited and (is_saying or line.isascii())

    def _by_columns(self, fields: list[str]) -> list[LexiconEntry]:
        word, frequency, tag = (fields[at] if at is not None and at < len(fields) else "" for at in self._columns)
        if frequency and not _NUMBER.fullmatch(frequency.replace(",", "")):
            raise ValueError(f"the frequency of {word!r} is {frequency!r}, which is not a number")
        return [LexiconEntry(word, tag or None, (), float(frequency.replace(",", "") or 1) == 0)] if word else []


def _fields(line: str) -> list[str]:
    if '"' in line:
        delimiter = next((each for each in "\t,;" if each in line), ",")
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        fields = line.split("\t") if "\t" in line else _DELIMITER.split(line)
    return ["" if field.isspace() else field for field in map(without_invisible, fields)]


def _is_detail(field: str) -> bool:
    """Whether a field is a frequency or a part of speech."""
    return bool(_NUMBER.fullmatch(field) or _SURELY_A_TAG.fullmatch(field) or _CHINESE_TAG.fullmatch(field))


def _row(fields: list[str], line: str, may_list_words: bool) -> list[LexiconEntry]:
    """The entries in a row's fields: one word with its frequency and tag, or several words."""
    fields = list(filter(None, fields))
    if len(fields) > 1 and _NUMBER.fullmatch(fields[0]) and not _is_detail(fields[1]):
        del fields[0]  # the row's number
    if len(fields) <= 1:
        return list(map(_spaced, fields))
    word, details = fields[0], " ".join(fields[1:]).split()
    is_list = may_list_words and not any(map(_is_detail, fields[1:])) and (len(fields) > 2 or not details[0].islower())
    if is_list or (may_list_words and "、" in line):
        return list(map(_spaced, fields))
    if _NUMBER.fullmatch(details[0]) or _LATIN_TAG.fullmatch(details[0]) or _CHINESE_TAG.fullmatch(details[0]):
        return [_entry(word, details)]
    raise ValueError(f"{fields[1]!r}, after {word!r}, is no frequency or part of speech: {_ADVICE}, or add a header")


def _spaced(line: str) -> LexiconEntry:
    """Parse a space-separated line: jieba's `word frequency tag`, or HanLP's `word tag frequency tag frequency`."""
    words, details = line.split(), list[str]()
    while len(words) > 2 and _NUMBER.fullmatch(words[-1]) and _is_tag(words[-2], words[-3], surely=True):
        words, details = words[:-2], words[-2:] + details
    if not details and len(words) > 2 and _NUMBER.fullmatch(words[-2]) and not _NUMBER.fullmatch(words[-1]):
        words, details = words[:-2], words[-2:]
    elif not details and len(words) > 1 and (_NUMBER.fullmatch(words[-1]) or _is_tag(words[-1], words[-2])):
        words, details = words[:-1], words[-1:]
    if len(words) == 1 and (slashed := _SLASHED_TAG.fullmatch(words[0])):
        words, details = [slashed[1]], [*details, slashed[2]]
    word = " ".join(words)
    if _SPACED_HAN.search(word) or (len(words) == 2 and words[0].isdigit() and _HAN.match(words[1])):
        raise ValueError(f"{line[:40]!r} is not one word: {_ADVICE}. If it is, put a tab and a frequency after it")
    return _entry(word, details)


def _is_tag(field: str, before: str, surely: bool = False) -> bool:
    """Whether a field is a part of speech, rather than the end of a phrase such as `machine learning`."""
    if _SURELY_A_TAG.fullmatch(field) or _CHINESE_TAG.fullmatch(field):
        return True
    return not surely and not before[-1].isascii() and _LATIN_TAG.fullmatch(field) is not None


def _entry(word: str, details: Sequence[str]) -> LexiconEntry:
    frequencies = [float(each) for each in details if _NUMBER.fullmatch(each)]
    tag = next((each for each in details if not _NUMBER.fullmatch(each)), None)
    return LexiconEntry(word, tag, (), bool(frequencies) and not any(frequencies))


def _with_parts(entry: LexiconEntry, written: str) -> LexiconEntry:
    parts = tuple((part, tag) for part, _, tag in (each.rpartition("/") for each in written.split()))
    if len(parts) < 2 or "".join(part for part, _ in parts) != entry.word or not all(map(all, parts)):
        raise ValueError(
            f"after ck come the parts of {entry.word}, each with a part of speech, as in `一生 n ck 一/m 生/q`"
        )
    return entry._replace(split=parts)
