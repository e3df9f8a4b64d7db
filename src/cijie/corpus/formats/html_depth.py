"""How deeply a page's tags nest. An HTML parser looks through the open elements at each tag, so depth needs a limit."""

import re
from collections import Counter

MAX_DEPTH = 5000
_MOST_CARRIED = 200  # the limit on unclosed formatting tags, which the parser reopens in each later block
_TOKEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(script|style|textarea|title)[\s>].*?(?:</\1|\Z)|<(/?)([a-z][^\s/<>]*+)[^<>]*+",
    re.IGNORECASE | re.DOTALL,
)
_VOID = "area base br col embed hr img input link meta param source track wbr html head body"
_NEVER_OPEN = frozenset(_VOID.split())
_ENDED_BY_THE_NEXT = frozenset(["a", "dd", "dt", "li", "option", "p", "rp", "rt", "td", "th", "tr"])
_FORMATTING = frozenset(["b", "big", "code", "em", "font", "i", "s", "small", "strike", "strong", "tt", "u"])
_CELLS = frozenset(["td", "th", "tr", "table"])


def is_too_deep(markup: str, blocks: frozenset[str]) -> bool:
    """Whether tags nest too deeply or too many stay unclosed, estimated by the HTML parser's main rules.

    The end tag of an inline element closes none of the `blocks` inside it.
    """
    if markup.count("<") <= 2 * _MOST_CARRIED:
        return False
    stack: list[tuple[str, str]] = []  # names, and whole tags
    open_names, carried = Counter[str](), set[str]()
    for token in _TOKEN.finditer(markup):
        name, is_end = (token[3] or "br").lower(), bool(token[2])
        if name in _NEVER_OPEN or (token[0].endswith("/") and open_names["svg"] + open_names["math"]):
            continue
        if open_names[name] and (is_end or name in _ENDED_BY_THE_NEXT):
            while stack and (top := stack[-1][0]) != name and _is_closed_by(top, name, is_end, blocks):
                open_names[top] -= 1
                tag = stack.pop()[1]
                if top in _FORMATTING and name in blocks and name not in _CELLS:
                    carried.add(tag)
            if stack[-1][0] == name:
                open_names[stack.pop()[0]] -= 1
        if not is_end:
            stack.append((name, token[0]))
            open_names[name] += 1
        if len(stack) > MAX_DEPTH or len(carried) > _MOST_CARRIED:
            return True
    return False


def _is_closed_by(inner: str, name: str, is_end: bool, blocks: frozenset[str]) -> bool:
    """Whether a start or end tag `name` implicitly closes the open element `inner`."""
    if inner not in blocks:
        return True
    if name in _CELLS:
        return inner != "table"
    return inner not in _CELLS and name in blocks and (is_end or inner in _ENDED_BY_THE_NEXT)
