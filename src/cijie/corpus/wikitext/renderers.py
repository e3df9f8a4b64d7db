"""The simplest renderers: functions from a template's arguments to its text."""

from collections.abc import Callable

from cijie.corpus.wikitext.arguments import Arguments
from cijie.corpus.wikitext.nesting import HOLE
from cijie.corpus.wikitext.vocabulary import COUNTRIES, in_script

Renderer = Callable[[Arguments], str]


def first(*keys: int | str) -> Renderer:
    return lambda arguments: arguments.first(*keys)


def joined(separator: str) -> Renderer:
    return lambda arguments: separator.join(arguments.positional())


def between(before: str, after: str, *keys: int | str) -> Renderer:
    return lambda arguments: before + text + after if (text := arguments.first(*keys)) else ""


def constant(text: str) -> Renderer:
    return lambda _: text


def country(arguments: Arguments) -> str:
    name = arguments["name"] or arguments[1]
    return HOLE + (in_script(COUNTRIES[name], arguments.variant) if name in COUNTRIES else name)
