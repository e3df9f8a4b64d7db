"""The build_stats job."""

from collections.abc import Sequence

from cijie.corpus.options import ReadOptions
from cijie.pipelines.engine import Engine
from cijie.pipelines.ngrams import bucket_count, check_corpus, finish, packer, write_ngrams
from cijie.pipelines.reading.documents import Documents, read_documents
from cijie.pipelines.reading.plan import plan_corpus
from cijie.publishing.outputs import publishing
from cijie.publishing.statistics import STATISTICS
from cijie.stats.counting.stages import SHUFFLE_SCHEMA
from cijie.stats.counting.writing import check_totals
from cijie.stats.settings import CountSettings
from cijie.storage.manifest import Manifest


def build_stats(
    engine: Engine,
    inputs: Sequence[str],
    output: str,
    options: ReadOptions,
    settings: CountSettings,
    *,
    overwrite: bool = False,
    buckets: int | None = None,
) -> Manifest:
    corpus = plan_corpus(engine, inputs, options)
    with publishing(engine.files, output, STATISTICS, overwrite, corpus.paths) as draft:
        documents = read_documents(engine, corpus, draft)
        draft.manifest = write_statistics(engine, documents, draft.folder, settings, buckets)
    return draft.manifest


def write_statistics(
    engine: Engine,
    documents: Documents,
    folder: str,
    settings: CountSettings,
    buckets: int | None = None,
    warn_if_small: bool = True,
) -> Manifest:
    """Count into a folder, and return the manifest that is still to be written."""
    buckets = buckets or bucket_count(engine.cores, documents.corpus.estimated_bytes)
    records = documents.map(packer(settings, buckets, engine.task_number), SHUFFLE_SCHEMA)
    with engine.progress(f"Counting words and 1- to {settings.max_n}-grams"):
        totals = write_ngrams(records.shuffled(buckets, "bucket", documents.scratch), settings, folder)
    (check_corpus if warn_if_small else check_totals)(totals, documents.corpus.name)
    manifest = finish(engine.files, folder, totals, settings, buckets)
    return manifest | documents.description(totals.documents, manifest["stages"])
