"""jieba's keyword extraction."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from statistics import median
from typing import Any

import numpy as np

from cijie.analysis.content_words import is_candidate, plain_form
from cijie.analysis.keywords import InverseFrequencies, rank_keywords
from cijie.compat import jieba
from cijie.compat.jieba import posseg
from cijie.compat.jieba.lacking import lacking
from cijie.compat.jieba.posseg import allowed_flags, pair
from cijie.errors import InputError
from cijie.files.textfile import read_lines
from cijie.lexicons.entries import read_stop_words

__all__ = [
    "TFIDF",
    "TextRank",
    "default_textrank",
    "default_tfidf",
    "extract_tags",
    "set_idf_path",
    "set_stop_words",
    "textrank",
    "tfidf",
]
FilePath = str | os.PathLike[str]
_DAMPING = 0.85  # PageRank's damping factor
_ROUNDS = 30  # PageRank iterations


class KeywordExtractor:
    def __init__(self) -> None:
        self.tokenizer = jieba.dt
        self.postokenizer = posseg.dt
        self.stop_words = set[str]()

    def set_stop_words(self, stop_words_path: FilePath) -> None:
        """Add a file's words to those that are never keywords."""
        self.stop_words.update(map(plain_form, read_stop_words(stop_words_path)))

    def _is_stopped(self, word: str) -> bool:
        return bool(self.stop_words) and not self.stop_words.isdisjoint((word, plain_form(word)))


class TFIDF(KeywordExtractor):
    """Ranks keywords by TF-IDF, from the shipped document frequencies or a file with a word and its IDF on each line.

    >>> TFIDF().extract_tags("我们研究恐龙", 1)
    ['恐龙']
    """

    def __init__(self, idf_path: FilePath | None = None) -> None:
        super().__init__()
        self.idf_freq, self.median_idf = dict[str, float](), 0.0
        if idf_path:
            self.set_idf_path(idf_path)

    def set_idf_path(self, idf_path: FilePath) -> None:
        found = {}
        for number, line in enumerate(read_lines(idf_path, None), 1):
            if fields := line.rsplit(None, 1):
                try:
                    word, idf = fields
                    found[word.strip()] = float(idf)
                except ValueError:
                    raise InputError(f"{os.fspath(idf_path)}, line {number}: expected a word and its IDF") from None
        if not found:
            raise InputError(f"{os.fspath(idf_path)} holds no words")
        self.idf_freq, self.median_idf = found, median(found.values())

    def _listed_idfs(self, words: Sequence[str]) -> list[float]:
        return [self.idf_freq.get(word, self.median_idf) for word in words]

    def extract_tags(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Collection[str] = (),
        withFlag: bool = False,
    ) -> list[Any]:
        """The words with the highest TF-IDF. `topK` of None or 0 gives all.

        >>> extract_tags("今天我们研究恐龙，明天我们寻找恐龙化石", topK=2)
        ['恐龙', '化石']
        """
        flags = allowed_flags(allowPOS, self.postokenizer) if allowPOS else set()
        tagged = [each for each in self.postokenizer.cut(sentence) if each.flag in flags] if allowPOS else []
        words = [each.word for each in tagged] if allowPOS else self.tokenizer.lcut(sentence)
        segmenter = getattr(self.tokenizer, "_segmenter", None)  # a user may set any object that has `lcut`
        shipped = InverseFrequencies(None, segmenter.weights.version) if segmenter else InverseFrequencies(None)
        rarities = self._listed_idfs if self.idf_freq else shipped.of
        ranked = rank_keywords(
            (word for word in words if not self._is_stopped(word)), rarities, topK or None, not allowPOS
        )
        return _shaped(ranked, withWeight, tagged if withFlag else [])


class TextRank(KeywordExtractor):
    """Mihalcea and Tarau's TextRank, which links the words that stand within a window of `span` tokens.

    >>> TextRank().textrank("研究恐龙，恐龙化石，恐龙时代", 1)
    ['恐龙']
    """

    span = 5

    def textrank(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Collection[str] = ("ns", "n", "vn", "v"),
        withFlag: bool = False,
    ) -> list[Any]:
        """The words with the highest rank. Ranks are scaled so that the highest is 1.

        >>> textrank("研究恐龙，恐龙化石，恐龙时代", 1, withWeight=True)
        [('恐龙', 1.0)]
        """
        tagged, flags = list(self.postokenizer.cut(sentence)), allowed_flags(allowPOS, self.postokenizer)
        kept = {
            at: word
            for at, (word, flag) in enumerate(tagged)
            if flag in flags and is_candidate(word, by_tag=False) and not self._is_stopped(word)
        }
        links = Counter(
            (word, kept[at + step]) for at, word in kept.items() for step in range(1, self.span) if at + step in kept
        )
        return _shaped(_page_ranks(links)[: topK or None], withWeight, [tagged[at] for at in kept] if withFlag else [])

    extract_tags = textrank


def _page_ranks(links: Counter[tuple[str, str]]) -> list[tuple[str, float]]:
    numbers = {word: number for number, word in enumerate(dict.fromkeys(word for ends in links for word in ends))}
    if not numbers:
        return []
    ends = np.array([[numbers[word] for word in each] for each in links]).T
    sources = np.append(*ends)
    targets = np.append(*ends[::-1])
    weights = np.tile(list(links.values()), 2)
    transitions = weights / np.bincount(sources, weights)[sources]
    ranks = np.ones(len(numbers))
    for _ in range(_ROUNDS):
        ranks[:] = 1 - _DAMPING + _DAMPING * np.bincount(targets, transitions * ranks[sources])
    return sorted(zip(numbers, (ranks / ranks.max()).tolist(), strict=True), key=lambda each: -each[1])


def _shaped(ranked: list[tuple[str, float]], with_weights: bool, tagged: Sequence[pair]) -> list[Any]:
    """The ranked words as jieba returns them. A word that occurs in `tagged` is replaced by its first pair there."""
    pairs = {each.word: each for each in reversed(tagged)}
    return [(pairs.get(word, word), weight) if with_weights else pairs.get(word, word) for word, weight in ranked]


default_tfidf, default_textrank = TFIDF(), TextRank()
extract_tags = tfidf = default_tfidf.extract_tags
textrank = default_textrank.textrank


def set_idf_path(idf_path: FilePath) -> None:
    """Set the IDF file that `extract_tags` uses.

    >>> set_idf_path(os.devnull)
    Traceback (most recent call last):
    cijie.errors.InputError: /dev/null holds no words
    """
    default_tfidf.set_idf_path(idf_path)


def set_stop_words(stop_words_path: FilePath) -> None:
    """Add a file's words to those that are never keywords.

    >>> set_stop_words(os.devnull)
    """
    for extractor in (default_tfidf, default_textrank):
        extractor.set_stop_words(stop_words_path)


def __getattr__(name: str) -> Any:
    if name in ("ChineseAnalyzer", "ChineseTokenizer"):  # imported lazily: they need Whoosh
        from cijie.compat.jieba import analyzer

        return getattr(analyzer, name)
    raise lacking(name)
