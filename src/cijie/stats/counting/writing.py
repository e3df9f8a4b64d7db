"""The parts of a statistics directory that the driver writes."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from cijie.errors import JobError, NoChinese
from cijie.stats.counting.stages import Totals
from cijie.stats.counting.unigrams import CODE, WHOLE_TEXT, unigram_table
from cijie.stats.schema import FOLD_MAP, FORMAT_VERSION, KIND, NGRAM_SCHEMA, order_folder
from cijie.stats.settings import CountSettings
from cijie.storage.manifest import Manifest, new_manifest


def check_totals(totals: Totals, source: str) -> None:
    if not totals.is_consistent:
        raise JobError("Spark lost or repeated a task's totals, so nothing was published: run the job again")
    if not totals.characters:
        raise NoChinese(f"the corpus is empty: {source} holds no text")
    if not totals.han_characters:
        raise NoChinese(
            f"the corpus holds no Chinese: {source} has no Han character in {totals.documents:,} documents "
            "(check --text-column and --encoding)"
        )


def driver_files(totals: Totals, fold: Mapping[str, str]) -> dict[str, bytes]:
    """The fold map, the unigrams, and an empty table for each order that kept nothing."""
    tables = {n: NGRAM_SCHEMA.empty_table() for n in range(2, len(totals.rows_by_order)) if not totals.rows_by_order[n]}
    tables[1] = unigram_table(totals.unigrams)
    files = {f"{order_folder(n)}/part-00000.parquet": parquet_bytes(table) for n, table in tables.items()}
    return files | {FOLD_MAP: json.dumps(fold, ensure_ascii=False, separators=(",", ":")).encode()}


def statistics_manifest(totals: Totals, settings: CountSettings, **fields: Any) -> Manifest:
    rows_by_order = {str(n): int(totals.rows_by_order[n]) for n in range(1, len(totals.rows_by_order))}
    return new_manifest(
        KIND,
        FORMAT_VERSION,
        documents=totals.documents,
        characters=totals.characters,
        han_characters=totals.han_characters,
        settings={name: value for name, value in asdict(settings).items() if name != "weights"},  # `words` has that
        ngrams_kept=rows_by_order | {"1": int((totals.unigrams[:, CODE] != WHOLE_TEXT).sum())},
        **fields,
    )


def parquet_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, write_page_checksum=True)
    return sink.getvalue().to_pybytes()
