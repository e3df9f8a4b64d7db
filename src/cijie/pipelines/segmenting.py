"""The segment job, into a folder or into a table."""

import pyarrow as pa

from cijie.analysis.word_counts import Label
from cijie.corpus.columns import output_name
from cijie.errors import InputError
from cijie.methods.recipe import Recipe
from cijie.pipelines.cutting import CutRequest, Cutting
from cijie.pipelines.engine import Batches, Engine, Layout
from cijie.pipelines.groups import MOST_GROUPS, check_group_count, labels_in
from cijie.pipelines.reading.documents import Documents, read_documents
from cijie.pipelines.reading.plan import plan_corpus
from cijie.pipelines.reading.remote import RemoteEngine
from cijie.publishing.outputs import publishing, temporary_draft
from cijie.publishing.segmented import LEARNED, SEGMENTED, with_kept
from cijie.stats.store import Statistics
from cijie.storage.manifest import Manifest


def segment_to_folder(engine: Engine, request: CutRequest, schema: pa.Schema, output: str, overwrite: bool) -> Manifest:
    """Statistics that are learned from the input are saved in the output."""
    files, statistics = engine.files, request.given_statistics(engine)
    corpus = plan_corpus(engine, request.inputs, request.options)
    with publishing(files, output, SEGMENTED, overwrite, [*corpus.paths, *filter(None, [request.stats])]) as draft:
        documents = read_documents(engine, corpus, draft, is_staged=bool(request.learn and corpus.table))
        statistics = statistics or request.learned_statistics(engine, documents, f"{draft.folder}/{LEARNED}")
        draft.manifest = write_segmented(engine, documents, statistics, request.recipe, schema, draft.folder)
        if request.learn:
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
    cutting = Cutting(engine, documents, statistics, recipe, schema.names)
    schema = with_kept(schema, documents.kept)
    with cutting.transform(schema) as add_tokens, engine.progress("Segmenting"):
        documents.write(add_tokens, Layout(schema), folder)
    return cutting.manifest(schema)


def segment_to_table(
    engine: Engine, request: CutRequest, schema: pa.Schema, name: str, overwrite: bool, scratch: str | None
) -> tuple[Manifest, str]:
    """Returns a manifest, for the summary, and the folder in which any bad records stay."""
    assert isinstance(engine, RemoteEngine)
    column = request.options.group_column and output_name(request.options.group_column)
    statistics, table = request.given_statistics(engine), engine.output_table(name, column, overwrite)
    corpus = plan_corpus(engine, request.inputs, request.options)
    table.check_input(corpus.table, corpus.paths)
    with temporary_draft(engine.files, scratch or engine.temporary_folder()) as draft:
        # Files are read in full first, which gives their columns' types and finds a bad one before any write.
        documents = read_documents(engine, corpus, draft, is_staged=bool(request.learn or not corpus.table))
        if not (corpus.table or documents.findings().documents):
            raise InputError(f"the corpus is empty: {corpus.name} holds no documents")
        written = with_kept(schema, documents.kept)
        table.check_columns(written)
        if column:
            table.check_partitions(values := _partition_values(documents, column))
        statistics = statistics or request.learned_statistics(engine, documents, f"{draft.scratch}/{LEARNED}")
        cutting = Cutting(engine, documents, statistics, request.recipe, schema.names)
        with cutting.transform(written) as add_tokens, engine.progress("Segmenting"):
            table.write(documents.rows, documents.after_parsing(add_tokens), written, draft.scratch)
    return cutting.manifest(written) | ({"partitions": len(values)} if column else {}), draft.folder


def _partition_values(documents: Documents, column: str) -> set[Label]:
    def values_in(batches: Batches) -> set[Label]:
        found = set[Label]()
        for batch in batches:
            found.update(labels_in(batch, column))
            check_group_count(len(found), column)
        return found

    table = documents.corpus.table
    known = table.distinct(column, MOST_GROUPS + 1) if table else None
    values = set(known) if known is not None else set[Label]().union(*documents.collect(values_in))
    check_group_count(len(values), column)
    return values
