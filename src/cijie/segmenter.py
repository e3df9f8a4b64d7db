"""Segmenting in one process, without a JVM."""

import os
from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property
from multiprocessing.reduction import ForkingPickler
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa

from cijie.errors import InputError
from cijie.kernels.arrays import Array
from cijie.library.batches import Texts, cut_texts, lists_for
from cijie.library.loading import compile_segmenter, cutter_for
from cijie.library.sharing import Reference, SegmenterState, unpack
from cijie.library.single import cut_text, placed_tokens, tag_text
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS
from cijie.methods.engine import Compiled
from cijie.methods.loading import text_method
from cijie.methods.recipe import DEFAULT_KEYWORDS, PathLike, Recipe
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB
from cijie.stats.store import open_statistics
from cijie.storage.paths import expanded
from cijie.text.tokens import NAME_LISTS
from cijie.text.wrapping import UNWRAP, unwrapped_text

if TYPE_CHECKING:
    from cijie.analysis.keywords import InverseFrequencies
    from cijie.library.finding import Finding
    from cijie.tagging.tagger import Tagger

_PICKLE_VERSION = 2  # the version of the compiled arrays' layout, which the kernels read without checks


class Token(NamedTuple):
    """`text` is document[start:end], counted in code points.

    >>> Segmenter.load().tokenize("生命起源")[1]
    Token(text='起源', start=2, end=4)
    """

    text: str
    start: int
    end: int


class Name(NamedTuple):
    """`kind` is nr for a person, ns for a place and nt for an organisation. The rest is as in a `Token`.

    >>> names("她在招商银行工作")
    [Name(text='招商银行', kind='nt', start=2, end=6)]
    """

    text: str
    kind: str
    start: int
    end: int


