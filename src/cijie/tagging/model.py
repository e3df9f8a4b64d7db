"""The shipped taggers, and their files. Segmented output names the version, so a released one is never changed."""

import io
from collections.abc import Collection, Mapping
from functools import cache
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cijie.kernels.arrays import Array, Arrays, cache_aligned
from cijie.kernels.sorted_table import SortedTable
from cijie.kernels.table_cache import cached_arrays
from cijie.lexicons.variants import loose_folding
from cijie.tagging.scoring import ROW_WIDTH
from cijie.tagging.tags import NEWEST_TAGGER, SURE, SURENESS_SHIFT, TAG_MASK, TAGS
from cijie.tagging.words import CODE_BITS, KIND_FLAGS, Known, table_of
from cijie.text.classes import class_table


class TaggerModel(NamedTuple):
    fold: Mapping[str, str]
    words: list[str]
    facts: Array  # one integer for each word, from `facts_of`
    weights: Array  # [row, tag], of int8

    def encode(self) -> bytes:
        texts = {
            "fold": "".join(source + target for source, target in self.fold.items()),
            "words": "\n".join(self.words),
        }
        arrays = {name: np.frombuffer(text.encode(), np.uint8) for name, text in texts.items()}
        file = io.BytesIO()
        np.savez_compressed(file, facts=self.facts, weights=self.weights.T.copy(), **arrays)  # type: ignore[arg-type]
        return file.getvalue()

    @staticmethod
    def read(path: Path) -> "TaggerModel":
        with np.load(path) as stored:
            fold, words = (stored[name].tobytes().decode() for name in ("fold", "words"))
            return TaggerModel(
                dict(zip(fold[::2], fold[1::2], strict=True)), words.split("\n"), stored["facts"], stored["weights"].T
            )

    def compile(self) -> Arrays:
        letters = np.arange(len(class_table()), dtype=np.int32)
        fold = loose_folding(self.fold)
        letters[list(map(ord, fold))] = list(map(ord, fold.values()))
        letters |= (class_table() & KIND_FLAGS) << CODE_BITS
        cells, homes = table_of(letters, self.words, self.facts)
        weights = packed_rows(self.weights, ROW_WIDTH)
        return {"letters": letters, "cells": cells, "homes": np.array(homes), "weights": weights}


class Tables(NamedTuple):
    known: Known
    weights: Array

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Tables":
        facts = SortedTable(cache_aligned(arrays["cells"]), int(arrays["homes"]))
        return Tables(Known(arrays["letters"], facts), cache_aligned(arrays["weights"]))


def packed_rows(weights: Array, width: int) -> Array:
    """Rows of int8, each padded to `width`, as one flat array of int64."""
    return np.ascontiguousarray(np.pad(weights, ((0, 0), (0, width - weights.shape[1])))).view("<i8").reshape(-1)


def tagger_path(version: int = NEWEST_TAGGER) -> Path:
    return Path(__file__).with_name(f"tagger-{version}.npz")


@cache
def shipped_tables(version: int) -> Tables:
    arrays = cached_arrays(["tagger", version], lambda: TaggerModel.read(tagger_path(version)).compile())
    return Tables.from_arrays(arrays)


def words_usually_tagged(tags: Collection[str]) -> list[str]:
    """The words that tagger 1 has seen several times, most often with one of these tags. They are folded.

    A newer tagger does not change them, so that it does not change which words are counted.
    """
    with np.load(tagger_path(1)) as stored:
        words, facts = stored["words"].tobytes().decode().split("\n"), stored["facts"]
    is_wanted = np.isin(facts & TAG_MASK, [TAGS.index(tag) + 1 for tag in tags]) & (facts >> SURENESS_SHIFT & SURE > 0)
    return list(compress(words, is_wanted))
