"""An analyzer for Whoosh."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

from whoosh.analysis import STOP_WORDS, LowercaseFilter, StemFilter, StopFilter, Token, Tokenizer
from whoosh.lang.porter import stem

from cijie.compat import jieba

_STOP_WORDS = STOP_WORDS | {"的", "了", "和"}


class ChineseTokenizer(Tokenizer):  # type: ignore[misc]
    """Search mode, without punctuation or lone ASCII characters. A token's position is its first character's offset."""

    def __call__(self, text: str, **options: Any) -> Iterator[Any]:
        token = Token(
            **{name: options[name] for name in ("positions", "chars", "removestops", "mode") if name in options}
        )
        for word, start, end in jieba.tokenize(text, "search"):
            if any(map(str.isalnum, word)) and (len(word) > 1 or not word.isascii()):
                token.text = token.original = word
                token.pos, token.startchar, token.endchar, token.stopped = start, start, end, False
                yield token


def ChineseAnalyzer(
    stoplist: Collection[str] = _STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = stem,
    cachesize: int = 50000,
) -> Any:
    words = ChineseTokenizer() | LowercaseFilter() | StopFilter(stoplist, minsize)
    return words | StemFilter(stemfn, cachesize=cachesize)
