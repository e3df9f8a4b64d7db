"""The segment job."""

import operator
from collections import Counter
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from cijie.corpus.options import ReadOptions
from cijie.errors import InputError
from cijie.methods.compiler import compile_method
from cijie.methods.recipe import Recipe, resolve
from cijie.pipelines.counting import write_statistics
from cijie.pipelines.engine import Batches, Engine
from cijie.pipelines.reading.documents import Documents, read_documents
from cijie.pipelines.reading.plan import plan_corpus
from cijie.publishing.outputs import publishing, seal
from cijie.publishing.segmented import FORMAT_VERSION, LEARNED, SEGMENTED, with_kept
from cijie.publishing.statistics import STATISTICS
from cijie.segmenter import Segmenter, columns_of
from cijie.stats.settings import CountSettings
from cijie.stats.store import Statistics, open_statistics
from cijie.storage.manifest import Manifest, new_manifest
from cijie.tagging.tags import TAGGER_VERSION


def segment_corpus(
    engine: Engine,
    inputs: Sequence[str],
    stats: str | None,
    output: str,
    options: ReadOptions,
    recipe: Recipe,
    schema: pa.Schema,
    *,
    overwrite: bool = False,
    learn: CountSettings | None = None,
    buckets: int | None = None,
) -> Manifest:
    """With `learn`, statistics are first counted from the input, and are saved in the output."""
    files = engine.files
    statistics = open_statistics(stats, files)
    if learn:
        resolve(recipe, files)  # report a missing file before the counting, not after it
    corpus = plan_corpus(engine, inputs, options)
    with publishing(files, output, SEGMENTED, overwrite, [*corpus.paths, *filter(None, [stats])]) as draft:
        documents = read_documents(engine, corpus, draft)
        if learn:
            folder = f"{draft.folder}/{LEARNED}"
            seal(files, folder, STATISTICS, write_statistics(engine, documents, folder, learn, buckets))
            statistics = Statistics(folder, files)
        draft.manifest = write_segmented(engine, documents, statistics, recipe, schema, draft.folder)
        if learn:
            draft.manifest["statistics"]["path"] = f"{files.qualify(output)}/{LEARNED}"
    return draft.manifest


def write_segmented(
    engine: Engine,
    documents: Documents,
    statistics: Statistics | None,
    recipe: Recipe,
    schema: pa.Schema,
    folder: str,
) -> Manifest:
    """Segment into a folder, and return the manifest that is still to be written."""
    with engine.progress("Compiling the tables"):
        compiled = compile_method(statistics, recipe, engine.files)
    reported = engine.sum(Counter[str](), operator.add)
    own = schema.names
    schema = with_kept(schema, documents.kept)

    def add_tokens(batches: Batches) -> Batches:
        for batch in batches:
            columns = dict(zip(batch.schema.names, batch.columns, strict=True))
            added = columns_of(segmenter(), batch["text"], own)
            columns |= zip((field.name for field in added.type), added.flatten(), strict=True)
            characters = pc.sum(pc.utf8_length(batch["text"]), min_count=0).as_py()
            reported.add(Counter(documents=len(batch), characters=characters, tokens=len(columns["tokens"].values)))
            yield pa.record_batch([columns[name] for name in schema.names], schema=schema)

    with engine.shared(Segmenter(compiled)) as segmenter, engine.progress("Segmenting"):
        documents.write(add_tokens, schema, folder)
    if not reported.value["documents"]:
        raise InputError(f"the corpus is empty: {documents.corpus.name} holds no documents")
    files = engine.files
    used = resolve(recipe, files).description()
    used["paths"] = {name: files.qualify(path) for name, path in used["paths"].items()}
    return new_manifest(
        SEGMENTED.kind,
        FORMAT_VERSION,
        **{name: reported.value[name] for name in ("documents", "characters", "tokens")},
        columns=schema.names,
        statistics=statistics and statistics.reference() | {"path": files.qualify(statistics.path)},
        segmenter=used,
        **({"tagger": TAGGER_VERSION} if "tags" in own else {}),
        **documents.description(reported.value["documents"], compiled.counts()),
    )
