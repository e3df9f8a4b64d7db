"""Converting a page of wikitext to prose."""

import re
from collections import Counter

from cijie.corpus.wikitext.holes import close_holes
from cijie.corpus.wikitext.lines import prose_lines
from cijie.corpus.wikitext.links import resolve_links
from cijie.corpus.wikitext.nesting import BREAK
from cijie.corpus.wikitext.tables import remove_tables
from cijie.corpus.wikitext.tags import remove_html, remove_opaque
from cijie.corpus.wikitext.templates import expand_templates
from cijie.corpus.wikitext.variants import DEFAULT_VARIANT, VARIANTS, resolve_variants
from cijie.errors import InputError

REDIRECT = re.compile(r"\s*+#(?i:redirect|重定向|重新導向)[\s:]*+\[\[")
_EMPHASIS = re.compile(r"''+")
_SWITCH = re.compile(
    r"__(?:[A-Z]{3,24}(?:_[A-Z]++)?|(?i:notoc|toc)|\w{0,4}(?:目[录錄]|[转轉][换換]|[编編][辑輯])\w{0,4}?)__"
)


def clean_wikitext(
    markup: str, variant: str = DEFAULT_VARIANT, title: str = "", dropped: Counter[str] | None = None
) -> str:
    """The prose of a page, one paragraph, heading or list item on each line. Takes linear time on any input.

    `title` is what {{PAGENAME}} stands for, and `dropped` counts the templates that left a hole in a sentence.
    The passes run in the order of MediaWiki's parser.
    """
    if variant not in VARIANTS:
        raise InputError(f"unknown variant {variant!r}: choose from {', '.join(VARIANTS)}")
    if REDIRECT.match(markup):
        return ""
    text = remove_opaque(markup)
    text = expand_templates(text, variant, title, dropped)
    text = remove_tables(text)
    text = resolve_variants(text, variant)
    text = resolve_links(text)
    text = remove_html(text)
    text = _SWITCH.sub("", _EMPHASIS.sub("", text))
    text = close_holes("\n".join(prose_lines(text)).replace(BREAK, "\n"))
    return "\n".join(filter(None, map(str.strip, text.split("\n"))))
