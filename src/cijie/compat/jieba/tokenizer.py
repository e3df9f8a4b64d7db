"""jieba's Tokenizer, on the default method."""

import io
import os
import tempfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from cijie.compat.jieba.dictionaries import Dictionary, parse_dictionary, read_dictionary
from cijie.lexicons.entries import given_words
from cijie.library.editable import EditableSegmenter
from cijie.library.single import cut_text
from cijie.library.token_objects import AS_JIEBA, PLACED

Placed = tuple[str, int, int]
DEFAULT_DICT_NAME = "dict.txt"  # a stand-in: the shipped words are in the weights


class Tokenizer:
    """A tokenizer with its own added words. `dictionary` adds to the shipped words; `stats_dir` names statistics.

    `HMM` and `use_paddle` are accepted and have no effect: new words are always found.

    >>> Tokenizer().lcut("生命起源")
    ['生命', '起源']
    """

    initialized = True

    def __init__(
        self, dictionary: str | os.PathLike[str] | None = None, *, stats_dir: str | os.PathLike[str] | None = None
    ) -> None:
        self._segmenter, self.dictionary = EditableSegmenter(stats_dir), dictionary
        if dictionary:
            self.load_userdict(dictionary)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "FREQ"}

    @property
    def user_word_tag_tab(self) -> dict[str, str]:
        """The tags of the words that were added.

        >>> Tokenizer().user_word_tag_tab
        {}
        """
        return self._segmenter.tags

    @cached_property
    def FREQ(self) -> dict[str, int]:
        """Each shipped word's document frequency; 1 for an added word, and 0 for a deleted one. Only for reading.

        >>> "恐龙" in Tokenizer().FREQ
        True
        """
        words, doc_freq, *_ = self._segmenter.weights.vocabulary
        shipped = dict(zip(words, doc_freq.tolist(), strict=True))
        return shipped | {
            word: 0 if is_banned else shipped.get(word, 1) for word, is_banned in self._segmenter.words.items()
        }

    @property
    def total(self) -> int:
        """The sum of `FREQ`.

        >>> Tokenizer().total > 0
        True
        """
        return sum(self.FREQ.values())

    def get_dict_file(self) -> IO[bytes]:
        """`FREQ`, as a dictionary file.

        >>> len(Tokenizer().get_dict_file().readline().split())
        2
        """
        return io.BytesIO("".join(f"{word} {count}\n" for word, count in self.FREQ.items()).encode())

    def check_initialized(self) -> None:
        """It does nothing: loading is automatic.

        >>> Tokenizer().check_initialized()
        """

    def initialize(self, dictionary: str | os.PathLike[str] | None = None) -> None:
        """Load now, not at the first cut.

        >>> Tokenizer().initialize()
        """
        if dictionary:
            self.load_userdict(dictionary)
        self.lcut("词界")

    def cut(
        self, sentence: str | bytes, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> Iterator[str]:
        """The tokens, whitespace included. `cut_all` also gives the words inside them, in order of start.

        >>> "/".join(Tokenizer().cut("我们研究 NLP"))
        '我们/研究/ /NLP'
        """
        yield from self.lcut(sentence, cut_all, HMM, use_paddle)

    def lcut(
        self, sentence: str | bytes, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> list[str]:
        """`cut`, as a list.

        >>> Tokenizer().lcut("人工智能", cut_all=True)
        ['人工', '人工智能', '智能']
        """
        text = strdecode(sentence)
        if cut_all:
            return [word for word, _, _ in sorted(self.tokenize(text, "search"), key=lambda each: each[1:])]
        return cut_text(self._segmenter.cutter(), text, AS_JIEBA)

    def cut_for_search(self, sentence: str | bytes, HMM: bool = True) -> Iterator[str]:
        """Each token, after the words inside it.

        >>> list(Tokenizer().cut_for_search("人工智能"))
        ['人工', '智能', '人工智能']
        """
        yield from self.lcut_for_search(sentence, HMM)

    def lcut_for_search(self, sentence: str | bytes, HMM: bool = True) -> list[str]:
        """`cut_for_search`, as a list.

        >>> Tokenizer().lcut_for_search("半导体")
        ['导体', '半导体']
        """
        return cut_text(self._segmenter.cutter(search=True), strdecode(sentence), AS_JIEBA)

    def tokenize(self, unicode_sentence: str, mode: str = "default", HMM: bool = True) -> Iterator[Placed]:
        """Each token with its start and end. Any mode but "default" is that of `cut_for_search`.

        >>> list(Tokenizer().tokenize("生命 起源"))
        [('生命', 0, 2), (' ', 2, 3), ('起源', 3, 5)]
        """
        if not isinstance(unicode_sentence, str):
            raise ValueError(f"tokenize takes a str, not {type(unicode_sentence).__name__}")
        yield from cut_text(self._segmenter.cutter(mode != "default"), unicode_sentence, AS_JIEBA | PLACED)

    def load_userdict(self, f: str | os.PathLike[str] | IO[Any] | Iterable[str | bytes]) -> None:
        """Add the words of a lexicon: a path, an open file, or lines.

        >>> own = Tokenizer()
        >>> own.load_userdict(["星河云盘 5 n"])
        >>> own.lcut("打开星河云盘")
        ['打开', '星河云盘']
        """
        if isinstance(f, str | os.PathLike):
            self._update(read_dictionary(f))
        elif hasattr(f, "columns"):
            raise TypeError("load_userdict takes a path, a file or lines: give the DataFrame's column")
        else:
            with tempfile.TemporaryDirectory() as folder:
                copy = Path(folder, os.path.basename(str(getattr(f, "name", ""))) or "userdict")
                content = f.read() if hasattr(f, "read") else "\n".join(strdecode(line).rstrip("\r\n") for line in f)
                copy.write_bytes(content if isinstance(content, bytes) else content.encode())
                self._update(parse_dictionary(copy))

    def set_dictionary(self, dictionary_path: Any = None, *, f: Any = None) -> None:
        """Add a dictionary's words. Unlike in jieba, the shipped words stay.

        >>> Tokenizer().set_dictionary(["星河云盘"])
        """
        self.load_userdict(f if dictionary_path is None else dictionary_path)

    def _update(self, dictionary: Dictionary) -> None:
        self._segmenter.update(*dictionary)
        if "FREQ" in vars(self):
            for word, is_banned in dictionary.words.items():
                self.FREQ[word] = 0 if is_banned else self.FREQ.get(word) or 1

    def add_word(self, word: str | bytes, freq: int | str | None = None, tag: str | None = None) -> None:
        """Add a word. The frequency has no effect, unless it is 0, which acts as `del_word`.

        >>> own = Tokenizer()
        >>> own.add_word("生命起源")
        >>> own.lcut("研究生命起源")
        ['研究', '生命起源']
        """
        for plain in given_words([strdecode(word)]):
            self._update(Dictionary({plain: freq is not None and int(freq) == 0}, {plain: tag} if tag else {}))

    def del_word(self, word: str | bytes) -> None:
        """Never give this word as one token again.

        >>> own = Tokenizer()
        >>> own.del_word("人工智能")
        >>> own.lcut("人工智能")
        ['人工', '智能']
        """
        self.add_word(word, 0)

    def suggest_freq(self, segment: str | bytes | Iterable[str], tune: bool = False) -> int:
        """1 for a word, which keeps it whole, or 0 for a tuple of parts, which splits them. `tune` applies it.

        >>> own = Tokenizer()
        >>> own.suggest_freq(("不", "错"), tune=True), own.lcut("不错")
        (0, ['不', '错'])
        """
        parts = list(map(strdecode, [segment] if isinstance(segment, str | bytes) else segment))
        if tune:
            for part in parts:
                self.add_word(part)
            self.add_word("".join(parts), int(len(parts) == 1))
        return int(len(parts) == 1)


def strdecode(sentence: str | bytes) -> str:
    """Decode bytes as UTF-8, or else as GB18030 with invalid bytes dropped. A str is returned as it is.

    >>> strdecode("词".encode("gbk") + b"\\xff")
    '词'
    """
    if not isinstance(sentence, bytes):
        return sentence
    try:
        return sentence.decode()
    except UnicodeDecodeError:
        return sentence.decode("gb18030", "ignore")
