"""Statistics of single characters, as integer sums that tasks add up in any order.

Counts come from the map side. Entropies need a character's neighbours, which are spread over all buckets, so each
bucket adds the terms of Σ c·log2(c) for its own bigram counts c.
"""

import math

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.kernels.intrinsics import prefetch
from cijie.kernels.jit import inline_kernel
from cijie.stats.schema import NGRAM_SCHEMA
from cijie.text.codes import MARGIN
from cijie.text.han import HAN_LIMIT

# Columns of the sums. LEFT_SUM and RIGHT_SUM are each followed by a fractional part.
CODE, COUNT, DOC_FREQ, WEIGHTED_DOC_FREQ, LEFT_EDGES, RIGHT_EDGES, ALIGNED, AFTER_NUMBERS = range(8)
LEFT_SUM, RIGHT_SUM, WIDTH = 8, 10, 12
WHOLE_TEXT = 0  # the row whose COUNT is of all characters, Han or not, and whose DOC_FREQ is of all documents
_FRACTION = 1 << 44  # the fixed-point scale of the fractional parts
_LOOKAHEAD = np.uint64(12)  # how many positions ahead to prefetch


def no_sums() -> Array:
    """Sums with a row for every code point."""
    return np.zeros((HAN_LIMIT, WIDTH), np.int64)


def compact(sums: Array) -> Array:
    """Only the rows that hold something, each with its CODE."""
    codes = np.flatnonzero(sums[:, COUNT] | sums[:, DOC_FREQ] | sums[:, LEFT_SUM] | sums[:, RIGHT_SUM])
    rows = sums[codes]
    rows[:, CODE] = codes
    return rows


def add_compact(first: Array, second: Array) -> Array:
    codes = np.union1d(first[:, CODE], second[:, CODE])
    total = np.zeros((len(codes), WIDTH), np.int64)
    for rows in (first, second):
        total[np.searchsorted(codes, rows[:, CODE])] += rows
    total[:, CODE] = codes
    return total


class UnigramCounter:
    def __init__(self) -> None:
        self.sums = no_sums()
        self._in_document = np.zeros((HAN_LIMIT, 2), np.int64)  # the last document, and the occurrences in it

    def add(self, han: Array, edges: Array, starts: Array, is_number: Array) -> None:
        _add_documents(han, edges, starts, is_number, self.sums, self._in_document)


@inline_kernel
def _add_documents(han: Array, edges: Array, starts: Array, is_number: Array, sums: Array, in_document: Array) -> None:
    for index in range(len(starts) - 1):
        sums[WHOLE_TEXT, DOC_FREQ] += 1
        sums[WHOLE_TEXT, COUNT] += starts[index + 1] - starts[index] - MARGIN
        document = sums[WHOLE_TEXT, DOC_FREQ]
        for position in range(np.uint64(starts[index]), np.uint64(starts[index + 1])):
            code = np.uint32(han[position])
            coming = np.uint32(han[min(position + _LOOKAHEAD, np.uint64(len(han) - 1))])
            prefetch(sums[coming], WEIGHTED_DOC_FREQ)
            prefetch(in_document[coming], 0)
            if code:
                earlier = in_document[code, 1] * (in_document[code, 0] == document)
                in_document[code, 0], in_document[code, 1] = document, earlier + 1
                sums[code, COUNT] += 1
                sums[code, DOC_FREQ] += earlier == 0
                sums[code, WEIGHTED_DOC_FREQ] += 2 * earlier + 1  # (k + 1)² - k²
                sums[code, LEFT_EDGES] += han[position - np.uint64(1)] == 0
                sums[code, RIGHT_EDGES] += han[position + np.uint64(1)] == 0
                sums[code, ALIGNED] += edges[position] & 3 == 3
                sums[code, AFTER_NUMBERS] += is_number[position - np.uint64(1)]


@inline_kernel
def add_bigram(sums: Array, first: int, second: int, count: int) -> None:
    term = count * math.log2(count)
    whole, fraction = int(term), round((term - int(term)) * _FRACTION)
    sums[first, RIGHT_SUM] += whole
    sums[first, RIGHT_SUM + 1] += fraction
    sums[second, LEFT_SUM] += whole
    sums[second, LEFT_SUM + 1] += fraction


def unigram_table(rows: Array) -> pa.Table:
    """The stored rows, from the compact sums of the whole corpus. H = log2(count) - Σ c·log2(c) / count."""
    rows = rows[rows[:, CODE] != WHOLE_TEXT]
    counts = rows[:, COUNT]
    logs = np.array([math.log2(count) for count in counts.tolist()])  # as in walk.py; np.log2 differs by version

    def entropy(column: int) -> Array:
        bits = logs - (rows[:, column] + rows[:, column + 1] / _FRACTION) / counts
        return np.where(bits < 1e-13, 0.0, bits)  # one neighbour alone is 0, not a rounding error

    frequencies = [counts, rows[:, DOC_FREQ], rows[:, WEIGHTED_DOC_FREQ]]
    neighbours = [entropy(LEFT_SUM), entropy(RIGHT_SUM), rows[:, LEFT_EDGES], rows[:, RIGHT_EDGES]]
    neighbours += [rows[:, ALIGNED], rows[:, AFTER_NUMBERS]]
    return pa.table([[chr(code) for code in rows[:, CODE]], *frequencies, *neighbours], schema=NGRAM_SCHEMA)
