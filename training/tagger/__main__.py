"""Makes the shipped tagger again, as the last step of `make weights`. Every draw is seeded."""

import argparse
import gzip
import json
import logging
import random
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from pathlib import Path

import numpy as np

from cijie.segmenter import Segmenter
from cijie.storage.local import atomic_write
from cijie.tagging.model import tagger_path
from cijie.text.fold import opencc_fold_map
from training.examples.lines import is_in_held_out_tenth
from training.tagger.labels import labelled
from training.tagger.model import train_tagger
from training.teachers.lac import lac_words
from training.teachers.wapic import simplified

log = logging.getLogger(__name__)

_SENTENCE = re.compile(r"[^\s。！？]{4,100}(?:[。！？]+[”」]?|$)", re.MULTILINE)
_CLAUSE = re.compile(r"[^，；]{4,}[，；]?")
_CHARACTERS = 2_500_000  # characters of whole sentences that are taken from each corpus
_LEAST_COUNT = 6  # a word with this many occurrences in all the text is sure to get examples
_EXAMPLES = 2  # how many occurrences of each such word are included


def sentences_in(folder: Path) -> Iterator[str]:
    for part in sorted(folder.glob("*.jsonl.gz")):
        with gzip.open(part, "rt", encoding="utf-8") as rows:
            for row in map(json.loads, rows):
                yield from () if is_in_held_out_tenth(row["id"]) else _SENTENCE.findall(row["text"])


def chosen_texts(corpora: Sequence[list[str]], segmenter: Segmenter, draw: random.Random) -> list[str]:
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True, help="a folder of *.jsonl.gz with id and text")
    parser.add_argument("--varied", type=Path, help="another, of many genres (default: varied/, beside the corpus)")
    parser.add_argument("--output", type=Path, default=tagger_path())
    args = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    corpora = [list(sentences_in(folder)) for folder in (args.corpus, args.varied or args.corpus.parent / "varied")]
    if not all(corpora):
        parser.error("each of the two folders must hold *.jsonl.gz")
    segmenter = Segmenter.load(settings={"weights": 2})  # those whose tokens the shipped tagger was trained on
    texts = list(map(simplified, chosen_texts(corpora, segmenter, random.Random(0))))
    log.info("Asking LAC about %d characters ...", sum(map(len, texts)))
    cuts = segmenter.cut_batch(texts).to_pylist()
    labels = labelled(cuts, lac_words(texts), lac_words)
    log.info("Training the tagger ...")
    with atomic_write(args.output) as file:
        size = file.write(train_tagger(cuts, labels, opencc_fold_map()).encode())
    log.info("Wrote %s, %.1f MB", args.output, size / 1e6)


if __name__ == "__main__":
    main()
