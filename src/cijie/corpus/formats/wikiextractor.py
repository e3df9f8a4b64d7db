"""wikiextractor's <doc> files. Its JSON files are JSON Lines."""

import html
import re
from collections.abc import Iterable, Iterator

from cijie.corpus.documents import BadRecord, Document, Record, Source
from cijie.corpus.formats.text import numbered_lines

# It looks like XML, but titles are not always escaped.
OPENING = re.compile(r'<doc id="(?P<id>[^"]*)"(?: \w+="[^"]*")*? title="(?P<title>.*)">\s*')
_CLOSING = "</doc>"


def read_docs(texts: Iterable[str], source: Source) -> Iterator[Record]:
    first, lines = 0, list[str]()
    for number, line in numbered_lines(texts, source):
        if lines and OPENING.fullmatch(line):
            yield _record(first, lines)
            lines = []
        first = first if lines else number
        lines.append(line)
        if line.strip() == _CLOSING:
            yield _record(first, lines)
            lines = []
    if lines:
        yield _record(first, lines)


def _record(number: int, lines: list[str]) -> Record:
    raw, opening = "\n".join(lines), OPENING.fullmatch(lines[0])
    if not opening:
        return BadRecord(number, raw, "it stands outside any <doc>")
    if lines[-1].strip() != _CLOSING:
        return BadRecord(number, raw, f"its {_CLOSING} is missing: the file may be truncated")
    return Document(number, raw, opening["id"], unescaped(opening["title"]), unescaped("\n".join(lines[1:-1])))


def unescaped(text: str) -> str:
    """wikiextractor escapes these in both of its formats."""
    return re.sub("&(?:amp|lt|gt|quot);", lambda found: html.unescape(found[0]), text)
