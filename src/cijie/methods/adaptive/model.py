"""A model from `cijie fit`: what the user's gold adds to the shipped vectors, and its file."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Array
from cijie.kernels.simd import LANES
from cijie.methods.adaptive.scorer import Scorer
from cijie.methods.adaptive.symbols import KINDS, SYMBOL_BITS, keys_of, symbols_in, word_keys
from cijie.methods.adaptive.weights import shipped_weights
from cijie.methods.base import TextFile
from cijie.methods.lattice.decoder import ORDERS
from cijie.storage.manifest import parse_manifest
from cijie.text.han import HAN_PATTERN

FORMAT_VERSION = 2  # version 1 is the format of the other methods' models
KIND = "model"
# Besides single n-grams, a model weighs families of them, which carries a standard over to words that the gold lacks.
# A family is written like an n-gram, with these for its symbols:
LISTED, KNOWN = "<listed>", "<known>"  # any symbol of a word in the model's lexicon, or in the shipped vocabulary


class Families:
    """The families that each n-gram belongs to, as keys.

    A lexicon word is in one family: the lexicon's words of its length. A shipped word is in three: all the shipped
    words of its length, those of them with its first symbol, and those with its last.
    """

    def __init__(self, scorer: Scorer, lexicon: Sequence[str]) -> None:
        self.names = [*scorer.names, LISTED, KNOWN]
        self._listed = word_keys(scorer.alphabet, lexicon)
        self._known = word_keys(scorer.alphabet, scorer.weights.vocabulary.words)

    def members(self) -> Iterator[tuple[Array, Array]]:
        """For each kind of family: its members' keys, and the key of the family that each is in."""
        listed, known = len(self.names) - 2, len(self.names) - 1
        yield self._listed, keys_of((symbols_in(self._listed) > 0) * listed)
        words = self._known[self._known >> SYMBOL_BITS > 0]  # of two symbols or more
        rows = symbols_in(words)
        places, last = np.arange(ORDERS), np.count_nonzero(rows, axis=1, keepdims=True) - 1
        for is_spelled in (places < 0, places == 0, places == last):
            yield words, keys_of(np.where(is_spelled, rows, (rows > 0) * known))


@dataclass(frozen=True)
class AdaptiveModel:
    weights: int  # the version of the shipped weights that the model adds to
    ngrams: list[list[str]]  # each as the names of its symbols
    lanes: Array
    lengths: Array
    joining_left: list[str]
    joining_right: list[str]
    lexicon: list[str]

    def long_words(self) -> list[str]:
        """The words of the model's lexicon that are too long for an n-gram."""
        return [word for word in self.lexicon if len(word) > ORDERS]

    def applied_to(self, scorer: Scorer) -> Scorer:
        characters = [name for ngram in self.ngrams for name in ngram if len(name) == 1]
        scorer = scorer.with_characters([*characters, *"".join(self.lexicon)])
        families = Families(scorer, self.lexicon)
        symbols = {name: symbol for symbol, name in enumerate(families.names)}
        rows = np.zeros((len(self.ngrams), ORDERS), np.uint16)
        for row, ngram in zip(rows, self.ngrams, strict=True):
            row[: len(ngram)] = [symbols.get(name, 0) for name in ngram]
        keys, is_plain = keys_of(rows), (rows < len(scorer.names)).all(axis=1)
        scorer, order = scorer.plus(keys[is_plain], self.lanes[is_plain]), np.argsort(keys)
        for members, family_keys in families.members():
            is_weighed = np.isin(family_keys, keys)
            own = order[np.searchsorted(keys[order], family_keys[is_weighed])]
            scorer = scorer.plus(members[is_weighed], self.lanes[own])
        joining = {"joining_left": frozenset(self.joining_left), "joining_right": frozenset(self.joining_right)}
        return replace(scorer, lengths=scorer.lengths + self.lengths, **joining)  # type: ignore[arg-type]

    def to_json(self, about: dict[str, Any]) -> str:
        fields = {"format_version": FORMAT_VERSION, "kind": KIND, "method": "adaptive", "about": about} | {
            "weights": self.weights,
            "lengths": np.round(self.lengths, 3).tolist(),
            "joining_left": self.joining_left,
            "joining_right": self.joining_right,
            "vectors": dict(zip(map(" ".join, self.ngrams), self.lanes.tolist(), strict=True)),
            "lexicon": self.lexicon,
        }
        lines = (f'"{name}": {json.dumps(value, ensure_ascii=False)}' for name, value in fields.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"


def read_model(file: TextFile) -> AdaptiveModel:
    fields = parse_manifest(file.text.encode(), file.name, KIND, FORMAT_VERSION)
    try:
        ngrams = [name.split(" ") for name in fields["vectors"]]
        lengths = np.array(fields["lengths"], float)
        lanes = np.array(list(fields["vectors"].values()), np.int64).reshape(len(ngrams), LANES)
        joining = fields["joining_left"], fields["joining_right"]
        model = AdaptiveModel(fields["weights"], ngrams, lanes.astype(np.int8), lengths, *joining, fields["lexicon"])
        names = set(shipped_weights(model.weights).names) - {KINDS[0]}
        used = {name for ngram in ngrams for name in ngram} - names - {LISTED, KNOWN}
        if lengths.shape != (ORDERS + 2,) or max(map(len, ngrams), default=0) > ORDERS:
            raise ValueError("its arrays have the wrong sizes")
        if not np.isfinite(lengths).all() or (lanes != model.lanes).any():
            raise ValueError("a number is out of range")
        if not all(re.fullmatch(HAN_PATTERN, name) for name in used) or not names >= {*joining[0], *joining[1]}:
            raise ValueError("it names a symbol that the weights lack")
        if not all(isinstance(word, str) and word for word in model.lexicon):
            raise ValueError("its lexicon is not a list of words")
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, OSError) as error:
        raise InputError(f"{file.name} is damaged: {error}") from error
    return model
