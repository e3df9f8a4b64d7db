"""JSON Lines: an object a line."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache

from cijie.corpus.columns import NoSuchColumn, as_label, choose_columns
from cijie.corpus.documents import BadRecord, Document, Record, Source
from cijie.corpus.formats.text import numbered_lines
from cijie.corpus.formats.wikiextractor import unescaped

_columns = lru_cache(256)(choose_columns)
_parse = json.JSONDecoder(strict=False).decode  # a raw tab inside a string is common, and not ambiguous


def read_jsonl(texts: Iterable[str], source: Source) -> Iterator[Record]:
    for number, line in numbered_lines(texts, source):
        yield read_object(number, line, source)


def read_object(number: int, line: str, source: Source) -> Record:
    try:
        fields = _parse(line)
        if not isinstance(fields, dict):
            return BadRecord(number, line, "it is not a JSON object")
        columns, values = _columns(tuple(fields), source.options), list(fields.values())
    except NoSuchColumn as error:
        return BadRecord(number, line, str(error))
    except (ValueError, RecursionError) as error:
        return BadRecord(number, line, f"it is not valid JSON ({getattr(error, 'msg', error)})")
    text, identifier, title = (None if place is None else values[place] for place in columns)
    if not isinstance(text, str | None):
        return BadRecord(number, line, f"its text is a JSON {type(text).__name__}, not a string")
    if text and "&" in text and "?curid=" in str(fields.get("url")):  # as wikiextractor writes its URLs
        text = unescaped(text)
    return Document(number, line, as_label(identifier) or source.generated_id(number), as_label(title), text or "")
