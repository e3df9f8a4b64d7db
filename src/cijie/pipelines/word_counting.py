"""The words job. Each task counts its own tokens, and a shuffle by word adds the tasks' counts up."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.analysis.days import as_group_labels
from cijie.analysis.examples import best_examples, gather_examples
from cijie.analysis.page import Page
from cijie.analysis.word_counts import Label, Selection, WordCounts
from cijie.corpus.columns import output_name
from cijie.errors import InputError
from cijie.kernels.arrays import Array
from cijie.library.loading import chosen_tagger
from cijie.pipelines.cutting import CutRequest
from cijie.pipelines.engine import Batches, Engine
from cijie.pipelines.groups import check_group_count
from cijie.pipelines.tokens import Grouped, open_tokens
from cijie.publishing.outputs import Draft
from cijie.stats.counting.words import WordCounter
from cijie.storage.manifest import Manifest
from cijie.tagging.tagger import Tagger
from cijie.tagging.tags import NEWEST_TAGGER, TAGGER
from cijie.text.codes import Utf8, utf8_buffers

# A row with no word gives a number of documents, as its count.
_COUNTS = pa.schema(
    {"bucket": pa.int64(), "label": pa.string(), "word": pa.string(), "count": pa.int64(), "doc_freq": pa.int64()}
)
_MOST_WORDS_HELD = 1 << 20  # by a task before it sends them, and by a bucket before it adds them up
_ROWS_A_BATCH = 1 << 16


@dataclass(frozen=True)
class WordsRequest:
    cut: CutRequest
    selection: Selection
    is_rising: bool = False
    time_zone: str | None = None
    page_title: str | None = None  # if a page is wanted
    counts_names: bool = False  # in place of the tokens


class Counted(NamedTuple):
    counts: WordCounts
    page: str | None
    reading: Manifest | None  # as a manifest describes the reading of a corpus


def count_words(engine: Engine, request: WordsRequest, draft: Draft) -> Counted:
    given, only_tags, buckets = request.cut.options.group_column, request.selection.only_tags, engine.cores
    tagger = request.cut.recipe.tagger or NEWEST_TAGGER
    has_page = request.page_title is not None
    labels = "names" if request.counts_names else "tags"
    extras = [name for name, is_wanted in ((labels, only_tags), ("text", has_page)) if is_wanted]
    as_text = partial(as_group_labels, column=given or "", time_zone=request.time_zone)
    with open_tokens(engine, request.cut, extras, as_text, draft, has_page) as (rows, grouped, documents):
        with engine.progress("Counting words"):
            sent = rows.map(lambda batches: _task_counts(grouped(batches), only_tags, tagger, buckets), _COUNTS)
            table = pa.concat_tables(sent.shuffled(buckets, "bucket", draft.scratch).collect(_sums))
        sizes = {row["label"]: row["count"] for row in table.filter(table["word"].is_null()).to_pylist()}
        if not sizes:
            raise InputError("the corpus is empty: it holds no documents")
        if documents:
            documents.check_group_column()
        check_group_count(len(sizes), given or "")
        column = given and output_name(given)
        counts = WordCounts.of(
            table.filter(table["word"].is_valid()), sizes, request.selection, column, request.is_rising
        )
        reading = documents.description(sum(sizes.values()), {}) if documents else None
        if request.page_title is None:
            return Counted(counts, None, reading)
        page = Page(counts, request.page_title)
        wanted = page.wanted
        with engine.progress("Finding examples"):
            gathered = rows.collect(lambda batches: gather_examples(grouped(batches), wanted))
    return Counted(counts, page.html(best_examples(gathered)), reading)


def _task_counts(groups: Grouped, only_tags: tuple[str, ...], tagger: int, buckets: int) -> Batches:
    counter, documents, current = WordCounter(), Counter[Label](), None

    def rows() -> Batches:
        homes, taken = counter.take_rows(buckets)
        words, *counts = taken.columns
        labels = pa.repeat(pa.scalar(current, pa.string()), len(homes))
        batch = pa.record_batch([homes, labels, words.cast(pa.string()), *counts], schema=_COUNTS)
        return (batch[first : first + _ROWS_A_BATCH] for first in range(0, len(batch), _ROWS_A_BATCH))

    for label, batch in groups:
        if counter.size and (label != current or counter.size > _MOST_WORDS_HELD):
            yield from rows()
        current = label
        documents[label] += len(batch)
        counter.add(*_spans(batch, only_tags, tagger))
    if counter.size:
        yield from rows()
    totals = [{"bucket": 0, "label": label, "count": count, "doc_freq": count} for label, count in documents.items()]
    yield pa.RecordBatch.from_pylist(totals, _COUNTS)


def _spans(batch: pa.RecordBatch, only_tags: tuple[str, ...], tagger: int) -> tuple[Utf8, Array, Array]:
    """Each document as its tokens end to end, and the starts and ends of those that count."""
    tokens = batch["tokens"]
    data, edges = utf8_buffers(tokens.flatten())
    firsts = np.from_dlpack(tokens.offsets)
    documents = Utf8(data, edges[firsts - firsts[0]])
    edges = (edges - edges[0]).astype(np.int32)
    starts, ends = edges[:-1], edges[1:]
    if not only_tags:
        return documents, starts, ends
    if "tags" in batch.schema.names:
        tags = batch["tags"].flatten()
    else:
        tags = _tagger(tagger).spelled(_tagger(tagger).tags_of(*documents, starts, ends))
    is_wanted = pc.is_in(tags, pa.array(only_tags)).to_numpy(zero_copy_only=False)
    return documents, starts[is_wanted], ends[is_wanted]


@cache
def _tagger(version: int) -> Tagger:
    return Tagger({}, int(chosen_tagger(version)[TAGGER]))


def _sums(batches: Batches) -> pa.Table:
    held, waiting = [_added_up([_COUNTS.empty_table()])], 0
    for batch in batches:
        held.append(pa.table(batch))
        if (waiting := waiting + len(batch)) > max(_MOST_WORDS_HELD, len(held[0])):
            held, waiting = [_added_up(held)], 0
    return _added_up(held)


def _added_up(tables: Iterable[pa.Table]) -> pa.Table:
    names = ["label", "word", "count", "doc_freq"]
    table = pa.concat_tables(each.select(names) for each in tables)
    sums = table.group_by(names[:2], use_threads=False).aggregate([("count", "sum"), ("doc_freq", "sum")])
    return sums.select(["label", "word", "count_sum", "doc_freq_sum"]).rename_columns(names)