class Segmenter:
    """Cuts text into words. Make one with `Segmenter.load`. It can be pickled, and shared between threads.

    >>> Segmenter.load().cut("我们在研究生命起源")
    ['我们', '在', '研究', '生命', '起源']
    """

    def __init__(self, compiled: Compiled, stats_dir: str | None = None) -> None:
        self._state = SegmenterState.of(compiled, stats_dir)
        self._method = text_method(compiled)
        self._cutter = cutter_for(compiled, self._method)

    @classmethod
    def load(
        cls,
        stats_dir: PathLike | None = None,
        method: str | None = None,
        *,
        settings: Mapping[str, Any] | None = None,
        model: PathLike | None = None,
        lexicon: PathLike | Iterable[PathLike] | None = None,
        words: Iterable[str] | None = None,
        stop_words: PathLike | Iterable[str] | None = None,
        drop_punctuation: bool = False,
        memory_budget_mb: float = DEFAULT_MEMORY_BUDGET_MB,
        encoding: str | None = None,
        unwrap: bool = False,
        join_names: bool = False,
        tagger: int | None = None,
    ) -> "Segmenter":
        """Compile a method, with a statistics directory or a refresh root if you like. Bad input raises `InputError`.

        `settings` are the method's parameters, as for `--set`. `lexicon` is one path or several, and `words` are more
        entries. `stop_words` is a path, or the words. `encoding` is that of those files, where detection is unsure.
        With `unwrap`, a space or a line end inside a word does not cut it, and stays in its token. With `join_names`,
        each of `names` is one token. `tagger` is the version of the shipped tagger, by default that of the weights.

        >>> Segmenter.load(words=["星河云盘"], stop_words=["的"], drop_punctuation=True).cut("我的星河云盘，满了")
        ['我', '星河云盘', '满', '了']
        """
        recipe = Recipe.from_arguments(
            *(method, settings, model, lexicon, memory_budget_mb, encoding, words, stop_words, drop_punctuation),
            unwrap=unwrap,
            join_names=join_names,
            tagger=tagger,
        )
        statistics = open_statistics(stats_dir)
        return cls(
            compile_segmenter(statistics, recipe), os.path.abspath(expanded(statistics.name)) if statistics else None
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (_PICKLE_VERSION, self._state)

    def __deepcopy__(self, memo: Any) -> "Segmenter":
        return self  # it never changes

    def cut(self, text: str) -> list[str]:
        """The tokens of a text. Whitespace is no token.

        >>> Segmenter.load().cut("这本书售价 35 美元")
        ['这', '本', '书', '售价', '35', '美元']
        """
        return cut_text(self._cutter, text)

    def tokenize(self, text: str) -> list[Token]:
        """The tokens of a text, with their offsets.

        >>> Segmenter.load().tokenize("生命 起源")
        [Token(text='生命', start=0, end=2), Token(text='起源', start=3, end=5)]
        """
        return placed_tokens(self._cutter, text, Token)

    def cut_batch(self, texts: Texts, *, threads: int | None = 1) -> pa.Array | pa.ChunkedArray:
        """An Arrow list<string> for each text of a list, a pandas Series or an Arrow array. A missing one gives null.

        `threads=None` uses every core.

        >>> Segmenter.load().cut_batch(["生命起源", None]).to_pylist()
        [['生命', '起源'], None]
        """
        return cut_texts(self._cutter, texts, threads)

    def tokenize_batch(self, texts: Texts, *, threads: int | None = 1) -> pa.Array | pa.ChunkedArray:
        """As `cut_batch`, but a struct of `tokens` and their `starts`, in code points.

        >>> Segmenter.load().tokenize_batch(["生命起源"]).to_pylist()
        [{'tokens': ['生命', '起源'], 'starts': [0, 2]}]
        """
        return cut_texts(self._cutter, texts, threads, with_starts=True)

    def tag(self, text: str) -> list[tuple[str, str]]:
        """The tokens of a text, each with its part of speech. A tag in the lexicon wins.

        >>> Segmenter.load().tag("李明在北京读书")
        [('李明', 'nr'), ('在', 'p'), ('北京', 'ns'), ('读书', 'v')]
        """
        return tag_text(self._cutter, self._tagger, text)

    def tag_batch(self, texts: Texts, *, threads: int | None = 1, starts: bool = False) -> pa.Array | pa.ChunkedArray:
        """As `cut_batch`, but a struct of `tokens` and their `tags`, and their `starts` if you ask.

        >>> Segmenter.load().tag_batch(["美丽的城市"]).to_pylist()
        [{'tokens': ['美丽', '的', '城市'], 'tags': ['a', 'u', 'n']}]
        """
        return cut_texts(self._cutter, texts, threads, starts, self._tagger)

    @cached_property
    def _tagger(self) -> "Tagger":
        from cijie.tagging.tagger import Tagger, tagger_version

        return Tagger(self._state.compiled.arrays, tagger_version(self._state.compiled))

    def names(self, text: str) -> list[Name]:
        """The persons, places and organisations of a text. A name may be several tokens, and no two overlap.

        >>> [(name.text, name.kind) for name in Segmenter.load().names("约翰·史密斯在南京大学教书")]
        [('约翰·史密斯', 'nr'), ('南京大学', 'nt')]
        """
        return [Name(*each) for each in self._finding.names_in(text)]

    def names_batch(self, texts: Texts, *, threads: int | None = 1) -> pa.Array | pa.ChunkedArray:
        """As `cut_batch`, but a list of structs with the fields of a `Name`.

        >>> Segmenter.load().names_batch(["我住在上海"]).to_pylist()
        [[{'text': '上海', 'kind': 'ns', 'start': 3, 'end': 5}]]
        """
        return lists_for(self._finding.name_lists, NAME_LISTS, texts, threads)

    @cached_property
    def _finding(self) -> "Finding":
        from cijie.library.finding import Finding

        return Finding(self._method, self._state.compiled, self._state.stats_dir)

    def keywords(
        self, text: str, top: int | None = 10, tags: Iterable[str] | None = None, *, phrases: bool = False
    ) -> list[tuple[str, float]]:
        """The words with the highest TF-IDF, and their weights, by your statistics' documents or else the shipped ones.

        With `phrases`, whole phrases and names, each with the chance that an author would give it as a keyword. With
        `tags`, only words that have one of them; a phrase has its last word's tag, and a name its kind.

        >>> [word for word, weight in Segmenter.load().keywords("今天我们研究恐龙，明天我们寻找恐龙化石", top=2)]
        ['恐龙', '化石']
        >>> Segmenter.load().keywords("深度学习改变了翻译。我们比较深度学习和别的方法", top=1, phrases=True)[0][0]
        '深度学习'
        """
        from cijie.analysis.keywords import rank_keywords

        if top is not None and top < 0:
            raise ValueError(f"top must be 0 or more, or None for all, not {top}")
        if UNWRAP in self._state.compiled.arrays and isinstance(text, str):
            text = unwrapped_text(text)
        wanted = None if tags is None else {tags} if isinstance(tags, str) else set(tags)
        if wanted and (unknown := wanted - set(self._tagger.names)):
            raise ValueError(f"no word has the tag {min(unknown)!r}: the tags are {' '.join(self._tagger.names)}")
        if phrases:
            return self._finding.phrases_in(text, top, None if wanted is None else self._tagger, wanted or ())
        if wanted is None:
            return rank_keywords(self.cut(text), self._idf.of, top)
        return rank_keywords((word for word, tag in self.tag(text) if tag in wanted), self._idf.of, top, by_tag=False)

    @cached_property
    def _idf(self) -> "InverseFrequencies":
        from cijie.analysis.keywords import InverseFrequencies

        _, compiled, stats_dir = self._state
        return InverseFrequencies(open_statistics(stats_dir), compiled.settings.get("weights", NEWEST_WEIGHTS))


def cut(text: str) -> list[str]:
    """The tokens of a text, by the shipped weights alone.

    >>> cut("他在印度尼西亚住了三年")
    ['他', '在', '印度尼西亚', '住', '了', '三', '年']
    """
    return _shipped(NEWEST_WEIGHTS).cut(text)


def tag(text: str) -> list[tuple[str, str]]:
    """The tokens of `cut`, each with its part of speech.

    >>> tag("我们喜欢猫")
    [('我们', 'r'), ('喜欢', 'v'), ('猫', 'n')]
    """
    return _shipped(NEWEST_WEIGHTS).tag(text)


def names(text: str) -> list[Name]:
    """The persons, places and organisations of a text.

    >>> [name.text for name in names("王小明去了世界卫生组织")]
    ['王小明', '世界卫生组织']
    """
    return _shipped(NEWEST_WEIGHTS).names(text)


def columns_of(
    segmenter: Segmenter, texts: pa.Array, wanted: Collection[str], top: int = DEFAULT_KEYWORDS
) -> dict[str, pa.Array]:
    """`tokens`, and those of `starts`, `tags`, `names` and `keywords` that are wanted. `top` is for the keywords."""
    tagger = segmenter._tagger if "tags" in wanted else None
    has_more = "names" in wanted or "keywords" in wanted
    more = segmenter._finding.more_lists(wanted, top, segmenter._cutter) if has_more else None
    cut = cut_texts(segmenter._cutter, texts, 1, "starts" in wanted, tagger, more)
    fields = [field.name for field in cut.type] if pa.types.is_struct(cut.type) else []
    return dict(zip(fields, cut.flatten(), strict=True)) if fields else {"tokens": cut}


def shipped_spans(weights: int, data: Array, offsets: Array) -> tuple[Array, Array]:
    """The token spans by one version of the weights alone, for counting words. Each process loads its own tables."""
    return _shipped(weights)._cutter.byte_spans(data, offsets)


@cache
def _shipped(version: int) -> Segmenter:
    return Segmenter.load(settings={"weights": version})


def _unpickled(version: int, *content: Any) -> Segmenter:
    if version != _PICKLE_VERSION:
        raise InputError("this segmenter was pickled by another release of cijie: load it from its statistics again")
    return unpack(content[0], Segmenter)


# multiprocessing pickles a segmenter again for each task. Its workers can read this machine's cache of tables, so they
# are sent a `Reference` without the arrays.
ForkingPickler.register(Segmenter, lambda own: (_unpickled, (_PICKLE_VERSION, Reference.to(own._state))))
