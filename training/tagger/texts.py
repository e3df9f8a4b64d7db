"""The texts that LAC tags."""

import gzip
import json
import random
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from pathlib import Path

import numpy as np

from cijie.segmenter import Segmenter
from training.examples.lines import is_in_held_out_tenth
from training.teachers.wapic import simplified

_SENTENCE = re.compile(r"[^\s。！？]{4,100}(?:[。！？]+[”」]?|$)", re.MULTILINE)
_CLAUSE = re.compile(r"[^，；]{4,}[，；]?")
_CHARACTERS = 2_500_000  # characters of whole sentences that are taken from each corpus
_CASUAL = ("review", "chat", "recipe", "talk")  # these genres count as a corpus of their own
_LEAST_COUNT = 6  # a word with this many occurrences in all the text is sure to get examples
_EXAMPLES = 2  # how many occurrences of each such word are included


def sentences_in(folder: Path, genres: tuple[str, ...] = ("",)) -> Iterator[str]:
    for part in sorted(folder.glob("*.jsonl.gz")):
        with gzip.open(part, "rt", encoding="utf-8") as rows:
            for row in map(json.loads, rows):
                if row["id"].startswith(genres) and not is_in_held_out_tenth(row["id"]):
                    yield from _SENTENCE.findall(row["text"])


def _chosen(corpora: Sequence[list[str]], segmenter: Segmenter, draw: random.Random) -> list[str]:
    """An equal amount of sentences from each corpus, then clauses until each word that is not rare has examples."""
    chosen, others = list[str](), list[str]()
    for corpus in corpora:
        distinct = list(dict.fromkeys(corpus))
        sentences = draw.sample(distinct, len(distinct))
        count = len(list(takewhile(lambda total: total <= _CHARACTERS, accumulate(map(len, sentences)))))
        chosen += sentences[:count]
        others += (clause for sentence in sentences[count:] for clause in _CLAUSE.findall(sentence))
    texts = chosen + draw.sample(others, len(others))
    cuts = segmenter.cut_batch(texts)
    numbers = cuts.values.dictionary_encode().indices.to_numpy()
    counts = np.bincount(numbers)
    firsts = (np.cumsum(counts) - counts)[counts >= _LEAST_COUNT, None] + np.arange(_EXAMPLES)
    rows = np.searchsorted(cuts.offsets.to_numpy(), np.argsort(numbers, kind="stable")[firsts], "right") - 1
    return [texts[row] for row in np.union1d(rows, np.arange(len(chosen)))]


def chosen_texts(corpus: Path, varied: Path) -> tuple[list[str], set[str]]:
    """In simplified script. Also returns all the sentences of the casual genres."""
    corpora = [list(sentences_in(corpus)), list(sentences_in(varied)), list(sentences_in(varied, _CASUAL))]
    texts = _chosen(corpora, Segmenter.load(), random.Random(0))
    return list(dict.fromkeys(map(simplified, texts))), set(map(simplified, corpora[-1]))
