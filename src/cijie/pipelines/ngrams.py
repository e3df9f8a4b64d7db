"""The steps of counting, which the build_stats job, `cijie.count` and `cijie.spark.count` share."""

import logging
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cijie.errors import InputError
from cijie.methods.adaptive.weights import FIRST_JUDGED_WEIGHTS, NEWEST_WEIGHTS
from cijie.methods.recipe import Resolved
from cijie.pipelines.engine import Batches, Layout, Rows, Transform
from cijie.segmenter import shipped_spans
from cijie.stats.counting.records import ByteSpans
from cijie.stats.counting.stages import Totals, map_texts, reduce_bucket
from cijie.stats.counting.walk import OUTPUT_SCHEMA
from cijie.stats.counting.writing import check_totals, driver_files, parquet_bytes, statistics_manifest
from cijie.stats.schema import NGRAMS, SPELLINGS, SPELLINGS_ORDER, WORD_SCHEMA, WORDS, WORDS_ORDER, order_folder
from cijie.stats.settings import CountSettings
from cijie.storage.filesystem import FileSystem
from cijie.storage.manifest import Manifest
from cijie.text.fold import fold_table, opencc_fold_map
from cijie.text.wrapping import unwrapped_strings

log = logging.getLogger(__name__)

USEFUL_HAN_CHARACTERS = 1_000_000
_TEXT_BYTES_PER_BUCKET = 16 << 20  # about 5 M records, which a worker walks in 350 MB


def bucket_count(cores: int, text_bytes: int) -> int:
    """Enough buckets to keep each small, rounded up to a multiple of the cores."""
    return cores * max(1, math.ceil(text_bytes / _TEXT_BYTES_PER_BUCKET / cores))


def packer(
    settings: CountSettings, buckets: int, task_number: Callable[[], int], cut: ByteSpans | None = None
) -> Transform:
    """The map side: from one task's batches with a `text` column to rows of SHUFFLE_SCHEMA."""
    fold, cut = _fold_map(settings), cut or partial(shipped_spans, _weights(settings))

    def pack(batches: Batches) -> Batches:
        texts = (unwrapped_strings(each["text"]) if settings.unwrap else each["text"] for each in batches)
        return map_texts(texts, task_number(), fold_table(fold), settings.max_n, buckets, cut)

    return pack


def for_recipe(settings: CountSettings, resolved: Resolved) -> CountSettings:
    """The settings for statistics that this recipe will cut with: by default its own weights cut their words."""
    weights = resolved.settings.get("weights", 0)
    return replace(settings, weights=weights) if weights >= FIRST_JUDGED_WEIGHTS and not settings.weights else settings


def write_ngrams(records: Rows, settings: CountSettings, folder: str) -> Totals:
    """The reduce side. The records must be shuffled already, with one task for each bucket."""
    reported = records.engine.sum(Totals.zero(settings.max_n), Totals.plus)
    reduce = partial(reduce_bucket, settings=settings, report=lambda totals: reported.add(totals))
    records.write(reduce, Layout(OUTPUT_SCHEMA, "n"), f"{folder}/{NGRAMS}")
    return reported.value


def check_corpus(totals: Totals, source: str) -> None:
    check_totals(totals, source)
    if totals.han_characters < USEFUL_HAN_CHARACTERS:
        log.warning(
            f"The corpus has only {totals.han_characters:,} Han characters. The default method learns only the words "
            f"that they repeat, and the other methods need {USEFUL_HAN_CHARACTERS:,} or more to segment well."
        )


def finish(files: FileSystem, folder: str, totals: Totals, settings: CountSettings, buckets: int) -> Manifest:
    """Move the spellings and words into place, and write the driver's files. Returns the manifest, with no inputs."""
    spellings = f"{folder}/{order_folder(SPELLINGS_ORDER)}"
    if files.exists(spellings):
        files.rename(spellings, f"{folder}/{SPELLINGS}")
    for name, content in driver_files(totals, _fold_map(settings)).items():
        files.write(f"{folder}/{name}", content)
    stages = {"buckets": buckets, "records": totals.records, "shuffle_bytes": totals.shuffle_bytes}
    words = {"weights": _weights(settings)} | _move_words(files, folder)
    return statistics_manifest(totals, settings, words=words, inputs=[], stages=stages)


def _weights(settings: CountSettings) -> int:
    if settings.weights not in (None, *range(1, NEWEST_WEIGHTS + 1)):
        raise InputError(f"--weights must be from 1 to {NEWEST_WEIGHTS}, not {settings.weights!r}")
    return settings.weights or NEWEST_WEIGHTS


def _fold_map(settings: CountSettings) -> dict[str, str]:
    return opencc_fold_map() if settings.fold else {}


def _move_words(files: FileSystem, folder: str) -> dict[str, int]:
    """Move the word counts from among the n-grams to their own folder and schema. Returns their totals."""
    source, distinct, tokens = f"{folder}/{order_folder(WORDS_ORDER)}", 0, 0
    parts = sorted(each.path for each in files.children(source)) if files.exists(source) else []
    for number, path in enumerate(each for each in parts if each.endswith(".parquet")):
        rows = pq.ParquetFile(pa.BufferReader(files.read(path))).read(["ngram", *WORD_SCHEMA.names[1:]])
        distinct, tokens = distinct + len(rows), tokens + pc.sum(rows["count"]).as_py()
        files.write(f"{folder}/{WORDS}/part-{number:05d}.parquet", parquet_bytes(pa.table(rows.columns, WORD_SCHEMA)))
    files.delete(source)
    return {"distinct": distinct, "tokens": tokens}
