"""wikiextractor's <doc> files. Its JSON files are JSON Lines."""

import html
import re
from collections.abc import Iterable, Iterator

from cijie.corpus.documents import BadRecord, Document, Record, Source, too_long
from cijie.corpus.formats.text import numbered_lines
from cijie.files.lines import Overlong, start_of

# It looks like XML, but titles are not always escaped.
OPENING = re.compile(r'<doc id="(?P<id>[^"]*)"(?: \w+="[^"]*")*? title="(?P<title>.*)">\s*')
_CLOSING = "</doc>"


def read_docs(texts: Iterable[str], source: Source) -> Iterator[Record]:
    first, lines, size, most = 0, list[str](), 0, source.options.record_bytes
    for number, line in numbered_lines(texts, source.first_line, most):
        if size and OPENING.fullmatch(line):
            yield from [_record(first, lines)] if lines else ()
            lines, size = [], 0
        first = first if size else number
        if size <= most:
            lines.append(line)
            size += most + 1 if isinstance(line, Overlong) else len(line)
            if size > most:
                yield too_long(first, start_of(each + "\n" for each in lines), source)
                lines = []
        if line.strip() == _CLOSING:
            yield from [_record(first, lines)] if lines else ()
            lines, size = [], 0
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
    """Undo the four HTML escapes that wikiextractor writes in both of its formats."""
    return re.sub("&(?:amp|lt|gt|quot);", lambda found: html.unescape(found[0]), text)
