"""Replacing bracketed markup from the inside out, in linear time."""

import re
from collections.abc import Callable

# A placeholder for removed markup, until `holes.close_holes` repairs the text around it. It cannot occur in XML.
HOLE = "\x01"
# Ends a line of the prose but not of the markup, as <br> does inside a heading or a list item.
BREAK = "\x02"

# Text is copied once for each level around it, so a limit keeps the time linear. Real pages stay under ten.
MAX_LEVELS = 40
_WHOLE, _OPENER = 1, 2


def replace_nested(
    text: str, tokens: re.Pattern[str], render: Callable[[str], str], unclosed: re.Pattern[str] | None = None
) -> str:
    """Replace each bracketed span with `render(its inside)`, innermost first.

    `tokens` matches a whole span with nothing nested (group 1 is its inside), an opener (group 2) or a closer (no
    group). An unmatched bracket leaves a hole. What `unclosed` matches after an unmatched opener is removed too.
    """
    parts: list[str] = []
    openers: list[int] = []  # indexes in `parts`
    levels = [0]  # for the page and each open span, how many levels it holds so far
    position = 0
    for token in tokens.finditer(text):
        start, end = token.span()
        parts.append(text[position:start])
        position = end
        if token.lastindex == _WHOLE:
            parts.append(render(token[_WHOLE]))
        elif token.lastindex == _OPENER:
            openers.append(len(parts))
            levels.append(0)
            parts.append(HOLE)
        elif openers:
            opener, level = openers.pop(), levels.pop() + 1
            levels[-1] = max(levels[-1], level)
            parts[opener:] = [render("".join(parts[opener + 1 :])) if level < MAX_LEVELS else HOLE]
        else:
            parts.append(HOLE)
    parts.append(text[position:])
    for opener in openers:
        if unclosed and (debris := unclosed.match(parts[opener + 1])):
            parts[opener + 1] = parts[opener + 1][debris.end() :]
    return "".join(parts)
