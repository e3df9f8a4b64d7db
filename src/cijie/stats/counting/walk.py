"""The reduce side of counting: a bucket's records, walked top down as a trie.

A node is a range of rows, one for each occurrence. Splitting it by the next character keeps the rows in document order,
so both document frequencies come from run lengths. The walk stops below min_count.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cijie.kernels.arrays import Array
from cijie.kernels.intrinsics import prefetch_far
from cijie.kernels.jit import inline_kernel
from cijie.stats.counting.records import (
    AFTER_NUMBER,
    EDGE,
    LENGTH_MASK,
    NEW_DOCUMENT,
    STARTS_TOKEN,
    count_records,
    read_character,
)
from cijie.stats.counting.unigrams import add_bigram
from cijie.stats.schema import LONGEST_ALIGNED, NGRAM_SCHEMA
from cijie.text.codes import write_han_utf8
from cijie.text.han import HAN_LIMIT

OUTPUT_SCHEMA = NGRAM_SCHEMA.append(pa.field("n", pa.int32()))
_BATCH_ROWS = 1 << 15
_CODE_BITS = 18
_CODE_MASK = (1 << _CODE_BITS) - 1
_ENTROPY_UNIT = float(1 << 56)  # integer sums do not depend on the order in which neighbours were met
_LOG2 = np.array([math.log2(count or 1) for count in range(1024)])  # np.log2's last bit differs by version
_LOOKAHEAD = 48  # how many rows ahead to prefetch
# A row has two cells. _AHEAD is where its record continues. _BEHIND packs, from its high bits: its document,
# whether it follows a number, its token ends, and its left character.
_AHEAD, _BEHIND = range(2)
_LEFT, _RIGHT = range(2)
_DOCUMENT_SHIFT = LONGEST_ALIGNED + 1


class _Walk(NamedTuple):
    units: Array
    rows: Array  # [depth % 2, row, cell]
    stack: Array  # nodes still to visit: first row, end row, depth, last character
    times_met: Array  # [side, character], all 0 between nodes
    met: Array  # [side]: the characters whose tally is not 0
    path: Array  # the current n-gram in UTF-8
    path_ends: Array  # where its first k characters end
    unigram_sums: Array
    max_n: int
    min_count: int


class _Output(NamedTuple):
    """A batch for each order, which spares the Parquet writer from switching files at every row."""

    size: Array
    text: Array
    text_ends: Array
    integers: Array  # [n, column, row]: the integer columns of NGRAM_SCHEMA
    entropies: Array


def walk_bucket(
    units: Array, max_n: int, min_count: int, unigram_sums: Array, allocate: Callable[[int], Array]
) -> Iterator[pa.RecordBatch]:
    """The kept 2- to max_n-grams of records that end with a 0 unit. `allocate` makes an array of that many int64."""
    records = count_records(units)
    walk = _Walk(
        units,
        allocate(4 * (records + 1)).reshape(2, records + 1, 2),
        np.empty((min(records, max_n * HAN_LIMIT) + 1, 4), np.int64),
        np.zeros((2, HAN_LIMIT), np.int64),
        np.empty((2, HAN_LIMIT), np.int32),
        np.empty(4 * max_n, np.uint8),
        np.zeros(max_n + 1, np.int64),
        unigram_sums,
        max_n,
        min_count,
    )
    output = _Output(
        np.zeros(max_n + 1, np.int64),
        np.empty((max_n + 1, _BATCH_ROWS * 4 * max_n), np.uint8),
        np.zeros((max_n + 1, _BATCH_ROWS + 1), np.int32),
        np.empty((max_n + 1, 7, _BATCH_ROWS), np.int64),
        np.empty((max_n + 1, 2, _BATCH_ROWS), np.float64),
    )
    _index_records(units, walk.rows[0, :records])
    walk.stack[0] = 0, records, 0, EDGE
    waiting = int(records > 0)
    while waiting:
        waiting = _walk_until_full(walk, waiting, output)
        for n in np.flatnonzero(output.size >= (_BATCH_ROWS if waiting else 1)):
            yield _take_batch(output, int(n))


def _take_batch(output: _Output, n: int) -> pa.RecordBatch:
    size, output.size[n] = output.size[n], 0
    ends = output.text_ends[n, : size + 1].copy()
    text = pa.py_buffer(output.text[n, : ends[-1]].copy())
    ngrams = pa.Array.from_buffers(pa.string(), size, [None, pa.py_buffer(ends), text])
    integers = output.integers[n, :, :size].copy()
    entropies = output.entropies[n, :, :size].copy()
    columns = [ngrams, *integers[:3], *entropies, *integers[3:], np.full(size, n, np.int32)]
    return pa.record_batch(columns, schema=OUTPUT_SCHEMA)


@inline_kernel
def _cell(number: int, character: int) -> int:
    """A number and a character in one integer."""
    return number << _CODE_BITS | character


@inline_kernel
def _number_in(cell: int) -> int:
    return cell >> _CODE_BITS


@inline_kernel
def _character_in(cell: int) -> Any:
    return np.uint32(cell & _CODE_MASK)


@inline_kernel
def _buffer_at(depth: int) -> int:
    """A node's rows are in one buffer, and its children's in the other."""
    return depth & 1


@inline_kernel
def _index_records(units: Array, rows: Array) -> None:
    at = document = 0
    for row in range(len(rows)):
        document += units[at] & NEW_DOCUMENT != 0
        starts_token = int(units[at] & STARTS_TOKEN != 0)
        left, rows[row, _AHEAD] = read_character(units, at + 1 + starts_token)
        number = document << _DOCUMENT_SHIFT | int(units[at] & AFTER_NUMBER != 0) << LONGEST_ALIGNED
        rows[row, _BEHIND] = _cell(number | units[at + 1] * starts_token, left)
        at += units[at] & LENGTH_MASK


@inline_kernel
def _walk_until_full(walk: _Walk, waiting: int, output: _Output) -> int:
    """Visit nodes until the stack is empty or one order's batch is full. Returns how many are left on the stack."""
    while waiting:
        waiting -= 1
        first, end, depth, character = walk.stack[waiting]
        if depth:
            walk.path_ends[depth] = write_han_utf8(walk.path, walk.path_ends[depth - 1], character)
        rows = walk.rows[_buffer_at(depth), first:end]
        followers = walk.met[_RIGHT, : _count_followers(walk.units, rows, walk.times_met[_RIGHT], walk.met[_RIGHT])]
        if depth == 1:
            for follower in followers:
                add_bigram(walk.unigram_sums, character, follower, walk.times_met[_RIGHT, follower])
        elif depth > 1:
            _emit(walk, rows, depth, followers, output)
        waiting = _split(walk, rows, first, depth, followers, waiting)
        if output.size[depth] == _BATCH_ROWS:
            break
    return waiting


