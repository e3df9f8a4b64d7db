"""Cutting one text in each call. A sentence takes a few microseconds, so every step in Python counts."""

import sys
from collections.abc import Callable
from functools import cache
from itertools import repeat
from typing import TYPE_CHECKING, Any

from cijie.kernels.jit import entry_point
from cijie.kernels.objects import OBJECT
from cijie.library.token_objects import AS_JIEBA, PLACED, tagged_list, token_list
from cijie.methods.cutter import Cutter

if TYPE_CHECKING:
    from cijie.tagging.tagger import Tagger

# From Python 3.14 a tuple caches its hash, and in a subclass only tuple.__new__ initialises that cache.
_TUPLES_KEEP_THEIR_HASH = sys.version_info >= (3, 14)


def encoded(text: str) -> bytes:
    """The two quickest calls repeat this, to save a call."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    return str.encode(text, "utf-8", "surrogatepass")


def cut_text(cutter: Cutter, text: str, form: int = 0, kind: type = tuple) -> list[Any]:
    """`form` has the flags of `token_list`."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    data = str.encode(text, "utf-8", "surrogatepass")
    return _token_list()(text, data, cutter.text_spans(data), form, kind, kind is tuple)


def placed_tokens(cutter: Cutter, text: str, kind: type) -> list[Any]:
    """Each token as (word, start, end), in `kind`, which is a subclass of tuple."""
    if _TUPLES_KEEP_THEIR_HASH:
        return list(map(tuple.__new__, repeat(kind), cut_text(cutter, text, PLACED)))
    return cut_text(cutter, text, PLACED, kind)


def tag_text(cutter: Cutter, tagger: "Tagger", text: str) -> list[tuple[str, str]]:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    data = str.encode(text, "utf-8", "surrogatepass")
    return _tagged_list()(text, data, *tagger.tagged_text(cutter, data), tagger.names)


def tag_text_with_blanks(cutter: Cutter, tagger: "Tagger", text: str) -> list[tuple[str, str | None]]:
    """The tokens with their tags. As in jieba, each whitespace character is a token too; its tag is None."""
    data = encoded(text)
    spans, numbers = tagger.tagged_text(cutter, data)
    tags = map(tagger.names.__getitem__, memoryview(numbers).cast("i"))
    words = _token_list()(text, data, spans, AS_JIEBA, tuple, True)
    return [(word, None if word.isspace() else next(tags)) for word in words]


@cache
def _token_list() -> Callable[..., Any]:
    return entry_point(token_list, OBJECT, b"", b"", 0, OBJECT, True)


@cache
def _tagged_list() -> Callable[..., Any]:
    return entry_point(tagged_list, OBJECT, b"", b"", b"", OBJECT)
