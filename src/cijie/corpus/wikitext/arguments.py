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
                self.values[position] = argument.strip()

    def __getitem__(self, key: int | str) -> str:
        return self.values.get(key, "")

    def first(self, *keys: int | str) -> str:
        """The first of these that is given."""
        return next((self[key] for key in keys if self[key].strip(HOLE)), "")

    def positional(self) -> list[str]:
        """The unnamed values that are not empty, in order."""
        return [self[key] for key in sorted(key for key in self.values if isinstance(key, int)) if self[key]]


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