@inline_kernel
def _count_followers(units: Array, rows: Array, times_met: Array, met: Array) -> int:
    distinct = 0
    for row in range(min(len(rows), _LOOKAHEAD)):
        prefetch_far(units, rows[row, _AHEAD])
    for row in range(len(rows)):
        prefetch_far(units, rows[np.uint64(min(row + _LOOKAHEAD, len(rows) - 1)), _AHEAD])
        follower, after = read_character(units, rows[row, _AHEAD])
        rows[row, _AHEAD], character = _cell(after, follower), np.uint32(follower)  # `_split` reads the follower
        met[np.uint32(distinct)] = character
        distinct += times_met[character] == 0
        times_met[character] += 1
    return distinct


@inline_kernel
def _log2(count: int) -> float:
    return _LOG2[count] if count < len(_LOG2) else math.log2(count)


@inline_kernel
def _entropy(times_met: Array, met: Array, total: int) -> float:
    """Σ (c / total)·log2(total / c) over the neighbours, where each edge of a run counts as a distinct neighbour."""
    scale, log_total, bits = _ENTROPY_UNIT / total, _log2(total), 0
    for character in met:
        count = times_met[character]
        bits += int(scale * count * (log_total - _log2(count if character != EDGE else 1)))
    return bits / _ENTROPY_UNIT


@inline_kernel
def _emit(walk: _Walk, rows: Array, n: int, followers: Array, output: _Output) -> None:
    times_met, met = walk.times_met[_LEFT], walk.met[_LEFT]
    distinct = doc_freq = weighted = in_document = aligned = after_numbers = 0
    document, own_end = -1, (n <= LONGEST_ALIGNED) << (n - 1)
    for row in range(len(rows)):
        left = _character_in(rows[row, _BEHIND])
        met[np.uint32(distinct)] = left
        distinct += times_met[left] == 0
        times_met[left] += 1
        number = _number_in(rows[row, _BEHIND])
        aligned += number & own_end != 0
        after_numbers += number >> LONGEST_ALIGNED & 1
        in_document *= number >> _DOCUMENT_SHIFT == document
        document = number >> _DOCUMENT_SHIFT
        doc_freq += in_document == 0
        weighted += 2 * in_document + 1  # (k + 1)² - k²
        in_document += 1
    at = output.size[n]
    output.size[n] = at + 1
    left_edges, right_edges = times_met[EDGE], walk.times_met[_RIGHT, EDGE]
    for column, value in enumerate((len(rows), doc_freq, weighted, left_edges, right_edges, aligned, after_numbers)):
        output.integers[n, column, at] = value
    output.entropies[n, 0, at] = _entropy(times_met, met[:distinct], len(rows))
    output.entropies[n, 1, at] = _entropy(walk.times_met[_RIGHT], followers, len(rows))
    text = output.text[n, output.text_ends[n, at] :]
    for index in range(walk.path_ends[n]):
        text[index] = walk.path[index]
    output.text_ends[n, at + 1] = output.text_ends[n, at] + walk.path_ends[n]
    for character in met[:distinct]:
        times_met[character] = 0


@inline_kernel
def _split(walk: _Walk, rows: Array, first: int, depth: int, followers: Array, waiting: int) -> int:
    """Push the node's children that are frequent enough, with their rows moved together in the other buffer."""
    next_row, target = walk.times_met[_RIGHT], walk.rows[_buffer_at(depth + 1)]
    spare = np.uint64(len(target) - 1)  # where the rows of pruned children go, which saves a branch
    least = walk.min_count if depth else 1  # every bigram counts towards its characters' entropies
    waiting_before = waiting
    for character in followers:
        count, next_row[character] = next_row[character], spare
        if character != EDGE and count >= least and depth < walk.max_n:
            for field, value in enumerate((first, first + count, depth + 1, np.int64(character))):
                walk.stack[waiting, field] = value
            next_row[character] = first
            first += count
            waiting += 1
    if waiting > waiting_before:
        for row in range(len(rows)):
            follower = _character_in(rows[row, _AHEAD])
            at = np.uint64(next_row[follower])
            target[at, _AHEAD] = _number_in(rows[row, _AHEAD])
            target[at, _BEHIND] = rows[row, _BEHIND]
            next_row[follower] += at != spare
    for character in followers:
        next_row[character] = 0
    return waiting
