"""The step that cuts a job's documents, whatever they are then written to."""

import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from cijie.analysis.word_counts import Label
from cijie.corpus.kept import conformed, encode_schema
from cijie.corpus.options import ReadOptions
from cijie.errors import InputError
from cijie.library.loading import compile_segmenter
from cijie.methods.recipe import Recipe, resolve
from cijie.pipelines.counting import write_statistics
from cijie.pipelines.engine import Batches, Engine, Transform
from cijie.pipelines.ngrams import for_recipe
from cijie.pipelines.reading.documents import Documents
from cijie.publishing.outputs import seal
from cijie.publishing.segmented import FORMAT_VERSION, SEGMENTED
from cijie.publishing.statistics import STATISTICS
from cijie.segmenter import Segmenter, columns_of
from cijie.stats.settings import CountSettings
from cijie.stats.store import Statistics, open_statistics
from cijie.storage.manifest import Manifest, new_manifest
from cijie.tagging.tagger import tagger_version

TOTALS = ("documents", "characters", "tokens")


@dataclass(frozen=True)
class CutRequest:
    """What to read, and how to cut it."""

    inputs: Sequence[str]
    options: ReadOptions
    recipe: Recipe
    stats: str | None = None
    learn: CountSettings | None = None  # to count the input first, in place of `stats`
    buckets: int | None = None

    def given_statistics(self, engine: Engine) -> Statistics | None:
        """Call it first, so that a missing file is reported before any reading."""
        resolve(self.recipe, engine.files)
        return open_statistics(self.stats, engine.files)

    def learned_statistics(self, engine: Engine, documents: Documents, folder: str) -> Statistics | None:
        if not self.learn:
            return None
        settings = for_recipe(self.learn, resolve(self.recipe, engine.files))
        seal(engine.files, folder, STATISTICS, write_statistics(engine, documents, folder, settings, self.buckets))
        return Statistics(folder, engine.files)


def model_versions(recipe: Recipe, columns: Sequence[str], tagger: int | None) -> Manifest:
    """What decides the tags, the names and the keywords, besides the tokens."""
    versions: Manifest = {"tagger": tagger} if "tags" in columns else {}
    if recipe.join_names or "names" in columns or "keywords" in columns:
        from cijie.analysis.phrases.model import PHRASES_VERSION
        from cijie.tagging.names.model import NAMES_VERSION

        versions["names"] = NAMES_VERSION
        versions |= {"phrases": PHRASES_VERSION, "keywords": recipe.keywords} if "keywords" in columns else {}
    return versions


class Cutting:
    """`added` names the output's own columns, such as id, tokens and tags, as against those that are kept."""

    def __init__(
        self, engine: Engine, documents: Documents, statistics: Statistics | None, recipe: Recipe, added: Sequence[str]
    ) -> None:
        self._engine, self._documents, self._statistics, self._added = engine, documents, statistics, added
        with engine.progress("Compiling the tables"):
            self._compiled = compile_segmenter(statistics, recipe, engine.files, added)
        self._recipe = recipe
        self._used = resolve(recipe, engine.files, statistics).description()
        self._used["paths"] = {name: engine.files.qualify(path) for name, path in self._used["paths"].items()}
        self._totals = engine.sum(Counter[tuple[Label, str]](), operator.add)

    @contextmanager
    def transform(self, schema: pa.Schema, group_column: str | None = None) -> Iterator[Transform]:
        """From documents to rows of the schema. With a group column, each batch must hold one value of it."""
        # A task must not be sent the whole object.
        totals, added, top = self._totals, self._added, self._recipe.keywords

        def add_tokens(batches: Batches) -> Batches:
            for batch in batches:
                columns = dict(zip(batch.schema.names, batch.columns, strict=True))
                columns |= columns_of(segmenter(), batch["text"], added, top)
                label = batch[group_column][0].as_py() if group_column else None
                characters = pc.sum(pc.utf8_length(batch["text"]), min_count=0).as_py()
                counts = len(batch), characters, len(columns["tokens"].values)
                totals.add(Counter({(label, name): count for name, count in zip(TOTALS, counts, strict=True)}))
                arrays = [conformed(columns.get(field.name, pa.nulls(len(batch))), field) for field in schema]
                yield pa.record_batch(arrays, schema=schema)

        with self._engine.shared(Segmenter(self._compiled)) as segmenter:
            yield add_tokens

    def totals_by_group(self) -> dict[Label, dict[str, int]]:
        totals = self._totals.value
        return {label: {name: totals[label, name] for name in TOTALS} for label, _ in totals}

    def manifest(self, schema: pa.Schema) -> Manifest:
        """Of all that was cut. An empty corpus is refused."""
        groups, statistics = self.totals_by_group().values(), self._statistics
        totals = {name: sum(own[name] for own in groups) for name in TOTALS}
        if not totals["documents"]:
            raise InputError(f"the corpus is empty: {self._documents.corpus.name} holds no documents")
        return new_manifest(
            SEGMENTED.kind,
            FORMAT_VERSION,
            **totals,
            columns=schema.names,
            kept=[name for name in schema.names if name not in self._added],
            schema=encode_schema(list(schema)),
            statistics=statistics and statistics.reference() | {"path": self._engine.files.qualify(statistics.path)},
            segmenter=self._used,
            **model_versions(self._recipe, self._added, tagger_version(self._compiled)),
            **self._documents.description(totals["documents"], self._compiled.counts()),
        )
