"""A corpus as documents that a job can transform. A task that runs again gets the same ones, in the same order."""

import operator
import posixpath
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pyarrow as pa

from cijie.corpus.documents import DOCUMENT_SCHEMA
from cijie.corpus.findings import Findings
from cijie.corpus.kept import common_schema, conformed
from cijie.corpus.records import joined
from cijie.errors import JobError
from cijie.pipelines.engine import Batches, Engine, Layout, Rows, Transform, Value
from cijie.pipelines.reading.duplicates import by_digest, distinct
from cijie.pipelines.reading.parsing import OpenInput, Parser, SplitId
from cijie.pipelines.reading.plan import Corpus, check_kept_columns
from cijie.pipelines.reading.remote import RemoteEngine
from cijie.pipelines.reading.serialized import SERIALIZED_SCHEMA, deserialize, shuffle_serialized
from cijie.pipelines.reading.splits import open_local
from cijie.pipelines.reading.staging import BAD, BAD_SCHEMA, GOOD, documents_of, spread, stage, staged_folder
from cijie.publishing.outputs import BAD_RECORDS, Draft
from cijie.storage.paths import is_remote, literal

SMALLEST_SPREAD_BYTES = 4 << 20  # less text than this is not worth a shuffle
_SPREAD_BYTES = 128 << 20  # about the most text for each task after a shuffle
_MOST_SUB_BATCHES = 16  # into which a batch is divided, to spread it over tasks
_TEMPLATES_NAMED = 20  # the manifest lists this many of the wiki templates that were dropped most often
_NO_COLUMNS = pa.schema([])


@dataclass(frozen=True)
class Documents:
    corpus: Corpus
    rows: Rows
    parse: Transform  # from those rows to documents, in the same Python call as the job's own work
    scratch: str  # a folder for temporary files
    findings: Callable[[], Findings]  # complete once the documents have been read
    kept: pa.Schema = _NO_COLUMNS

    def map(self, transform: Transform, schema: pa.Schema) -> Rows:
        """Apply a transform, once for each task, to batches of DOCUMENT_SCHEMA and the kept columns."""
        return self.rows.map(self.after_parsing(transform), schema)

    def write(self, transform: Transform, layout: Layout, folder: str) -> None:
        self.rows.write(self.after_parsing(transform), layout, folder)

    def collect(self, function: Callable[[Batches], Value]) -> list[Value]:
        parsed = self.after_parsing(iter)
        return self.rows.collect(lambda batches: function(parsed(batches)))

    def check_group_column(self) -> None:
        """Call it once the documents have been read: only then is it known that no record had the column."""
        findings = self.findings()
        if self.corpus.options.group_column and findings.documents:
            check_kept_columns(self.corpus, [*common_schema(findings.kept).names, *findings.left_out])

    def after_parsing(self, transform: Transform) -> Transform:
        parse = self.parse  # the closure must not hold the rows
        return lambda batches: transform(joined(parse(batches)))

    def description(self, documents: int, stages: Mapping[str, int]) -> dict[str, Any]:
        """The manifest's fields about reading, given how many documents the job saw."""
        inputs: list[dict[str, Any]] = [
            {"path": listed.path, "size": listed.size, "modified": listed.modified}
            | {"format": kind.format, "encoding": kind.encoding}
            for listed, kind in self.corpus.files
        ]
        if self.corpus.table:
            inputs = [{"table": self.corpus.table.name, "where": self.corpus.options.where}]
        findings = self.findings()
        duplicates = findings.documents - documents if self.corpus.options.dedupe else 0
        dropped = {"bad_records": findings.bad_records, "duplicates": duplicates}
        templates = sorted(findings.templates.items(), key=lambda each: (-each[1], each[0]))
        left_out = {
            "files": [*self.corpus.passed_over, *findings.passed_over],
            "empty": list(findings.empty),
            "columns": list(findings.left_out),
            "templates": dict(templates[:_TEMPLATES_NAMED]),
            "text_columns": list(findings.text_columns),
            "warnings": list(findings.warnings),
        }
        options = asdict(self.corpus.options)
        return {"inputs": inputs, "reading": options, "left_out": left_out, "stages": dropped | dict(stages)}


def open_files(engine: Engine, corpus: Corpus) -> tuple[OpenInput, Parser]:
    local = [each for each in corpus.files if not is_remote(each.listed.path)]
    remote = [each for each in corpus.files if is_remote(each.listed.path)]
    opened = corpus.table.open() if corpus.table else open_local(engine, local, corpus.options)
    if remote:
        assert isinstance(engine, RemoteEngine)
        opened = engine.with_remote(opened, remote)
    return opened, Parser(opened.splits, corpus.options, engine.sum(dict[SplitId, Findings](), operator.or_))


