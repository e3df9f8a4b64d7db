"""Where we differ from both jieba and LAC, on the reviews and chat that trained nothing. The lists are for reading."""

import gzip
import json
import re
from collections import Counter
from itertools import accumulate, pairwise

from cijie import Segmenter
from tests.benchmarks.harness import table
from tests.benchmarks.systems import FIRST_WEIGHTS, PEERS
from training.examples.lines import is_in_held_out_tenth
from training.teachers.wapic import simplified

LISTED, SHOWN = 200, 12
HAN_WORD = re.compile("[一-鿿]{2,}")


def run(bench):
    lines, rows = held_out_lines(bench.varied), []
    peers = [[spans(PEERS[name](line)) for line in lines] for name in ("jieba", "LAC")]
    for name, settings in (("`adaptive`", {}), ("Weights 1", FIRST_WEIGHTS)):
        split, invented = differences(lines, *peers, Segmenter.load(settings=settings).cut)
        for kind, words in (("Both keep whole, and we mostly split", split), ("We give, and neither does", invented)):
            print(f"{name}. {kind}:", *(f"{word} {count}" for word, count in words.most_common(LISTED)))
            rows.append([kind, name, f"{words.total():,}", " ".join(word for word, _ in words.most_common(SHOWN))])
    note = f"{sum(map(len, lines)):,} characters."
    header = ["Words that", "System", "Occurrences", "The commonest"]
    bench.publish("accuracy.md", "everyday", f"{table(header, sorted(rows, key=lambda row: row[0]))}\n\n{note}")


def held_out_lines(varied):
    lines = []
    for part in sorted(varied.glob("*.jsonl.gz")):
        with gzip.open(part, "rt", encoding="utf-8") as rows:
            for row in map(json.loads, rows):
                if row["id"].startswith(("review-", "chat-")) and is_in_held_out_tenth(row["id"]):
                    lines += simplified(row["text"]).split()
    return lines


def spans(words):
    return set(pairwise(accumulate(map(len, words), initial=0)))


def differences(lines, first, second, cut):
    agreed, split, given, alone = Counter(), Counter(), Counter(), Counter()
    for line, one, other in zip(lines, first, second, strict=True):
        own = spans(cut(line))
        inner = {start for start, _ in own}
        broken = {(start, end) for start, end in one & other if not inner.isdisjoint(range(start + 1, end))}
        for counter, found in ((agreed, one & other), (split, broken), (given, own), (alone, own - one - other)):
            counter.update(filter(HAN_WORD.fullmatch, (line[start:end] for start, end in sorted(found))))
    return mostly(split, agreed), mostly(alone, given)


def mostly(some, everything):
    return Counter({word: count for word, count in some.items() if 2 * count > everything[word]})
