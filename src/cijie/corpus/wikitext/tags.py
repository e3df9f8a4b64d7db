"""Comments, MediaWiki's own tags, and HTML."""

import re

from cijie.corpus.wikitext.entities import escape_markup
from cijie.corpus.wikitext.formulas import plain_formula
from cijie.corpus.wikitext.nesting import BREAK, HOLE
from cijie.text.han import HAN_PATTERN

# Elements whose content is not the page's wikitext, and what replaces each. They are removed first, so that braces in
# a formula or a reference cannot pair with those outside.
_NOT_PROSE = """ref references math chem ce hiero score timeline graph gallery imagemap mapframe maplink inputbox
    categorytree dynamicpagelist templatedata templatestyles indicator charinsert syntaxhighlight source pre quiz
    script style"""
_LEFT_BY = dict.fromkeys(_NOT_PROSE.split(), HOLE) | dict.fromkeys(["includeonly", "rt", "rp", "rtc"], "")
_OPAQUE_START = re.compile(rf"<(?:!--|(?ai:({'|'.join(_LEFT_BY)}|nowiki))(?=[\s/>])[^<>]*+>)")
_OPAQUE_END = {name: re.compile(rf"</(?i:{name})\s*+>") for name in [*_LEFT_BY, "nowiki"]}

_INLINE = """a abbr b bdi bdo big cite code data del dfn em font i ins kbd langconvert mark noinclude nowiki onlyinclude
    rb ruby s samp section small span strike strong sub sup time translate tt u var wbr"""
_BLOCK = "blockquote br caption center dd div dl dt h1 h2 h3 h4 h5 h6 hr li ol p poem tbody td tfoot th thead tr ul"
_REPLACEMENTS = (
    dict.fromkeys([*_LEFT_BY, "img", "link", "meta", "q"], HOLE)
    | dict.fromkeys(_INLINE.split(), "")
    | dict.fromkeys(_BLOCK.split(), BREAK)
)
_TAG = re.compile(r"</?([a-zA-Z][a-zA-Z0-9]*+)(?:[\s/\\][^<>]*+)?>")
_EXPONENT = re.compile(r"<sup>(?<=[0-9]<sup>)([-−+]?[0-9]++)</sup>")
_RAISED_NOTE = re.compile(rf"<sup>(?:\[[^<>]*+|{HAN_PATTERN}[^<>]*+)</sup>")  # [1] or 注1, typed by hand
_SUPERSCRIPTS = str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺")


def remove_opaque(text: str) -> str:
    """Drop comments, references, formulas, code and the like with their content, and protect <nowiki>."""
    parts = []
    never_closed = set()  # searching again for each of many openers would take quadratic time
    position = 0
    while opener := _OPAQUE_START.search(text, position):
        parts.append(text[position : opener.start()])
        position = opener.end()
        if opener[1] is None:
            end = text.find("-->", position)
            position = end + len("-->") if end >= 0 else len(text)
            continue
        name, content = opener[1].lower(), ""
        if not opener[0].endswith(("/>", "/ >")) and name not in never_closed:
            if closer := _OPAQUE_END[name].search(text, position):
                content, position = text[position : closer.start()], closer.end()
            else:
                never_closed.add(name)
        parts.append(escape_markup(content) if name == "nowiki" else _inline_text(opener, content) or _LEFT_BY[name])
    parts.append(text[position:])
    return "".join(parts)


def _inline_text(opener: re.Match[str], content: str) -> str:
    """The text of a plain formula or of code that stands inside a sentence. Empty for any other element."""
    name = opener[1].lower()
    before = opener.string[max(opener.start() - 1, 0) : opener.start()]
    if name in ("syntaxhighlight", "source") and " inline" in opener[0]:
        return escape_markup(content)
    if name not in ("math", "chem", "ce"):
        return ""
    end = opener.end() + len(content) + len(f"</{name}>")
    is_displayed = before == ":" or "block" in opener[0] or not (before + opener.string[end : end + 1]).strip()
    return "" if is_displayed else escape_markup(plain_formula(content))


def remove_html(text: str) -> str:
    """Drop HTML tags and keep their content. Whatever only looks like a tag, as in `List<T>`, is text."""
    text = _EXPONENT.sub(lambda power: power[1].translate(_SUPERSCRIPTS), text)  # 10³ must not become 103
    text = text.replace("<q>", "“").replace("</q>", "”")
    text = _RAISED_NOTE.sub(HOLE, text)
    return _TAG.sub(lambda tag: _REPLACEMENTS.get(tag[1].lower(), tag[0]), text)
