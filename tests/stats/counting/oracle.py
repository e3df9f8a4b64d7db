"""Counting by brute force."""

import math
import re
from collections import Counter, defaultdict

import pyarrow.dataset
import pytest

from cijie.methods.adaptive.weights import NEWEST_WEIGHTS
from cijie.segmenter import _shipped
from cijie.text.han import HAN_PATTERN

NUMBERS = "0123456789０１２３４５６７８９〇零一二两兩三四五六七八九十百千万萬亿億"


def brute_force(texts, max_n, min_count, fold):
    occurrences = defaultdict(list)
    for document, text in enumerate(texts):
        edges = {edge for token in _shipped(NEWEST_WEIGHTS).tokenize(text) for edge in token[1:]}
        for found in re.finditer(f"{HAN_PATTERN}+", text.translate(str.maketrans(fold))):
            run, first = found[0], found.start()
            for start in range(len(run)):
                for end in range(start + 1, min(start + max_n, len(run)) + 1):
                    is_aligned = {first + start, first + end} <= edges and end - start <= 16
                    is_after_number = bool(first + start) and text[first + start - 1] in NUMBERS
                    occurrences[run[start:end]].append(
                        (document, run[start - 1 : start], run[end : end + 1], is_aligned, is_after_number)
                    )
    rows = {}
    for ngram, found in occurrences.items():
        if len(ngram) == 1 or len(found) >= min_count:
            documents, lefts, rights, aligned, after_numbers = (Counter(column) for column in zip(*found, strict=True))
            rows[ngram] = {
                "n": len(ngram),
                "count": len(found),
                "doc_freq": len(documents),
                "weighted_doc_freq": sum(count**2 for count in documents.values()),
                "left_entropy": pytest.approx(_entropy(lefts), abs=1e-11),
                "right_entropy": pytest.approx(_entropy(rights), abs=1e-11),
                "left_edges": lefts[""],
                "right_edges": rights[""],
                "aligned": aligned[True],
                "after_numbers": after_numbers[True],
            }
    return rows


def word_counts(texts):
    cuts = list(map(_shipped(NEWEST_WEIGHTS).cut, texts))
    counts, documents = (Counter(word for cut in cuts for word in kind(cut)) for kind in (list, set))
    return [{"word": word, "count": counts[word], "doc_freq": documents[word]} for word in sorted(counts)]


def stored_words(folder):
    return pyarrow.dataset.dataset(folder / "words").to_table().sort_by("word").to_pylist()


def _entropy(neighbours):
    counts = [count for neighbour, count in neighbours.items() if neighbour] + [1] * neighbours[""]
    return -sum(count / sum(counts) * math.log2(count / sum(counts)) for count in counts)


def stored_rows(folder):
    """As a user would read them."""
    rows = pyarrow.dataset.dataset(folder / "ngrams", partitioning="hive").to_table().to_pylist()
    by_ngram = {row.pop("ngram"): row for row in rows}
    assert len(by_ngram) == len(rows)
    return by_ngram
