"""The index job."""

import hashlib
import logging
import math
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cijie.errors import InputError
from cijie.index.layout import DOCUMENTS, FORMAT_VERSION, KIND, MANIFEST, POSTINGS, RECIPE_FILES, STATISTICS
from cijie.index.postings import POSTING_SCHEMA, Inverter
from cijie.index.queries import compile_for_queries, stored_recipe
from cijie.kernels.hash_trie import Table
from cijie.methods.adaptive.corpus_words.features import LONGEST_WORD
from cijie.methods.adaptive.weights import has_words
from cijie.methods.compiler import compile_method
from cijie.methods.lattice.decoder import ORDERS
from cijie.methods.lattice.fitted.model import SHIPPED
from cijie.methods.recipe import Recipe
from cijie.pipelines.engine import Batches, Engine, Layout
from cijie.pipelines.reading.segmented import Segmented, open_segmented
from cijie.publishing.outputs import OutputKind, publishing
from cijie.publishing.segmented import LEARNED
from cijie.stats import schema as statistics_layout
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem
from cijie.storage.manifest import Manifest, encode_manifest, new_manifest
from cijie.storage.paths import plain_path
from cijie.text.wrapping import with_unwrapped_words

log = logging.getLogger(__name__)

INDEX = OutputKind(KIND, MANIFEST)
_TOKENS_PER_BUCKET = 4_000_000  # sets the number of buckets, each of which one task sorts
_ROW_GROUP_BYTES = 1 << 20  # a search decodes whole row groups
_POSTING_ORDER = ("bucket", "term", "document")
# Only these columns are read, since a kept column may have a type that Spark cannot read.
_SEGMENTED_COLUMNS = pa.schema({"id": pa.string(), "title": pa.string(), "tokens": pa.list_(pa.string())})
_LABELS = pa.schema(
    {"document": pa.int64(), "id": pa.string(), "title": pa.string(), "length": pa.int32(), "part": pa.int64()}
)
_TITLE_FROM_TOKENS = 20  # a document with no title shows this many of its first tokens


def build_index(engine: Engine, source: str, output: str, *, overwrite: bool = False) -> Manifest:
    files = engine.files
    sources = open_segmented(files, source, {"id", "tokens"})
    folder, segmented = _newest(sources)
    totals = {name: sum(each.manifest[name] for each in sources) for name in ("documents", "tokens")}
    statistics = _open_statistics(files, folder, segmented)
    parts = [part for each in sources for part in each.parts]
    buckets = max(engine.cores, math.ceil(totals["tokens"] / _TOKENS_PER_BUCKET))
    inputs = [source, folder, statistics.path] if statistics else [source, folder]
    with publishing(files, output, INDEX, overwrite, inputs) as draft:
        stored = _copy_segmenter(files, statistics, segmented["segmenter"], draft.folder)
        # Compiling checks that the copies work, and fills the cache for the first search.
        _, fold = compile_for_queries(draft.folder, stored, files)
        rows = engine.read(parts, _SEGMENTED_COLUMNS, "document")

        is_unwrapped = any(each.is_unwrapped for each in sources)

        def invert(batches: Batches) -> Batches:
            batches = filter(len, batches)
            return map(Inverter(fold, buckets), map(with_unwrapped_words, batches) if is_unwrapped else batches)

        with engine.progress("Indexing"):
            postings = rows.map(invert, POSTING_SCHEMA).shuffled(buckets, "bucket", draft.scratch, _POSTING_ORDER)
            postings.write(None, Layout(POSTING_SCHEMA, "bucket", _ROW_GROUP_BYTES), f"{draft.folder}/{POSTINGS}")
            labels = rows.map(lambda batches: map(_labels, batches), _LABELS)
            labels = labels.shuffled(min(buckets, len(parts)), "part", draft.scratch, ["document"])
            layout = Layout(_LABELS.remove(_LABELS.get_field_index("part")), None, _ROW_GROUP_BYTES)
            labels.write(None, layout, f"{draft.folder}/{DOCUMENTS}")
        origin = {"path": folder, "id": segmented["id"]}
        draft.manifest = new_manifest(KIND, FORMAT_VERSION, **totals, buckets=buckets, input=origin, segmenter=stored)
    return draft.manifest


