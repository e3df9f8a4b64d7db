"""Templates, parser functions and template parameters."""

import re
from collections import Counter

from cijie.corpus.wikitext.arguments import Arguments
from cijie.corpus.wikitext.entities import escape_markup
from cijie.corpus.wikitext.inline import find_renderer
from cijie.corpus.wikitext.nesting import HOLE, replace_nested
from cijie.text.han import HAN_PATTERN

_PARAMETER = re.compile(r"\{\{\{(?<!-\{\{\{)[^{}|]*+\|?([^{}]*+)\}\}\}")
# Of three braces in a row the first is converter markup, as in -{{{lang|en|a}}}-.
_TOKENS = re.compile(r"\{\{(?:([^{}]*+)\}\}|(?!\{(?!\{))())|\}\}")
_NAME = re.compile(r"(?:\s*+(?i:template|模板|subst|safesubst):)?([^|:]*+)[|:]?")
_UNCLOSED_NAME = re.compile(r"[^|\n，。]*+(?:\||(?=\s*+\|))|[A-Za-z][A-Za-z -]*+")
_TITLE_WORDS = frozenset({"PAGENAME", "FULLPAGENAME", "BASEPAGENAME", "PAGENAMEBASE"})


# Notes, icons and anchors. A sentence loses nothing with them, so they are not counted as dropped.
_NOTE = re.compile(
    r"(?:sfn|efn|harv|cit|ref|note|flagicon|anchor|dead link|webarchive|#tag|clarify|noteta).*"
    r"|rp?|cn|who|when|[注註].*|.*[注註]"
)
# _MARK, a number and _MARK_END stand for a dropped template, which is counted unless an outer template drops it too.
_MARK, _MARK_END = "\x03", "\x04"
_MARKED = re.compile(f"{_MARK}([0-9]{{1,9}}){_MARK_END}")
_HAN = re.compile(HAN_PATTERN)
_CONTEXT = 12  # characters examined on each side of a dropped template


def expand_templates(text: str, variant: str, title: str, dropped: Counter[str] | None = None) -> str:
    """Replace each template that carries part of a sentence with its text, and any other with a hole.

    `dropped` counts the latter by name, where they stood in the middle of a sentence.
    """
    unknown: list[str] = []
    is_counting = dropped is not None and _MARK not in text

    def count(mark: re.Match[str]) -> str:
        if dropped is not None and _is_inside_a_sentence(mark) and (name := _plain_name(unknown[int(mark[1])])):
            dropped[name] += 1
        return HOLE

    def render(inside: str) -> str:
        name, _, arguments = inside.partition("|")
        if ":" in name and (function := _NAME.match(inside)):
            name, arguments = function[1], inside[function.end() :]
        if renderer := find_renderer(name):
            return renderer(Arguments(arguments, variant)) or HOLE
        if title and name in _TITLE_WORDS:
            return escape_markup(title)
        if not is_counting or "\n" in inside:
            return HOLE
        unknown.append(name)
        return f"{_MARK}{len(unknown) - 1}{_MARK_END}"

    text = _PARAMETER.sub(lambda parameter: parameter[1] or HOLE, text)
    text = replace_nested(text, _TOKENS, render, _UNCLOSED_NAME)
    return _MARKED.sub(count, text) if unknown else text


def _is_inside_a_sentence(mark: re.Match[str]) -> bool:
    before = mark.string[max(mark.start() - _CONTEXT, 0) : mark.start()].rpartition("\n")[2].rstrip()
    after = mark.string[mark.end() : mark.end() + _CONTEXT].partition("\n")[0].strip()
    return bool(after and _HAN.search(before)) and before[-1] not in f"。！？|{HOLE}" and after[0] != "|"


def _plain_name(name: str) -> str:
    """A template's normalized name, for counting. Empty for a note or an unprintable name."""
    name = " ".join(name.replace("_", " ").split())[:60]
    return name[:1].upper() + name[1:] if name.isprintable() and not _NOTE.fullmatch(name.lower()) else ""