def read_documents(engine: Engine, corpus: Corpus, draft: Draft, is_staged: bool = False) -> Documents:
    """With `is_staged`, all are read at once and saved in the draft's scratch folder, so that no later pass differs."""
    options = corpus.options
    (rows, _, sequential_bytes), parser = open_files(engine, corpus)

    def findings() -> Findings:
        _check_remote_files(engine, corpus)
        return Findings.of_files(parser.findings(corpus.sources))

    # Only all the files together tell the type of a kept column. The groups' column is used as text, and needs none.
    has_unknown_types = not corpus.table and set(options.keep_columns) - {options.group_column}
    if is_staged or has_unknown_types or options.dedupe or options.on_bad_record == "skip":
        folder, files = f"{draft.scratch}/records", engine.files
        with engine.progress("Reading"):
            stage(rows, parser, folder)
        folders = (staged_folder(folder, kind) for kind in (GOOD, BAD))
        good, bad = ([each.path for each in files.glob(f"{literal(own)}/part-*")] for own in folders)
        return staged_documents(engine, corpus, good, bad, findings(), draft)
    if corpus.table:
        kept = corpus.table.kept

        def parse(batches: Batches) -> Batches:
            return (_with_columns(documents_of(each), kept) for _, each in parser(batches))

        return Documents(corpus, rows, parse, draft.scratch, findings, kept)
    if sequential_bytes <= max(SMALLEST_SPREAD_BYTES, 1.3 * corpus.estimated_bytes / engine.cores):
        return Documents(
            corpus, rows, lambda batches: (documents_of(each) for _, each in parser(batches)), draft.scratch, findings
        )
    # One task must read so much of the corpus that the other cores would stand idle, so its documents are spread.
    tasks = _tasks(engine, corpus)
    serialized = shuffle_serialized(spread(rows, parser, min(tasks, _MOST_SUB_BATCHES)), tasks, draft.scratch)
    return Documents(
        corpus, serialized, lambda batches: (each for *_, each in deserialize(batches)), draft.scratch, findings
    )


def _check_remote_files(engine: Engine, corpus: Corpus) -> None:
    """Spark reads a file as it is then, so each folder is listed again. A task checks a local file itself."""
    remote = [file.listed for file in corpus.files if is_remote(file.listed.path)]
    folders = {posixpath.dirname(file.path) for file in remote}
    now = {entry.path: entry for folder in folders for entry in engine.files.children(folder)}
    for file in remote:
        file.check_unchanged(now.get(file.path))


def staged_documents(
    engine: Engine, corpus: Corpus, good: Sequence[str], bad: Sequence[str], findings: Findings, draft: Draft
) -> Documents:
    """The documents in the Parquet parts that `stage` wrote. The bad records are saved in the draft."""
    if bad:
        engine.read(bad, BAD_SCHEMA).write(None, Layout(BAD_SCHEMA, is_json=True), f"{draft.folder}/{BAD_RECORDS}")
    kept = common_schema(findings.kept)
    tasks = _tasks(engine, corpus)
    dedupe = corpus.options.dedupe
    if findings.documents:
        check_kept_columns(corpus, [*kept.names, *findings.left_out])
    serialized = shuffle_serialized(engine.read(good, SERIALIZED_SCHEMA), tasks, draft.scratch)

    def opened(batches: Batches) -> Iterator[tuple[str, int, pa.RecordBatch]]:
        return ((origin, number, _with_columns(each, kept)) for origin, number, each in deserialize(batches))

    def parse(batches: Batches) -> Batches:
        return distinct(each for *_, each in deserialize(batches)) if dedupe else (each for *_, each in opened(batches))

    if dedupe:
        serialized = shuffle_serialized(
            serialized.map(lambda rows: by_digest(opened(rows), tasks), SERIALIZED_SCHEMA), tasks, draft.scratch
        )
    return Documents(corpus, serialized, parse, draft.scratch, lambda: findings, kept)


def _with_columns(documents: pa.RecordBatch, kept: pa.Schema) -> pa.RecordBatch:
    """The batch with every kept column, cast to its common type. A column that the batch lacks is null."""
    own = dict(zip(documents.schema.names, documents.columns, strict=True))
    if lost := own.keys() - {*DOCUMENT_SCHEMA.names, *kept.names}:
        raise JobError(f"the driver was never told of the column {min(lost)!r}: run the job again")
    schema = pa.schema([*DOCUMENT_SCHEMA, *kept])
    return pa.record_batch(
        [conformed(own.get(each.name, pa.nulls(len(documents))), each) for each in schema], schema=schema
    )


def _tasks(engine: Engine, corpus: Corpus) -> int:
    return engine.cores * (1 + corpus.estimated_bytes // _SPREAD_BYTES // engine.cores)