def _newest(sources: list[Segmented]) -> Segmented:
    """The partition by whose statistics and settings the queries are cut."""
    newest = max(sources, key=lambda each: (each.manifest["created"], each.folder))

    def how(each: Segmented) -> tuple[object, object]:
        return each.manifest["segmenter"] | {"unwrap": each.is_unwrapped}, (each.manifest["statistics"] or {}).get("id")

    if others := sum(how(each) != how(newest) for each in sources):
        log.warning(
            f"Queries are cut as {plain_path(newest.folder)} was. {others:,} of {len(sources):,} partitions had other "
            "statistics or settings, so a few of their words may not be found."
        )
    return newest


def _open_statistics(files: FileSystem, folder: str, segmented: Manifest) -> Statistics | None:
    """The statistics that the documents were cut with.

    They are looked for at their recorded path, in the parent folder (a refreshed version), and inside (`--learn`).
    """
    used = segmented["statistics"]
    if not used:
        return None
    parent = folder.rpartition("/")[0]
    for path in (used["path"], parent, f"{folder}/{LEARNED}", f"{parent}/{LEARNED}/{segmented.get('run')}"):
        if files.exists(f"{path}/{statistics_layout.MANIFEST}"):
            found = Statistics(path, files)
            if found.manifest["id"] == used["id"]:
                return found
    raise InputError(
        f"the statistics that {plain_path(folder)} was cut with are no longer at {plain_path(used['path'])}, "
        "and queries must be cut alike: put them back, or segment again"
    )


def _labels(rows: pa.RecordBatch) -> pa.RecordBatch:
    """The id, title and length of each document, keyed by its Parquet part and row, since ids need not be unique."""
    tokens = rows["tokens"]
    has_title = pc.greater(pc.binary_length(rows["title"]), 0).fill_null(False)
    titles = pc.if_else(has_title, rows["title"], pc.binary_join(pc.list_slice(tokens, 0, _TITLE_FROM_TOKENS), ""))
    parts = pc.shift_right(rows["document"], 32)
    return pa.record_batch([rows["document"], rows["id"], titles, tokens.value_lengths(), parts], schema=_LABELS)


def _copy_segmenter(
    files: FileSystem, statistics: Statistics | None, used: dict[str, Any], folder: str
) -> dict[str, Any]:
    """Copy into the index all that cutting a query needs, and describe it."""
    paths = used["paths"]
    # A copy keeps these suffixes, since they affect how a word list and its header are read.
    suffixes = {name: path[-4:] if path.lower().endswith((".csv", ".tsv")) else "" for name, path in paths.items()}
    copies = {name: f"{RECIPE_FILES}/{name}{suffixes[name]}" for name in paths}
    for name, path in paths.items():
        content = files.read(path)
        if hashlib.sha256(content).hexdigest() != used["sha256"][name]:
            raise InputError(f"{plain_path(path)} has changed since the documents were cut with it: segment again")
        files.write(f"{folder}/{copies[name]}", content)
    if used["method"] == "fitted" and "model" not in copies:  # a later release may ship other coefficients
        copies["model"] = f"{RECIPE_FILES}/model"
        files.write(f"{folder}/{copies['model']}", SHIPPED.read_bytes())
    if statistics:
        _copy_statistics(files, statistics, stored_recipe(used, paths), folder)
    described = {name: value for name, value in used.items() if name not in ("paths", "sha256")}
    return described | {"files": copies, "has_statistics": bool(statistics)}


def _copy_statistics(files: FileSystem, statistics: Statistics, recipe: Recipe, folder: str) -> None:
    """Copy only the n-gram orders that the method reads, and the word counts if it reads those."""
    with_words = recipe.method == "adaptive" and has_words(statistics, recipe.settings["weights"])
    if recipe.join_names:
        orders = statistics.max_n
    elif recipe.method == "adaptive":
        orders = min(LONGEST_WORD if with_words else ORDERS, statistics.max_n)
    else:
        orders = Table.from_arrays(compile_method(statistics, recipe, files).arrays).max_n
    manifest = statistics.manifest_up_to(orders, with_words)
    for part in manifest["files"]:
        files.copy(f"{statistics.path}/{part}", f"{folder}/{STATISTICS}/{part}")
    files.write(f"{folder}/{STATISTICS}/{statistics_layout.MANIFEST}", encode_manifest(manifest))
