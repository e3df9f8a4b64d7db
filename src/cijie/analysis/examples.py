"""A few sentences that use a word, for the page."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.analysis.word_counts import Label

SHOWN = 4
_GATHERED = 10  # by each task, so that there is a choice
_REACH, _GOOD_LENGTH = 45, 32  # characters: on each side of the word at most, and of the sentence
_SENTENCE_END = re.compile(r"[。！？!?\n]+[”」』]?")


class Wanted(NamedTuple):
    word: str
    label: Label = None
    is_in_any_group: bool = False


class Example(NamedTuple):
    before: str
    after: str


Examples = dict[Wanted, list[Example]]


def gather_examples(batches: Iterable[tuple[Label, pa.RecordBatch]], wanted: Sequence[Wanted]) -> Examples:
    """From batches with `tokens`, and with `text` if there is one. A document gives one example of a word at most."""
    found: Examples = {each: [] for each in wanted}
    for label, batch in batches:
        open_keys = defaultdict[str, list[Wanted]](list)
        for each in wanted:
            if (each.is_in_any_group or each.label == label) and len(found[each]) < _GATHERED:
                open_keys[each.word].append(each)
        if not open_keys:
            continue
        tokens, words = batch["tokens"], list(open_keys)
        firsts = tokens.offsets.to_numpy() - tokens.offsets[0].as_py()
        numbers = pc.index_in(tokens.flatten(), pa.array(words, pa.string())).fill_null(-1).to_numpy()
        places = np.flatnonzero(numbers >= 0)
        rows = np.searchsorted(firsts, places, "right") - 1
        for at in np.unique(numbers[places].astype(np.int64) * len(batch) + rows, return_index=True)[1].tolist():
            keys = [each for each in open_keys[words[numbers[places[at]]]] if len(found[each]) < _GATHERED]
            if keys:
                text = batch["text"][rows[at]].as_py() if "text" in batch.schema.names else None
                example = _example(tokens[rows[at]].as_py(), int(places[at] - firsts[rows[at]]), text)
                for each in keys:
                    found[each].append(example)
    return found


def best_examples(gathered: Iterable[Mapping[Wanted, list[Example]]]) -> Examples:
    """Different ones, of a length that is easy to read."""
    merged = defaultdict[Wanted, set[Example]](set)
    for examples in gathered:
        for wanted, own in examples.items():
            merged[wanted].update(own)

    def awkwardness(example: Example) -> tuple[int, Example]:
        return abs(len(example.before) + len(example.after) - _GOOD_LENGTH), example

    return {wanted: sorted(own, key=awkwardness)[:SHOWN] for wanted, own in merged.items()}


def _example(tokens: list[str], place: int, text: str | None) -> Example:
    if text is None:
        before, after = _joined(tokens[max(place - _REACH, 0) : place]), _joined(tokens[place + 1 : place + 1 + _REACH])
    else:
        start = end = 0
        for token in tokens[: place + 1]:
            start = text.find(token, end)
            end = start + len(token)
            if start < 0:  # the tokens overlap, as in search mode
                start = text.find(tokens[place])
                end = start + len(tokens[place])
                break
        before, after = text[max(start - _REACH - 1, 0) : start], text[end : end + _REACH + 1]
    before = _SENTENCE_END.split(before)[-1].lstrip()
    after = after[: stop.end()].rstrip() if (stop := _SENTENCE_END.search(after)) else after
    return Example(
        "…" + before[-_REACH:] if len(before) > _REACH else before,
        after[:_REACH] + "…" if len(after) > _REACH else after,
    )


def _joined(tokens: list[str]) -> str:
    return re.sub(r"(?<![A-Za-z0-9]) | (?![A-Za-z0-9])", "", " ".join(tokens))
