"""jieba's parts of speech."""

import warnings
from collections.abc import Collection, Iterator
from functools import total_ordering
from typing import Any

from cijie.compat import jieba
from cijie.compat.jieba.tokenizer import Tokenizer, strdecode
from cijie.tagging.tags import KIND_ALIASES, TAGS

__all__ = ["POSTokenizer", "cut", "dt", "initialize", "lcut", "pair"]
# jieba's own flags for these particles, which programs filter on.
_PARTICLES = {"的": "uj", "了": "ul", "着": "uz", "著": "uz", "过": "ug", "過": "ug", "地": "uv", "得": "ud"}
_PARTICLES |= dict.fromkeys("吗嗎呢吧啊呀啦嘛么麼", "y")
# jieba's finer flags, and ours for the same words. Its i, j and l say how a word is formed, and have no counterpart.
_COUNTERPARTS = KIND_ALIASES | {"TIME": "t", "nw": "nz", "mq": "m"}
_COUNTERPARTS |= dict.fromkeys(("b", "z", "ag"), "a") | dict.fromkeys(("vi", "vq", "vg"), "v") | {"ng": "n", "tg": "t"}
_COUNTERPARTS |= dict.fromkeys(("rr", "rz", "rg"), "r") | dict.fromkeys(("dg", "df"), "d") | {"mg": "m", "e": "u"}


@total_ordering
class pair:
    """A word and its flag. It unpacks as a tuple does.

    >>> word, flag = found = pair("猫", "n")
    >>> found, str(found)
    (pair('猫', 'n'), '猫/n')
    """

    def __init__(self, word: str, flag: str) -> None:
        self.word, self.flag = word, flag

    def __iter__(self) -> Iterator[str]:
        return iter((self.word, self.flag))

    def __repr__(self) -> str:
        return f"pair({self.word!r}, {self.flag!r})"

    def __str__(self) -> str:
        return f"{self.word}/{self.flag}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, pair) and (self.word, self.flag) == (other.word, other.flag)

    def __lt__(self, other: "pair") -> bool:
        return (self.word, self.flag) < (other.word, other.flag)

    def __hash__(self) -> int:
        return hash((self.word, self.flag))

    def encode(self, arg: str) -> bytes:
        return str(self).encode(arg)


class POSTokenizer:
    """Tags the tokens of a `Tokenizer`, and forwards other calls to it.

    >>> POSTokenizer().lcut("我的 Python")
    [pair('我', 'r'), pair('的', 'uj'), pair(' ', 'x'), pair('Python', 'eng')]
    """

    def __init__(self, tokenizer: Tokenizer | None = None) -> None:
        self.tokenizer = tokenizer or Tokenizer()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "tokenizer":
            raise AttributeError(name)
        return getattr(self.tokenizer, name)

    def cut(self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> Iterator[pair]:
        """The tokens, whitespace included, each with its flag.

        >>> [flag for word, flag in cut("我爱北京")]
        ['r', 'v', 'ns']
        """
        yield from self.lcut(sentence)

    def lcut(self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
        """`cut`, as a list.

        >>> lcut("好。")
        [pair('好', 'a'), pair('。', 'x')]
        """
        segmenter = self.tokenizer._segmenter
        return [
            pair(word, "x" if tag is None else segmenter.tags.get(word) or _flag(word, tag))
            for word, tag in segmenter.tag(strdecode(sentence))
        ]


def _flag(word: str, tag: str) -> str:
    if tag == "u":
        return _PARTICLES.get(word, tag)
    if tag == "w":
        return "x"
    return "eng" if tag == "nz" and word.isascii() else tag


def allowed_flags(allowed: Collection[str], tokenizer: Any) -> set[str]:
    """Our flags for those of an `allowPOS`. It warns of any that no word would have."""
    given, known = set(allowed), {*TAGS, *_PARTICLES.values(), "x", "eng"}
    others = given - known - _COUNTERPARTS.keys() if isinstance(tokenizer, POSTokenizer) else set()
    if others and (lacking := sorted(others.difference(tokenizer.tokenizer._segmenter.tags.values()))):
        message = f"cijie gives no word the flag {', '.join(lacking)}, so allowPOS finds none. Its flags are "
        warnings.warn(message + " ".join(sorted(known - {"w"})), stacklevel=3)
    return given | {_COUNTERPARTS[flag] for flag in given & _COUNTERPARTS.keys()}


dt = POSTokenizer(jieba.dt)
cut, lcut, initialize = dt.cut, dt.lcut, dt.initialize
