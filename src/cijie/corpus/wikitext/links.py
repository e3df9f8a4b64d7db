"""Internal and external links, files and categories."""

import re

from cijie.corpus.wikitext.nesting import HOLE, replace_nested

_FILE = "file|image|文件|檔案|档案|图像|圖像|图片|圖片"
_CATEGORY = "category|cat|分类|分類"
_LANGUAGE = r"(?!(?:doi|hdl|mw|rfc|voy|wmf|zh)\s*+:)[a-z]{2,3}(?:-[a-z]++)*+|simple"
_NOT_SHOWN = re.compile(rf"[\s_]*+(?:(?i:{_FILE}|{_CATEGORY})|{_LANGUAGE})[\s_]*+:")
_PREFIX = re.compile(
    rf"\A(?:(?i:{_FILE}|{_CATEGORY}|media|wikt|wiktionary|wikisource|[bnqsw])\s*+:|(?:{_LANGUAGE}):|\Z)++"
)

_PLAIN = re.compile(r"\[\[(?:[^\[\]|:\n]*+\|([^\[\]]++)|([^\[\]|:\n]++))\]\]")
_EXTERNAL = re.compile(
    r"\[(?i:(?:https?:|ftps?:|ircs?:)?//|mailto:|news:)[^\s\[\]]*+[^\S\n]*+((?:[^\[\]\n]++|\[[^\[\]\n]*+\])*+)\]"
)
# Of three brackets in a row, the two outer ones close a link and the two inner ones open it.
_TOKENS = re.compile(r"\[\[(?:([^\[\]]*+)\]\]|(?!\[(?!\[))())|\]\](?!\](?!\]))")
_UNCLOSED = re.compile(rf"{_NOT_SHOWN.pattern}.*|[^|\s，。]*+\|")


def resolve_links(text: str) -> str:
    """Replace links with their labels. Remove files with their captions, categories and interlanguage links."""
    text = "".join(filter(None, _PLAIN.split(text)))  # nearly all links, without a Python call for each
    text = _EXTERNAL.sub(lambda link: link[1] or HOLE, text)
    return replace_nested(text, _TOKENS, _label, _UNCLOSED)


def _label(inside: str) -> str:
    if _NOT_SHOWN.match(inside):
        return HOLE
    target, _, label = inside.partition("|")
    if "\n" in target:  # two stray pairs of brackets, not a link
        return HOLE + inside + HOLE
    return label or _PREFIX.sub(HOLE, target.strip().removeprefix(":"))
