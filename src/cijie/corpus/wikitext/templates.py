"""Templates, parser functions and template parameters."""

import re

from cijie.corpus.wikitext.arguments import Arguments
from cijie.corpus.wikitext.entities import escape_markup
from cijie.corpus.wikitext.inline import find_renderer
from cijie.corpus.wikitext.nesting import HOLE, replace_nested

_PARAMETER = re.compile(r"\{\{\{(?<!-\{\{\{)[^{}|]*+\|?([^{}]*+)\}\}\}")
# Of three braces in a row the first is converter markup, as in -{{{lang|en|a}}}-.
_TOKENS = re.compile(r"\{\{(?:([^{}]*+)\}\}|(?!\{(?!\{))())|\}\}")
_NAME = re.compile(r"(?:\s*+(?i:template|模板|subst|safesubst):)?([^|:]*+)[|:]?")
_UNCLOSED_NAME = re.compile(r"[^|\n，。]*+(?:\||(?=\s*+\|))|[A-Za-z][A-Za-z -]*+")
_TITLE_WORDS = frozenset({"PAGENAME", "FULLPAGENAME", "BASEPAGENAME", "PAGENAMEBASE"})


def expand_templates(text: str, variant: str, title: str) -> str:
    """Templates that carry the sentence's text keep it, and all others leave a hole."""

    def render(inside: str) -> str:
        name, _, arguments = inside.partition("|")
        if ":" in name and (function := _NAME.match(inside)):
            name, arguments = function[1], inside[function.end() :]
        if renderer := find_renderer(name):
            return renderer(Arguments(arguments, variant)) or HOLE
        return escape_markup(title) if title and name in _TITLE_WORDS else HOLE

    text = _PARAMETER.sub(lambda parameter: parameter[1] or HOLE, text)
    return replace_nested(text, _TOKENS, render, _UNCLOSED_NAME)
