"""The main text of a web page."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from cijie.corpus.documents import BadRecord, Document, Record, Source, too_long
from cijie.corpus.formats.html_depth import MAX_DEPTH, is_too_deep
from cijie.corpus.formats.text import WHOLE_FILE
from cijie.errors import InputError
from cijie.files.decoding import why_invalid
from cijie.files.lines import Overlong, whole_text

_NEVER_TEXT = (
    "script, style, noscript, template, svg, math, iframe, object, select, button, textarea, rt, rp, nav, aside, "
    "footer, dialog, [hidden], [aria-hidden=true], [role=navigation], [role=banner], [role=contentinfo], "
    "[role=complementary], [role=search], [style*='display:none'], [style*='display: none']"
)
_BOILERPLATE = re.compile(
    r"(?:^|[\s_-])(?:nav|navbar|navbox|navigation|menu|breadcrumbs?|sidebar|footer|copyright|advert|ads|cookie|share)"
    r"(?:$|[\s_-])",
    re.IGNORECASE,
)
_BLOCK_NAMES = (
    "address article blockquote br caption center dd details div dl dt figcaption figure form h1 h2 h3 h4 h5 h6 header "
    "hr img li main ol p pre section summary table td th tr ul"
)
_BLOCKS = frozenset(_BLOCK_NAMES.split())
_WRAPPED_CHINESE = re.compile(r"(?<=[\u2e80-\U0003ffff])[ \t]*\n[ \t\n]*(?=[\u2e80-\U0003ffff])")
_MOSTLY_LINKS = 0.8  # a block is dropped if at least this fraction of its letters and digits is in links


def read_html(texts: Iterable[str], source: Source) -> Iterator[Record]:
    markup = whole_markup(texts, source)
    if isinstance(markup, BadRecord):
        yield markup
        return
    try:
        yield Document(WHOLE_FILE, markup, source.name, *main_text(markup))
    except InputError as error:
        yield BadRecord(WHOLE_FILE, markup, str(error))


def whole_markup(texts: Iterable[str], source: Source) -> str | BadRecord:
    markup = whole_text(texts, source.options.record_bytes)
    if isinstance(markup, Overlong):
        return too_long(WHOLE_FILE, markup, source)
    reason = why_invalid(markup, source.encoding)
    return BadRecord(WHOLE_FILE, markup, reason) if reason else markup


def parsed_page(markup: str) -> Any:
    from selectolax.lexbor import LexborHTMLParser

    if is_too_deep(markup, _BLOCKS):
        raise InputError(f"the page's tags nest more than {MAX_DEPTH:,} deep, or too many are never closed")
    return LexborHTMLParser(markup)


def main_text(markup: str) -> tuple[str | None, str]:
    """The title, and the prose with one block on each line. Scripts, navigation and lists of links are left out."""
    page = parsed_page(markup)
    heading = page.css_first("title") or page.css_first("h1")
    title = " ".join(heading.text().split()) if heading else ""
    body = page.body
    if body is None:
        return title or None, ""
    dropped = {node.mem_id for node in page.css(_NEVER_TEXT)}
    dropped |= {node.mem_id for node in page.css("header:not(article header, main header)")}
    dropped |= _boilerplate(body, dropped)
    main = page.css_first("main, [role=main]")
    lines = (main and _blocks(main, dropped)) or _blocks(body, dropped)
    return title or None, "\n".join(lines)


def _boilerplate(body: Any, dropped: set[int]) -> set[int]:
    """The ids of the elements whose class or id marks them as menus, sidebars and the like.

    A wrapper may be named for its sidebar, and every post for its share button. So a name is ignored if its elements
    hold half of the page's unlinked text or more.
    """
    nodes = defaultdict[str, set[int]](set)
    sizes = Counter[str]()
    depths = Counter[str]()
    total = 0
    waiting: list[tuple[Any, bool]] = [(body, False)]
    while waiting:
        node, is_linked = waiting.pop()
        if isinstance(node, str):  # the end of an element with these names
            depths[node] -= 1
            sizes[node] += 0 if depths[node] else total
        elif node.tag == "-text":
            total += 0 if is_linked else len(node.text_content.strip())
        elif not node.tag.startswith("-") and node.mem_id not in dropped:
            attributes = node.attributes
            names = f"{attributes.get('class')} {attributes.get('id')}"
            if node is not body and _BOILERPLATE.search(names):
                names = re.sub(r"\d+", "", names)  # post-1 and post-2 are alike
                nodes[names].add(node.mem_id)
                sizes[names] -= 0 if depths[names] else total
                depths[names] += 1
                waiting.append((names, False))
            is_linked = is_linked or (node.tag == "a" and "href" in attributes)
            waiting += ((child, is_linked) for child in node.iter(include_text=True))
    return {node for names, size in sizes.items() if size < total / 2 or not size for node in nodes[names]}


def _blocks(root: Any, dropped: set[int]) -> list[str]:
    lines: list[str] = []
    pieces: list[str] = []
    linked = 0
    waiting: list[tuple[Any, frozenset[str]]] = [(None, frozenset()), (root, frozenset())]  # None ends a block
    while waiting:
        node, within = waiting.pop()
        if node is None or node.tag in _BLOCKS:
            text = re.sub(r"[ \t\n\f\xa0]+", " ", _WRAPPED_CHINESE.sub("", "".join(pieces))).strip()
            if text and linked < _MOSTLY_LINKS * sum(map(str.isalnum, text)) + (linked == 0):
                lines.append(text)
            pieces, linked = [], 0
        if node is None:
            continue
        if node.tag == "-text":
            pieces.append(node.text_content.replace("\n", " ") if "pre" in within else node.text_content)
            linked += sum(map(str.isalnum, pieces[-1])) if "a" in within and not within & {"h1", "h2"} else 0
        elif node.mem_id in dropped:
            pieces.append("" if node.tag in ("rt", "rp") else " ")
        else:
            is_context = node.tag in ("pre", "h1", "h2") or (node.tag == "a" and "href" in node.attributes)
            inner = within | {node.tag} if is_context else within
            if node.tag in _BLOCKS:
                waiting.append((None, inner))
            waiting += [(child, inner) for child in reversed(list(node.iter(include_text=True)))]
    return lines
