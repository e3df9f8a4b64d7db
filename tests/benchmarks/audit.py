"""The audit: in each genre, our commonest tokens that no second opinion gives, and the words that we alone split.

The lists are for reading. An invention is a token that is no word, name or usual compound, such as 日称.
"""

import gzip
import json
import re
from collections import Counter, defaultdict
from itertools import accumulate, chain, pairwise

import jieba
import numpy as np
import pyarrow.compute as pc

from cijie import Segmenter
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS
from tests.benchmarks.harness import table
from training.examples.lines import is_in_held_out_tenth
from training.teachers.lac import lac_words
from training.teachers.wapic import simplified

LISTED, SHOWN = 300, 5
LEAST_COUNT = 5  # a rarer token stands high in no list
ASKED = 4  # clauses in which the second opinions may give a token
HELD_OUT_CHARACTERS = 150_000  # the most of a genre that both second opinions cut in full
HAN_WORD = re.compile("[一-鿿]{2,}")
NUMERAL = re.compile("(?:第|百分之)?[〇零一二两三四五六七八九十百千万亿点]+")
CLAUSE = re.compile("[^，。；！？]+[，。；！？]?")


def run(bench):
    segmenters = [Segmenter.load(settings={"weights": version}) for version in (2, NEWEST_WEIGHTS)]
    rows, lists = [], {}
    for genre, (clauses, held_out) in clauses_by_genre(bench.corpus, bench.varied).items():
        opinions = second_opinions(held_out)
        alone = [unconfirmed(clauses, each) for each in segmenters]
        split = [split_by_us(held_out, *opinions, each.cut) for each in segmenters]
        lists[genre] = {"unconfirmed": dict(alone[1]), "split": dict(split[1].most_common(LISTED))}
        gone = [word for word in alone[0] if word not in alone[1]]
        rows.append([genre, *(" ".join(list(each)[:SHOWN]) for each in (gone, alone[1], lists[genre]["split"]))])
    (bench.work / "audit.json").write_text(json.dumps(lists, ensure_ascii=False, indent=1), "utf-8")
    print(f"The {LISTED} commonest of each list are in {bench.work / 'audit.json'}")
    header = ["Genre", "Unconfirmed, in the list of weights 2 alone", "Unconfirmed", "Both keep whole, and we split"]
    bench.publish("accuracy.md", "audit", table(header, rows))


def clauses_by_genre(*folders):
    """All of each genre's clauses, and some of those that trained nothing."""
    found, sizes = defaultdict(lambda: ([], [])), Counter()
    for part in (part for folder in folders for part in sorted(folder.glob("*.jsonl.gz"))):
        with gzip.open(part, "rt", encoding="utf-8") as rows:
            for row in map(json.loads, rows):
                genre = row["id"].partition("-")[0]
                clauses = [each for line in simplified(row["text"]).split() for each in CLAUSE.findall(line)]
                found[genre][0].extend(clauses)
                if sizes[genre] < HELD_OUT_CHARACTERS and is_in_held_out_tenth(row["id"]):
                    sizes[genre] += len(row["text"])
                    found[genre][1].extend(clauses)
    return dict(sorted(found.items()))


def second_opinions(clauses):
    return list(map(jieba.lcut, clauses)), [[word for word, _ in each] for each in lac_words(clauses)]


def unconfirmed(clauses, segmenter, opinions=second_opinions):
    """The commonest tokens that are not in jieba's dictionary, and that neither opinion gives where we do."""
    jieba.initialize()
    cuts = segmenter.cut_batch(clauses)
    tokens, rows = cuts.values.dictionary_encode(), pc.list_parent_indices(cuts).to_numpy()
    numbers, words = tokens.indices.to_numpy(), tokens.dictionary.to_pylist()
    counts, places = np.bincount(numbers), np.argsort(numbers, kind="stable")
    ends, found = np.cumsum(counts), {}
    for number in np.argsort(-counts, kind="stable"):
        word, count = words[number], int(counts[number])
        if count < LEAST_COUNT or len(found) == LISTED:
            break
        if HAN_WORD.fullmatch(word) and not (jieba.dt.FREQ.get(word) or NUMERAL.fullmatch(word)):
            own = rows[places[ends[number] - count : ends[number] : -(-count // ASKED)]]
            if not any(word in cut for cut in chain(*opinions([clauses[row] for row in own]))):
                found[word] = count
    return found


def spans(words):
    return set(pairwise(accumulate(map(len, words), initial=0)))


def split_by_us(clauses, first, second, cut):
    agreed, split = Counter(), Counter()
    for clause, one, other in zip(clauses, first, second, strict=True):
        inner, both = {start for start, _ in spans(cut(clause))}, spans(one) & spans(other)
        broken = {(start, end) for start, end in both if not inner.isdisjoint(range(start + 1, end))}
        for counter, found in ((agreed, both), (split, broken)):
            counter.update(filter(HAN_WORD.fullmatch, (clause[start:end] for start, end in sorted(found))))
    return Counter({word: count for word, count in split.items() if 2 * count > agreed[word]})
