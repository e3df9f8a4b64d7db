"""The gold as one long text, and other segmentations as spans in that text."""

import os
import re
from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.errors import InputError
from cijie.evaluation.gold.reading import Sentence, read_gold
from cijie.evaluation.scores import consecutive_spans
from cijie.kernels.arrays import Array
from cijie.methods.engine import Compiled
from cijie.segmenter import Segmenter
from cijie.text.han import HAN_PATTERN
from cijie.text.spans import Spans

_EXCERPT = 12


class Reference:
    """Spans count characters from the start of the first sentence, without any spaces."""

    def __init__(self, sentences: Sequence[Sentence], name: str) -> None:
        self.sentences, self.name = sentences, name
        self.texts = [sentence.text for sentence in sentences]
        self.text = "".join(self.texts)
        self.sentence_starts = np.cumsum([0, *map(len, self.texts)])[:-1]
        self.spans = _consecutive(sentences)

    @cached_property
    def batch(self) -> pa.Array:
        return pa.array(self.texts, pa.large_string())

    @cached_property
    def gold_words(self) -> list[str]:
        return [word for sentence in self.sentences for word in sentence.words]

    @cached_property
    def tags(self) -> list[str] | None:
        return tags_in(self.sentences)

    @cached_property
    def is_han(self) -> Array:
        is_han = np.zeros(len(self.text), np.bool_)
        for run in re.finditer(f"{HAN_PATTERN}+", self.text):
            is_han[run.start() : run.end()] = True
        return is_han

    def words(self, spans: Spans) -> list[str]:
        return [self.text[start:end] for start, end in zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)]

    def segment(self, compiled: Compiled, **changed: object) -> Spans:
        """The spans of cijie's tokens. `changed` replaces settings, on which the compiled tables must not depend."""
        segmenter = Segmenter(compiled._replace(settings={**compiled.settings, **changed}))
        tokens, starts = segmenter.tokenize_batch(self.batch).flatten()
        placed = starts.flatten().to_numpy() + np.repeat(self.sentence_starts, np.diff(starts.offsets.to_numpy()))
        return Spans(placed, placed + pc.utf8_length(tokens.flatten()).to_numpy())

    def tag(self, compiled: Compiled) -> list[str]:
        """The tag of each token that `segment` gives."""
        return Segmenter(compiled).tag_batch(self.batch).field("tags").flatten().to_pylist()

    def align(self, sentences: Sequence[Sentence], name: str) -> Spans:
        """The spans of another tool's tokens. Raises InputError unless they spell the same sentences as the gold."""
        for gold, other in zip(self.sentences, sentences, strict=False):
            if gold.text != other.text:
                at = sum(takewhile(bool, map(str.__eq__, gold.text, other.text)))
                raise InputError(
                    f"{name}, line {other.line}: the text differs from {self.name}, line {gold.line}, at character "
                    f"{at + 1}: it has {_excerpt(other.text, at)} where the gold has {_excerpt(gold.text, at)}"
                )
        if len(sentences) < len(self.sentences):
            raise InputError(f"{name} ends before {self.name}, line {self.sentences[len(sentences)].line}")
        if len(sentences) > len(self.sentences):
            raise InputError(f"{name}, line {sentences[len(self.sentences)].line}: {self.name} has ended before this")
        return _consecutive(sentences)


def read_reference(path: str | os.PathLike[str], encoding: str | None = None) -> Reference:
    return Reference(read_gold(path, encoding), str(path))


def tags_in(sentences: Sequence[Sentence]) -> list[str] | None:
    """The tag of every word, or None if any word lacks one."""
    tags = [tag for sentence in sentences for tag in sentence.tags or ()]
    return tags if len(tags) == sum(len(sentence.words) for sentence in sentences) else None


def _consecutive(sentences: Sequence[Sentence]) -> Spans:
    return consecutive_spans(word for sentence in sentences for word in sentence.words)


def _excerpt(text: str, start: int) -> str:
    return repr(text[start : start + _EXCERPT]) if start < len(text) else "the end of the sentence"
