"""Templates, parser functions and template parameters."""

import re

from cijie.corpus.wikitext.arguments import Arguments
from cijie.corpus.wikitext.inline import find_renderer
from cijie.corpus.wikitext.nesting import HOLE, replace_nested

_PARAMETER = re.compile(r"\{\{\{(?<!-\{\{\{)[^{}|]*+\|?([^{}]*+)\}\}\}")
# Of three braces in a row the first is converter markup, as in -{{{lang|en|a}}}-.
_TOKENS = re.compile(r"\{\{(?:([^{}]*+)\}\}|(?!\{(?!\{))())|\}\}")
_NAME = re.compile(r"\s*+(?:(?i:template|模板|subst|safesubst):)?([^|:]*+)[|:]?")
_UNCLOSED_NAME = re.compile(r"[^|\n，。]*+(?=\n\s*+\|)|[^|\n，。]*+\||[A-Za-z][A-Za-z -]*+")


def expand_templates(text: str, variant: str) -> str:
    """Templates that carry the sentence's text keep it, and all others leave a hole."""

    def render(inside: str) -> str:
        name = _NAME.match(inside)
        assert name  # the pattern matches the empty string
        renderer = find_renderer(name[1].rstrip().replace("_", " ").lower())
        return (renderer and renderer(Arguments(inside[name.end() :], variant))) or HOLE

    text = _PARAMETER.sub(lambda parameter: parameter[1] or HOLE, text)
    return replace_nested(text, _TOKENS, render, _UNCLOSED_NAME)
