"""Headings, lists, and the sections at the foot of an article."""

import re
from collections.abc import Iterator

from cijie.corpus.wikitext.entities import decode_entities
from cijie.corpus.wikitext.nesting import BREAK, HOLE
from cijie.text.han import HAN_PATTERN

_BLANK = f" \t\r{HOLE}{BREAK}"
_LIST_MARKERS = "*#:;"
_TABLE_MARKERS = "|!"  # rows of a table that a template opened, and arguments of a template that is never closed
# Pointers to other pages, and the rows of a gallery that is never closed.
_NOT_SENTENCES = ("主条目：", "主條目：", "参见：", "參見：", "File:", "Image:")
_EQUALS_SIGNS = re.compile("==+")
_WORD = re.compile(rf"[^\W_]|{HAN_PATTERN}")
_APPENDIX = re.compile(
    r"""(?:(?:
        [参參]考(?:文[献獻]|[资資]料|[来來]源|[书書][目籍]|[链連鏈][接結结]|[网網][站页頁址]|[条條]目|出[处處])?
      | (?:[资資]料|文[献獻]|引用)[来來]源 | 引用(?:文[献獻]|[资資]料)? | [书書]目 | [链連鏈][接結]
      | [注註][释釋解脚腳记記] | [脚腳备備附][注註]
      | (?:外部|相[关關]|[对對]外)(?:[链連鏈连][接結结]|[网網][站页頁址]|[资資]源)
      | [参參另][见見看阅閱] | 相[关關](?:[条條][目項项]|[页頁]面) | (?:延伸|[扩擴]展|拓展|深入|相[关關])[阅閱][读讀]
      | references | notes | see\ also | external\ links | further\ reading
    )(?:[与與及和、\s](?:[来來]源|出[处處])?)*+)++""",
    re.VERBOSE | re.IGNORECASE,
)


def prose_lines(text: str) -> Iterator[str]:
    """Paragraphs, list items and headings, without their markers and with entities decoded.

    A heading with nothing left under it is dropped. In sections of references, links and "see also", only full
    paragraphs are kept.
    """
    waiting: list[tuple[int, str]] = []  # the level and text of headings with nothing under them yet
    appendix_level = 0
    for raw in text.split("\n"):
        line = raw.strip(_BLANK)
        if not line or line[0] in _TABLE_MARKERS:
            continue
        if line[0] == "=" == line[-1]:
            level = min(len(line) - len(line.lstrip("=")), len(line) - len(line.rstrip("=")), 6)
            title = decode_entities(line.strip("=" + _BLANK))
            waiting = [heading for heading in waiting if heading[0] < level]
            if appendix_level == 0 or level <= appendix_level:
                appendix_level = level if _APPENDIX.fullmatch(title) else 0
            if not appendix_level:
                waiting.append((level, title))
            continue
        if appendix_level and (line[0] in _LIST_MARKERS or "。" not in line):
            continue
        if line[0] in _LIST_MARKERS:
            raw = line.lstrip(_LIST_MARKERS + " ")
        elif line.startswith("----"):
            raw = line.lstrip("-")
        elif line.startswith("=="):  # a heading that is not closed, or has other text on its line
            raw = _EQUALS_SIGNS.sub(BREAK, line)
        if "&" in raw:
            raw = decode_entities(raw)
        if _WORD.search(raw) and not raw.startswith(_NOT_SENTENCES):
            if waiting:
                yield from (title for _, title in waiting)
                waiting = []
            yield raw
