"""How many of the discovered words are gold words, on the raw text of each gold slice."""

import gzip
import json
import re
from functools import cache
from pathlib import Path

import jieba
import numpy as np

from cijie.discovery.ranking import rank_words
from cijie.evaluation.reference import read_reference
from cijie.lexicons.entries import read_lexicon
from cijie.stats.store import Statistics
from tests.benchmarks.harness import table
from tests.support import write_statistics
from training.examples.lines import is_in_held_out_tenth

SMALL = 25_000


def run(bench):
    dictionary = [entry.word for entry in read_lexicon(Path(jieba.__file__).parent / "dict.txt")]
    rows = []
    for path in sorted(bench.tune.glob("*_slice.txt")):
        reference = read_reference(path)
        whole, small = reference.texts, reference.texts[: np.searchsorted(reference.sentence_starts, SMALL)]
        for texts, known, tops in ((whole, (), (100, 1000)), (whole, dictionary, (100,)), (small, (), (100,))):
            statistics = Statistics(write_statistics(bench.fresh("discovery"), texts))
            words = rank_words(statistics, known)["word"].to_pylist()
            name = [path.stem, f"{sum(map(len, texts)):,}", "jieba's dictionary" if known else "none"]
            rows += [[*name, f"{len(words[:top]):,}", *shares(reference, words[:top])] for top in tops]
    header = [
        "Text",
        "Characters",
        "`--known`",
        "Top",
        "Gold words",
        "No gold word, and cuts through one",
        "Mostly cuts through or lies inside one",
    ]
    bench.publish("discovery.md", "precision", table(header, rows))
    if bench.varied:
        statistics = Statistics(write_statistics(bench.fresh("discovery"), [*held_out_reviews(bench.varied)]))
        for new_only in (False, True):
            print("To be read:", *rank_words(statistics, top=100, new_only=new_only)["word"].to_pylist())


def held_out_reviews(folder):
    for part in sorted(folder.glob("*.jsonl.gz")):
        with gzip.open(part, "rt", encoding="utf-8") as rows:
            yield from (
                row["text"]
                for row in map(json.loads, rows)
                if row["id"].startswith("review-") and is_in_held_out_tenth(row["id"])
            )


@cache
def gold_of(reference):
    return set(reference.words(reference.spans)), {0, *reference.spans.ends.tolist()}


def shares(reference, words):
    """A candidate cuts through when, in most of its occurrences, one of its ends falls inside a gold word."""
    gold, edges = gold_of(reference)

    def cuts_through(word):
        return np.mean([not set(found.span()) <= edges for found in re.finditer(word, reference.text)]) > 0.5

    is_gold, cuts = np.array([word in gold for word in words]), np.array(list(map(cuts_through, words)))
    return [f"{each.mean():.1%}" for each in (is_gold, cuts & ~is_gold, cuts)]
