"""The arguments of a template."""

import re

from cijie.corpus.wikitext.nesting import HOLE

_BARS_AND_BRACKETS = re.compile(r"\||\[\[|\]\]|-\{|\}-")
_NAME = re.compile(r"([\w\s-]++)=")


class Arguments:
    """Values by name, or by position from 1. One that is missing reads as empty."""

    def __init__(self, text: str, variant: str) -> None:
        self.variant = variant
        self.values: dict[int | str, str] = {}
        position = 0
        for argument in _split(text):
            if named := _NAME.match(argument):
                name = named[1].strip().lower()
                self.values[int(name) if name.isdecimal() and len(name) < 4 else name] = argument[named.end() :].strip()
            else:
                position += 1
                self.values[position] = argument

    def __getitem__(self, key: int | str) -> str:
        return self.values.get(key, "").strip()

    def first(self, *keys: int | str) -> str:
        """The first non-blank value among `keys`. A space at either end becomes a HOLE, which keeps runs apart."""
        for key in keys:
            value = self.values.get(key, "")
            if text := value.strip():
                before = HOLE if value[0].isspace() else ""
                after = HOLE if value[-1].isspace() else ""
                return before + text + after
        return ""

    def last(self) -> str:
        """The last unnamed value that is given."""
        return self.first(*reversed(self._positions()))

    def positional(self) -> list[str]:
        """The unnamed values that are not empty, in order."""
        return [self[key] for key in self._positions() if self[key]]

    def _positions(self) -> list[int]:
        return sorted(key for key in self.values if isinstance(key, int))


def _split(text: str) -> list[str]:
    """Split at the bars that are not part of a link or of converter markup."""
    if "[[" not in text and "-{" not in text:
        return text.split("|")
    arguments, start, depth = [], 0, 0
    for token in _BARS_AND_BRACKETS.finditer(text):
        if token[0] != "|":
            depth = depth + 1 if token[0] in ("[[", "-{") else max(depth - 1, 0)
        elif depth == 0:
            arguments.append(text[start : token.start()])
            start = token.end()
    return [*arguments, text[start:]]
