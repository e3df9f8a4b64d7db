"""The default method with words that change between cuts."""

import hashlib
import json
import os
import threading
from collections.abc import Mapping
from functools import cached_property
from multiprocessing.reduction import ForkingPickler
from typing import TYPE_CHECKING, Any

import numpy as np

from cijie.errors import JobError
from cijie.kernels.arrays import Array
from cijie.kernels.table_cache import has_arrays, load_arrays, save_arrays
from cijie.lexicons.growing import GrowingLexicon
from cijie.lexicons.trie import NO_ENTRY
from cijie.library.single import tag_text_with_blanks
from cijie.methods.adaptive.method import Adaptive
from cijie.methods.adaptive.search import LISTED, InnerWords
from cijie.methods.adaptive.weights import Weights, default_weights, shipped_weights
from cijie.methods.adaptive.word_lists import EntryKinds, shipped_inner_words
from cijie.methods.compiler import compile_method
from cijie.methods.cutter import Cutter
from cijie.methods.loading import text_method
from cijie.methods.recipe import Recipe
from cijie.stats.store import open_statistics
from cijie.text.classes import CLASSES

if TYPE_CHECKING:
    from cijie.tagging.tagger import Tagger


class EditableSegmenter(Cutter):
    """Nothing is loaded before the first cut, and changing a word does not recompile the other words."""

    def __init__(
        self,
        stats_dir: str | os.PathLike[str] | None,
        words: dict[str, bool] | None = None,
        tags: dict[str, str] | None = None,
    ) -> None:
        """`words` maps each word to whether it is banned."""
        self._stats_dir, self.words, self.tags = stats_dir, words or {}, tags or {}
        self._lexicon_changes = dict(self.words)  # words that the lexicon's trie has yet to get
        self._search_changes = dict(self.words)  # and those that search mode's trie has yet to get
        self._has_banned, self._lock = any(self.words.values()), threading.Lock()
        self._inner_words: Any = None
        self._key: str | None = None  # the key under which the words are cached, until they change

    def __reduce__(self) -> tuple[Any, ...]:
        return EditableSegmenter, (self._stats_dir, self.words, self.tags)

    def for_a_worker(self) -> tuple[Any, ...]:
        """`__reduce__` for multiprocessing, which pickles again for each task: only the words' cache key is sent."""
        if not (self._key and has_arrays(self._key)):
            content = json.dumps([self._stats_dir and os.fspath(self._stats_dir), self.words, self.tags]).encode()
            self._key = hashlib.sha256(content).hexdigest()
            save_arrays(self._key, {"content": np.frombuffer(content, np.uint8)})
        return (_received, (self._key,)) if has_arrays(self._key) else self.__reduce__()

    def update(self, words: Mapping[str, bool], tags: Mapping[str, str]) -> None:
        with self._lock:
            for own in (self.words, self._lexicon_changes, self._search_changes):
                for word in words if own else ():
                    own.pop(word, None)  # of two spellings of one word, the later counts
                own.update(words)
            self._has_banned, self._key = self._has_banned or any(words.values()), None
            self.tags.update(tags)

    def tag(self, text: str) -> list[tuple[str, str | None]]:
        """The tokens with their tags, by the shipped tagger alone. Whitespace is a token with no tag."""
        return tag_text_with_blanks(self.cutter(), self._tagger, text)

    @cached_property
    def _tagger(self) -> "Tagger":
        from cijie.tagging.tagger import Tagger

        return Tagger({})

    def cutter(self, search: bool = False) -> Cutter:
        if self._lexicon_changes:
            with self._lock:
                changes = self._lexicon_changes
                self._listed.update(changes, self._kinds.of(changes, changes.values()))
                self._method.use_lexicon(self._listed.trie, self._has_banned)
                self._lexicon_changes.clear()
        return self._searching() if search else self._method

    def _searching(self) -> Cutter:
        if self._search_changes or not self._inner_words:
            with self._lock:
                changes = self._search_changes
                self._inner.update(changes, [NO_ENTRY if is_banned else LISTED for is_banned in changes.values()])
                self._inner_words = InnerWords(self._inner.trie, self._method.arrays[CLASSES])
                self._search_changes.clear()
        return self

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        """The spans in search mode, for which `cutter` returns this object itself."""
        return self._inner_words.in_strings(data, offsets, *self._method.byte_spans(data, offsets))

    def text_spans(self, text: bytes) -> bytes:
        return self._inner_words.in_one.call(text, self._method.text_spans(text))

    @cached_property
    def _method(self) -> Adaptive:
        method = text_method(compile_method(open_statistics(self._stats_dir), Recipe("adaptive")))
        assert isinstance(method, Adaptive)
        return method

    @cached_property
    def weights(self) -> Weights:
        return shipped_weights(default_weights(open_statistics(self._stats_dir)))

    @cached_property
    def _kinds(self) -> EntryKinds:
        return EntryKinds(self.weights)

    @cached_property
    def _listed(self) -> GrowingLexicon:
        return GrowingLexicon(self._kinds.fold)

    @cached_property
    def _inner(self) -> GrowingLexicon:
        inner, shipped = GrowingLexicon(self._kinds.fold), dict(shipped_inner_words(self.weights))
        inner.update(shipped, list(shipped.values()))
        return inner


_in_this_worker: dict[str, EditableSegmenter] = {}


def _received(key: str) -> EditableSegmenter:
    """The segmenter for a cache key. A worker reuses the last one that it made, unless a task has changed it."""
    if key not in _in_this_worker or _in_this_worker[key]._key != key:
        if (arrays := load_arrays(key)) is None:
            raise JobError("the tokenizer's words are not in this process's cache: add them in each worker")
        _in_this_worker.clear()
        _in_this_worker[key] = EditableSegmenter(*json.loads(arrays["content"].tobytes()))
        _in_this_worker[key]._key = key
    return _in_this_worker[key]


ForkingPickler.register(EditableSegmenter, EditableSegmenter.for_a_worker)
