"""JSON that is not an object a line: arrays, objects printed over several lines, and objects around records.

Each item is parsed alone, by the parser that JSON Lines has, so both give the same values and the same bad records.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from cijie.corpus.columns import only_column
from cijie.corpus.documents import Document, Record, Source
from cijie.corpus.formats.json_wrappers import beside, may_be_record, opening_value, wrapped
from cijie.corpus.formats.objects import DECODER, ObjectReader, not_json
from cijie.corpus.lines import utf8_size
from cijie.corpus.options import ReadOptions
from cijie.errors import InputError

HELD_CHARACTERS = 1 << 22  # of an object around all the records. A longer one is read an item at a time
_MOST_NAMED = 100
_SPACE = re.compile(r"[ \t\n\ufeff]*")
_LONGEST_TOKEN = 16  # an error as near to the end as this may only be a literal or an escape that was cut


def read_json(texts: Iterable[str], source: Source) -> Iterator[Record]:
    read_object, items = None, _items(_Cursor(iter(texts), source), source)
    for number, (line, raw, value, options) in enumerate(items, 1):
        place = f"item {number} on line {line}"
        if isinstance(value, str):
            yield Document(place, raw, source.generated_id(number), None, value)
        else:
            read_object = read_object or ObjectReader(replace(source, options=options))
            yield from read_object(value, number, place, raw)


def whole_values(texts: Iterable[str], source: Source) -> Iterator[tuple[int, object]]:
    """Each outermost value, and its line."""
    cursor = _Cursor(iter(texts), source)
    while cursor.peek():
        line, _, value = cursor.value()
        yield line, value
        cursor.take(",")


def _items(cursor: "_Cursor", source: Source) -> Iterator[tuple[int, str, object, ReadOptions]]:
    options, is_first = source.options, True
    while mark := cursor.peek():
        if mark == "[":
            yield from ((*each, options) for each in cursor.items())
        elif is_first and (keys := _long_wrapper(cursor, options)):
            yield from ((*each, options) for each in _streamed(cursor, keys, source))
        else:
            line, raw, value = cursor.value()
            if found := wrapped(value, options):
                for key in beside(value, found.keys)[:_MOST_NAMED]:
                    source.pass_over(f"key {key}")
                own = options if found.keys else only_column([n for n in found.records[0] if n != "_id"], options)
                yield from ((line, json.dumps(each, ensure_ascii=False), each, own) for each in found.records)
            else:
                yield line, raw, value, options
            cursor.take(",")
        is_first = False


def _long_wrapper(cursor: "_Cursor", options: ReadOptions) -> tuple[str, ...]:
    """The keys that lead to the records, in an object that is too long to be held."""
    ahead = cursor.ahead(HELD_CHARACTERS)
    found = wrapped(opening_value(ahead[: 1 << 16]), options) if len(ahead) >= HELD_CHARACTERS else None
    if found and found.keys:
        try:
            DECODER.raw_decode(ahead)
        except (ValueError, RecursionError):
            return found.keys
    return ()


def _streamed(cursor: "_Cursor", keys: tuple[str, ...], source: Source) -> Iterator[tuple[int, str, object]]:
    if not keys:
        yield from cursor.items()
        return
    cursor.take("{")
    while not cursor.take("}"):
        key = str(cursor.value()[2])
        if not cursor.take(":"):
            raise cursor.fault("a colon is missing")
        if key == keys[0]:
            yield from _streamed(cursor, keys[1:], source)
        elif may_be_record(member := {key: cursor.value()[2]}, source.options) or wrapped(member, source.options):
            raise cursor.fault(f"{key!r} holds text, and so does {keys[0]!r}: name the path of one with --text-column")
        else:
            source.pass_over(f"key {key}")
        cursor.separator("}")


class _Cursor:
    def __init__(self, texts: Iterator[str], source: Source) -> None:
        self._texts, self._source = texts, source
        self._text, self._at, self._line = "", 0, 1

    def peek(self) -> str:
        """The next character that is not a space, or nothing at the end."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._advance(space.end() if space else self._at)
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def take(self, mark: str) -> bool:
        found = self.peek() == mark
        self._at += found
        return found

    def separator(self, end: str) -> None:
        if not self.take(",") and self.peek() != end:
            whole = "array" if end == "]" else "object"
            raise self.fault("a comma is missing" if self.peek() else f"its {whole} has no end: it is truncated")

    def ahead(self, characters: int) -> str:
        while len(self._text) - self._at < characters and self._read_more():
            pass
        return self._text[self._at :]

    def items(self) -> Iterator[tuple[int, str, object]]:
        """Those of the array that comes next."""
        self.take("[")
        while not self.take("]"):
            yield self.value()
            self.separator("]")

    def value(self) -> tuple[int, str, object]:
        """The next value's line, its source, and itself."""
        self.peek()
        while True:
            try:
                value, end = DECODER.raw_decode(self._text, self._at)
                if end < len(self._text) or not self._read_more():
                    line, raw = self._line, self._text[self._at : end]
                    self._advance(end)
                    return line, raw, value
            except json.JSONDecodeError as error:
                is_cut = error.msg.startswith("Unterminated") or error.pos >= len(self._text) - _LONGEST_TOKEN
                if not (is_cut and self._read_more()):
                    self._advance(error.pos)
                    raise self.fault(not_json(error) + ": it may be truncated" * is_cut) from error
            except (ValueError, RecursionError) as error:
                raise self.fault(not_json(error)) from error

    def fault(self, reason: str) -> InputError:
        """Nothing after such a fault can be trusted, so it is no bad record that could be skipped."""
        return InputError(f"{self._source.path}, line {self._line}: {reason}")

    def _advance(self, place: int) -> None:
        self._line += self._text.count("\n", self._at, place)
        self._at = place

    def _read_more(self) -> bool:
        """At least as much again as is held, so that parsing a long value over again stays linear."""
        held, more, options = self._text[self._at :], [], self._source.options
        size = utf8_size(held)
        if size > options.record_bytes:
            raise self.fault(f"an item is longer than --max-document-mb {options.max_document_mb:g} allows")
        wanted = min(size, options.record_bytes - size)
        for text in filter(None, self._texts):
            more.append(text)
            if (wanted := wanted - utf8_size(text)) < 0:
                break
        if more:
            self._text, self._at = "".join([held, *more]), 0
        return bool(more)
