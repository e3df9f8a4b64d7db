"""Tables, in wiki and in HTML syntax."""

import re

from cijie.corpus.wikitext.nesting import HOLE, replace_nested

# The first group never matches: a table is always found by its two ends.
_WIKI_TOKENS = re.compile(rf"\n(?:((?!))|[ \t:{HOLE}]*+(?:\{{\|()|\|\}}))")
_MIDLINE_OPENER = re.compile(r"\{\|(?<!\n\{\|)(?=[^\n{]*+\n[|!])")  # as after <center>
_HTML_TOKENS = re.compile(r"<(?:((?!))|(?i:table)\b[^<>]*+>()|/(?i:table)\s*+>)")
_REST_OF_LINE = re.compile(r".*")


def remove_tables(text: str) -> str:
    """Remove the tables. An unclosed table's rows are left for `lines.prose_lines`, so the prose after it survives."""
    if "{|" in text:
        text = _MIDLINE_OPENER.sub("\n{|", "\n" + text)
        text = replace_nested(text, _WIKI_TOKENS, _line_end, unclosed=_REST_OF_LINE)
    return replace_nested(text, _HTML_TOKENS, _line_end)


def _line_end(_table: str) -> str:
    return "\n"
