"""A corpus's word counts, perhaps by group: choosing the words, ranking them, and the table that users get."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.analysis.content_words import is_candidate, plain_form
from cijie.analysis.keyness import keyness
from cijie.kernels.arrays import Array

Label = str | None  # a group's value, as text
COLUMNS = ("word", "count", "doc_freq", "keyness")
_WHOLE_NUMBER, _NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}"), re.compile(r"-?[0-9]+(\.[0-9]+)?")


class Selection(NamedTuple):
    """Which tokens are listed."""

    everything: bool = False  # marks, numbers, single characters and function words too
    only_tags: tuple[str, ...] = ()  # counting has applied these already
    stop_words: Sequence[str] = ()

    def keeps(self, words: Sequence[str]) -> Array:
        stopped = set(map(plain_form, self.stop_words))
        return np.array(
            [
                (self.everything or is_candidate(word, by_tag=not self.only_tags))
                and not (stopped and plain_form(word) in stopped)
                for word in words
            ],
            bool,
        )


@dataclass(frozen=True)
class WordCounts:
    rows: pa.Table  # group (a number among the labels), word, count and doc_freq; with groups, also keyness
    labels: list[Label]  # ascending, and None last
    documents: list[int]  # of each group
    column: str | None = None  # that the groups come from
    is_rising: bool = False

    @staticmethod
    def of(
        rows: pa.Table, documents: Mapping[Label, int], selection: Selection, column: str | None, is_rising: bool
    ) -> "WordCounts":
        """From rows of label, word, count and doc_freq."""
        words = rows["word"].combine_chunks().dictionary_encode()
        is_kept = selection.keeps(words.dictionary.to_pylist())[words.indices.to_numpy()]
        rows, labels = rows.filter(pa.array(is_kept)), _in_order(list(documents))
        groups = pc.index_in(rows["label"], pa.array(labels, pa.string())).to_numpy().astype(np.int64)
        rows = rows.select(["word", "count", "doc_freq"]).append_column("group", pa.array(groups))
        if column:
            scores = keyness(words.indices.to_numpy()[is_kept], groups, rows["doc_freq"].to_numpy(), is_rising)
            if is_rising and None in labels:  # documents with no day come after no other
                scores[groups == labels.index(None)] = np.nan
            rows = rows.append_column("keyness", pa.array(scores, from_pandas=True))
        return WordCounts(rows, labels, [documents[label] for label in labels], column, is_rising)

    def commonest(self, top: int | None) -> pa.Table:
        """In all groups together."""
        sums = self.rows.group_by("word").aggregate([("count", "sum"), ("doc_freq", "sum")])
        table = pa.table({"word": sums["word"], "count": sums["count_sum"], "doc_freq": sums["doc_freq_sum"]})
        return table.sort_by([("count", "descending"), ("word", "ascending")]).slice(0, top)

    def by_keyness(self, top: int | None) -> pa.Table:
        """Group by group, the most distinctive first. With `top`, only so many, and none below 0."""
        rows = self.rows.filter(pc.greater(self.rows["keyness"], 0)) if top and len(self.labels) > 1 else self.rows
        order = [("group", "ascending"), ("keyness", "descending"), ("count", "descending"), ("word", "ascending")]
        rows = rows.sort_by(order)
        groups = rows["group"].to_numpy()
        return rows.filter(pa.array(np.arange(len(rows)) - np.searchsorted(groups, groups) < top)) if top else rows

    def table(self, top: int | None) -> pa.Table:
        if not self.column:
            return self.commonest(top)
        rows, labels = self.by_keyness(top), pa.array(self.labels, pa.string())
        if all(_WHOLE_NUMBER.fullmatch(label) for label in self.labels if label):
            labels = labels.cast(pa.int64())
        name = f"source_{self.column}" if self.column in COLUMNS else self.column
        return pa.table({name: labels.take(rows["group"]), **{each: rows[each] for each in COLUMNS}})


def _in_order(labels: list[Label]) -> list[Label]:
    """Numbers by their values, so that 10 follows 9."""
    named = sorted(label for label in labels if label)
    if all(map(_NUMBER.fullmatch, named)):
        named.sort(key=float)
    return [*named, None] if None in labels else [*named]
