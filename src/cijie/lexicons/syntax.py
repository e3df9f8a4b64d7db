"""What a list has around its words. A form is taken off only if most of the file's lines have it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from cijie.text.han import HAN_PATTERN as HAN

Form = Callable[[str], str]  # gives a line without one kind of syntax, or unchanged if it has none

_ANY_HAN = re.compile(HAN)
# `# 注释`, `## 标题`, `//注释`, `---` and a Markdown table's `|---|---|`
_NO_ENTRY = re.compile(rf"\s*(?:#+\s|//(?:\s|{HAN})|-{{3,}}$|\|[\s:|-]*-[\s:|-]*$)")
_SPACED_COMMENT = re.compile(rf"(?<=\S)\s+(?:#\s*\w[^#]*|//(?:\s|{HAN}).*)$")  # `云计算 # 技术`, on any line
_JOINED_COMMENT = re.compile(rf"^({HAN}+)#[^#]+$")  # `云计算#技术`
_BULLET = re.compile(r"^\s*(?:[-*+]\s+|[-*+](?=\w)|[•·●○■◆★]\s*)(?=\S)")  # `- 云计算`, `•云计算`
# `1. 云计算`, `1、云计算`, `（1）云计算` and `①云计算`, but not `1.5倍`
_ITEM_NUMBER = re.compile(r"^\s*(?:\d+[.．、)）](?!\d)|[(（]\d+[)）]|[①-⑳])\s*(?=\S)")
# `"云计算"`, `'云计算',` and `**云计算**`. Brackets are no quotes: `[笑哭]` is an emoticon
_QUOTED = re.compile(r""""((?:[^"]|"")+)"|'([^']+)'|“([^”]+)”|「([^」]+)」|`([^`]+)`|\*\*([^*]+)\*\*""")
_DETAILS = re.compile(r"(?:[\s,]+(?:\d+|[a-z]+)){1,2}")  # after a quoted word: `"云计算" 5 n`
_SLASHED_WORDS = re.compile(rf"{HAN}+(?:[/|]{HAN}+){{2,}}")  # `的/了/我们`
_JOINED_DETAILS = re.compile(r"^(.*[^\d\s])\s*[:：=]\s*(\d+(?:\.\d+)?)(?::([a-z]+))?,?$")  # `云计算:5`, `云计算:5:n`
_SYLLABLE = r"(?:(?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])[aeiouüv]{1,3}|[aeo][iou]?)(?:ng|n|r)?"  # `zhuang`, `er`
_PINYIN = rf"'?{_SYLLABLE}(?:[' ]{_SYLLABLE})+"
# `'yun'ji'suan 云计算`, and `云计算 yun ji suan 5`
_WITH_PINYIN = re.compile(rf"^(?:{_PINYIN}[\s,]+({HAN}{{2,}})|({HAN}{{2,}})[\s,]+{_PINYIN})(?=[\s,]+\d+$|$)")
# `<li>云计算</li>`, `add_word('云计算')`, `云计算：技术`, `云计算 -> 技术` and `云计算 5 n` inside an entry
_UNKNOWN_SYNTAX = re.compile(rf"""</?[A-Za-z][^<>]*>|\(["']|\\u[0-9a-f]{{4}}|{HAN}\s*(?:[:：=→]|->)|{HAN}\s+\d""")
_MARK = re.compile(r"[^\w·]|_")
_ENCLOSED = re.compile(r"\[.*\]|【.*】|《.*》|#.*#")  # an emoticon, a title or a hashtag


def is_no_entry(line: str) -> bool:
    """A comment, a heading or a rule."""
    return bool(_NO_ENTRY.match(line))


def has_han(text: str) -> bool:
    return bool(_ANY_HAN.search(text))


def without_comment(line: str) -> str:
    return _SPACED_COMMENT.sub("", line)


def _unquoted(line: str) -> str:
    """Several quoted words are joined by 、."""
    if (first := _QUOTED.match(line)) and _DETAILS.fullmatch(line, first.end()):
        return _unquoted(first[0]) + line[first.end() :]
    if _QUOTED.sub("", line).strip(" ,，、") or not (quoted := _QUOTED.findall(line)):
        return line
    words = ["".join(groups).replace('""', '"') for groups in quoted]
    return "、".join(words) if len(words) == 1 or all(map(has_han, words)) else line


FORMS: tuple[Form, ...] = (  # from the outermost to the innermost
    lambda line: _BULLET.sub("", line),
    lambda line: _ITEM_NUMBER.sub("", line),
    lambda line: _JOINED_COMMENT.sub(r"\1", line),
    _unquoted,
    lambda line: re.sub("[/|]", "、", line) if _SLASHED_WORDS.fullmatch(line) else line,
    lambda line: _JOINED_DETAILS.sub(lambda found: "\t".join(map(_unquoted, filter(None, found.groups()))), line),
    lambda line: _WITH_PINYIN.sub(r"\1\2", line),
)


def shared_forms(lines: Sequence[str]) -> list[Form]:
    """Those of FORMS that most of the lines have. A line without letters says nothing, as in a stop list."""
    forms, lines = [], [line for line in lines if any(map(str.isalpha, line))]
    for form in FORMS:
        plain = list(map(form, lines))
        if 2 * sum(map(str.__ne__, lines, plain)) > len(lines):
            forms.append(form)
            lines = plain
    return forms


def not_understood(words: Sequence[str]) -> int | None:
    """If most of the words hold syntax of no known form, and so could never match, the index of the first."""
    found = [at for at, word in enumerate(words) if _UNKNOWN_SYNTAX.search(word)]
    return found[0] if 2 * len(found) > max(len(words), 2) else None


def shared_mark(words: Sequence[str]) -> str | None:
    """A mark that nearly all the words have, which may then be syntax."""
    marks = Counter(mark for word in words if not _ENCLOSED.fullmatch(word) for mark in set(_MARK.findall(word)))
    return next((mark for mark, count in sorted(marks.items()) if count > max(0.9 * len(words), 1)), None)
