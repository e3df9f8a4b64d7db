"""Parsing JSON one value at a time, from text that arrives in chunks."""

import json
import re
from collections.abc import Iterable, Iterator

from cijie.errors import InputError
from cijie.files.lines import MAX_DOCUMENT_MB, record_bytes, utf8_size

# A raw tab inside a string is common, and not ambiguous. NaN is how Python writes pandas' missing value.
DECODER = json.JSONDecoder(strict=False, parse_constant=lambda name: None if name == "NaN" else float(name))


def not_json(error: Exception) -> str:
    return f"it is not valid JSON ({getattr(error, 'msg', error)})"


_SPACE = re.compile(r"[ \t\n\ufeff]*")
_LONGEST_TOKEN = 16  # an error this near the end of the buffer may be just an incomplete literal or escape


def whole_values(texts: Iterable[str], path: str) -> Iterator[tuple[int, object]]:
    """The line number and the value of each top-level value."""
    cursor = Cursor(iter(texts), path)
    while cursor.peek():
        line, _, value = cursor.value()
        yield line, value
        cursor.take(",")


class Cursor:
    def __init__(self, texts: Iterator[str], path: str, max_document_mb: float = MAX_DOCUMENT_MB) -> None:
        self._texts, self._path, self._max_document_mb = texts, path, max_document_mb
        self._text, self._at, self._line = "", 0, 1

    def peek(self) -> str:
        """The next character that is not whitespace, or an empty string at the end."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._advance(space.end() if space else self._at)
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def take(self, mark: str) -> bool:
        """Consume `mark` if it comes next, and return whether it did."""
        found = self.peek() == mark
        self._at += found
        return found

    def separator(self, end: str) -> None:
        """Consume the comma after an item. It may be absent only before the closing bracket `end`."""
        if not self.take(",") and self.peek() != end:
            whole = "array" if end == "]" else "object"
            raise self.fault("a comma is missing" if self.peek() else f"its {whole} has no end: it is truncated")

    def ahead(self, characters: int) -> str:
        """The unread text in the buffer, after filling it to at least this many characters if the input has them."""
        while len(self._text) - self._at < characters and self._read_more():
            pass
        return self._text[self._at :]

    def items(self) -> Iterator[tuple[int, str, object]]:
        """The items of the array that comes next, each as `value` gives it."""
        self.take("[")
        while not self.take("]"):
            yield self.value()
            self.separator("]")

    def value(self) -> tuple[int, str, object]:
        """Parse the next value, and return its line number, its source text and the value."""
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
                    hint = ": it may be truncated" if is_cut else ""
                    raise self.fault(not_json(error) + hint) from error
            except (ValueError, RecursionError) as error:
                raise self.fault(not_json(error)) from error

    def fault(self, reason: str) -> InputError:
        """An error at the current line. Parsing cannot resume after it, so it is not a bad record to skip."""
        return InputError(f"{self._path}, line {self._line}: {reason}")

    def _advance(self, place: int) -> None:
        self._line += self._text.count("\n", self._at, place)
        self._at = place

    def _read_more(self) -> bool:
        """Double the unread text, up to the limit, so that reparsing a long value takes linear time overall.

        Returns False at the end of the input.
        """
        held, more = self._text[self._at :], []
        limit = record_bytes(self._max_document_mb)
        size = utf8_size(held)
        if size > limit:
            raise self.fault(f"an item is longer than --max-document-mb {self._max_document_mb:g} allows")
        wanted = min(size, limit - size)
        for text in filter(None, self._texts):
            more.append(text)
            wanted -= utf8_size(text)
            if wanted < 0:
                break
        if more:
            self._text, self._at = "".join([held, *more]), 0
        return bool(more)
