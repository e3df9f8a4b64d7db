"""What a list has around its words. It is taken off where it is sure to be syntax, and refused where it may be."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from cijie.text.han import HAN_PATTERN as HAN

_ANY_HAN = re.compile(HAN)
_NO_ENTRY = re.compile(
    r"\s*(?:#+\s|#{2,}(?!.*#$)|//(?![!-~]+(?:\s|$))|;\s*\w|<!--.*-->$|/\*.*\*/$|```|-{3,}$|\|[\s:|-]*-[\s:|-]*$)"
)
_COMMENT = re.compile(rf"\s+(?:#|//|--\s|<!--|/\*).*|(?<={HAN})(?:[#＃]|//)(?!$).*")
_ITEM_MARK = re.compile(
    rf"\s*(?:[-*+>–—]\s+(?:\[[ xX]\]\s+)?|[-*+](?={HAN})|[•·●○■□▪◆◇★☆►▶✓√①-⒛❶-➓➢➤✅※→・\uf000-\uf0ff]\s*(?=\w)"
    rf"|\d{{1,7}}(?:[.．)）:：]\s+|[.．)）:：](?={HAN})|、\s*(?=\D))|[(（\[【][\d一二三四五六七八九十]{{1,7}}[)）\]】]\s*(?=\w))"
)
_NUMERALS = re.compile(
    r"(?:(?<![\s、])[\d〇○零一二三四五六七八九十-]+[年%％]?(?=\s|$))|$"
)  # as in ○四年 and (02)5550556
_BARE = re.compile(rf"{HAN}+(?:\s+[\d.]+)?\s*")
_ITEM_END = re.compile(rf"(?<={HAN})[。.;；]$")
_QUOTED_WORD = re.compile(rf"""["'“‘「【]{HAN}+["'”’」】]""")
_SLASHED_WORDS = re.compile(rf"{HAN}+(?:[/|]{HAN}+){{2,}}")
_QUOTES = ('""', "''", "“”", "‘’", "「」", "『』", "``", "[]", "【】", "()", "{}", "**", "__")
_CLOSERS = {pair[0]: pair[1] for pair in _QUOTES}
_NUMBER = r"\d+(?:\.\d+)?"
_JOINED_DETAIL = re.compile(
    rf"([^=]*[^\d\s:：=])\s*[:：=]\s*({_NUMBER})(?:[:：\s]+([a-z]{{1,4}}))?,?"
    rf"|(.*{HAN})\s*(?:[:：@]\s*|[(（]|/(?=\d))(?:({_NUMBER})|([a-z]{{1,2}}))[)）]?(?:[:/]([a-z]{{1,4}}))?"
)
_SYLLABLE = r"(?:(?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])[aeiouv]{1,3}|[aeo][iou]?)(?:ng|n|r)?[1-5]?"
_READING = r"'?[^\W\d_\u2e80-\U0003ffff][\w' ’|\u0300-\u036f-]*?"
_READING_FIRST = re.compile(rf"({_READING})[\s,=]+({HAN}{{2,}})(?![^\s,])")
_READING_AFTER = re.compile(rf"({HAN}{{2,}})[\s,]*[(（\[/]?({_READING})[)）\]/]?(?=\s+\d+$|[\t,]|$)")
_MARKUP = re.compile(r"</?[A-Za-z][^<>]*>|=>|->|\\u[0-9a-fA-F]{4}|\*\*|&nbsp|^[a-z_]+: |\]\(|\([\"']|=\s*[\[{(]")
_OPEN_QUOTE = re.compile(r"""^["'`][^"'`]*$|^[^"'`]*["`],?$|["']\s*[,:]|^u?["']\S*["']$""")
# Marks that real entries have too. Most of a list never share the first kind, nor nearly all of it the second.
_SUSPECT = re.compile(
    rf"^[^\w\s《(（.]|^_|[^\w\s》)）+#%℃!！?？]$|_$|(?<={HAN})[:：=_@#*~^$%/\\|→,]|[:：=_@^$\[{{](?={HAN})|(?<=^[a-z])\)|(?<={HAN})\s(?=[\d.]+(?:\s|$))"
)
_COMMON_TOO = re.compile(
    rf"(?<={HAN})(?:\s|[(（\[【](?=[^)）]*[)）\]】]$)|[-–—](?=[^·\d]*$))|\s(?={HAN})|(?<={HAN}{HAN})[-+×](?=\d+$)"
)
_ADVICE = "keep only the word, or if all of it is one, put a tab and a frequency after it"


def is_no_entry(line: str) -> bool:
    """A comment, a heading or a rule."""
    return bool(_NO_ENTRY.match(line))


def has_han(text: str) -> bool:
    return bool(_ANY_HAN.search(text))


def plain_line(line: str) -> str:
    """With the word first, and spaces or delimiters before its details."""
    if _BARE.fullmatch(line):
        return line
    if len(quoted := _QUOTED_WORD.findall(line)) > 1 and not _QUOTED_WORD.sub("", line).strip(" ,，、"):
        return "、".join(each[1:-1] for each in quoted)
    if _SLASHED_WORDS.fullmatch(line):
        return re.sub("[/|]", "、", line)
    while (mark := _ITEM_MARK.match(line)) and not _NUMERALS.match(line, mark.end()) and line[:2] != "**":
        line = _ITEM_END.sub("", line[mark.end() :])
    if not line.rstrip().endswith('"'):
        hashtag = line.find("#", 1) + 1 if line.startswith("#") else 0
        line = line[:hashtag] + _COMMENT.sub("", line[hashtag:]) or line
    if not line.startswith('"'):  # which is left to the reader of CSV
        line = unquoted(line)
    if found := _JOINED_DETAIL.fullmatch(line):
        word, *details = filter(None, found.groups())
        return "\t".join([unquoted(word.strip()), *details])
    return _without_reading(line)


def unquoted(word: str) -> str:
    bare = word.rstrip(",，")
    while len(bare) > 2 and bare[-1] == _CLOSERS.get(bare[0]) and bare[-1] not in bare[1:-1].strip("*_"):
        word = bare = bare[1:-1].strip() or bare[1:-1]
    return word


def fault_in(word: str) -> str | None:
    """Why an entry could never match, if it could not."""
    if has_han(word) and (_MARKUP.search(word) or _OPEN_QUOTE.search(word)):
        return f"{word[:40]!r} still holds quotes, brackets or markup: {_ADVICE}"
    return (
        f"{word[:40]!r} is an escape, not the characters: {_ADVICE}" if "\\u" in word and _MARKUP.match(word) else None
    )


def shared_fault(words: Sequence[str], is_strict: bool = True) -> tuple[int, str] | None:
    """The first of the entries that share a mark, and what is wrong, if most of those in Chinese do."""
    chinese = sum(map(has_han, words))
    for pattern, share in ((_SUSPECT, 0.5), (_COMMON_TOO, 0.9))[: 1 + is_strict]:
        marks = [found[0] if has_han(word) and (found := pattern.search(word)) else None for word in words]
        for mark, count in Counter(filter(None, marks)).most_common(1):
            if count > max(chinese * share, 1):
                first = marks.index(mark)
                return (
                    first,
                    f"{words[first][:40]!r}, like most entries, has {mark!r}, which looks like syntax: {_ADVICE}",
                )
    return None


def _without_reading(line: str) -> str:
    """Pinyin is known by having a syllable for each character."""
    if (found := _READING_FIRST.match(line)) and _is_pinyin(found[1], len(found[2])):
        return line[found.start(2) :]
    # A few unmarked letters after a word may be its tag, or part of it.
    if (found := _READING_AFTER.match(line)) and not re.fullmatch("[A-Z]*|[A-Za-z]{0,5}", found[2]):
        return found[1] + line[found.end() :] if _is_pinyin(found[2], len(found[1])) else line
    return line


def _is_pinyin(written: str, syllables: int) -> bool:
    letters = re.sub(r"[\u0300-\u036f' ’|-]", "", unicodedata.normalize("NFD", written.lower()))
    return syllables <= 12 and bool(re.fullmatch(f"(?:{_SYLLABLE}){{{syllables}}}", letters))
