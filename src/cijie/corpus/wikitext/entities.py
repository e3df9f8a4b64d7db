"""Character references, which also protect literal text from the other passes."""

import re
from html.entities import html5

from cijie.corpus.wikitext.nesting import HOLE

# MediaWiki, unlike a browser, needs the semicolon: `?a=1&copy=2` stays as it is.
_ENTITY = re.compile(r"&(?:#([0-9]{1,8})|#[xX]([0-9a-fA-F]{1,8})|([a-zA-Z][a-zA-Z0-9]{1,31}));")
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in "<>[]{}|'=*#:;!_-"}


def escape_markup(text: str) -> str:
    """Escape the markup characters in literal text. Its entities are left to be decoded, as in <nowiki>."""
    parts, position = [], 0
    for entity in _ENTITY.finditer(text):
        parts += [text[position : entity.start()].translate(_ESCAPES), entity[0]]
        position = entity.end()
    return "".join(parts) + text[position:].translate(_ESCAPES)


def decode_entities(text: str) -> str:
    return _ENTITY.sub(_character, text)


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    if name:
        return html5.get(f"{name};", entity[0])
    code = int(decimal) if decimal else int(hexadecimal, 16)
    if code in (0x09, 0x0A, 0x0D):
        return " "
    printable = 0x20 <= code < 0x7F or 0xA0 <= code < 0xD800 or 0xE000 <= code < 0xFFFD or 0xFFFF < code <= 0x10FFFF
    return chr(code) if printable else HOLE
