"""The segment job with --partition-by, into a folder: all the input's partitions, or with --update the changed ones."""

import logging
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import pyarrow as pa

from cijie.analysis.word_counts import Label
from cijie.corpus.columns import output_name
from cijie.corpus.kept import can_hold, decode_schema, encode_schema
from cijie.errors import InputError
from cijie.files.column_names import places_of
from cijie.pipelines.cutting import CutRequest, Cutting
from cijie.pipelines.engine import Batches, Engine, Layout
from cijie.pipelines.groups import by_group, check_group_count, labelled
from cijie.pipelines.reading.documents import Documents, read_documents
from cijie.pipelines.reading.inputs import ListedFile
from cijie.pipelines.reading.listing import Listing, list_files
from cijie.pipelines.reading.plan import plan_files, plan_table
from cijie.publishing.outputs import first_within, is_whole
from cijie.publishing.partitions import Partitions, partitioned_output
from cijie.publishing.segmented import LEARNED, with_kept
from cijie.storage.filesystem import FileStatus
from cijie.storage.hive_folders import partition_folder, partition_values
from cijie.storage.manifest import Manifest
from cijie.storage.paths import plain_path

log = logging.getLogger(__name__)
_LONGEST_NAME_BYTES = 248  # a file system allows 255, and the hidden folder beside a partition adds 7


def segment_to_partitions(
    engine: Engine, request: CutRequest, schema: pa.Schema, output: str, overwrite: bool, update: bool
) -> Manifest:
    """Returns a manifest of the whole run, with `partitions`. If there was nothing to do, it has no more than that."""
    files, given = engine.files, request.options.group_column or ""
    column, statistics = output_name(given), request.given_statistics(engine)
    if column in schema.names:
        raise InputError(f"this job writes a column {column}, so the input's own cannot divide it: rename that")
    corpus = plan_table(engine, request.inputs, request.options)
    # The output may lie in an input folder, and is no part of the corpus. The reverse is refused below.
    own = None if first_within(files, output, request.inputs) else files.qualify(output)
    listing = Listing([], ()) if corpus else list_files(engine, request.inputs, skipping=own)
    by_folder = _by_folder(listing.files, given, update)
    if update and corpus:
        raise InputError("--update compares files. For a table, choose the day with --where, and pass --overwrite")
    inputs = corpus.paths if corpus else [file.path for file in listing.files]
    with partitioned_output(
        files, output, column, [*inputs, *request.inputs, *filter(None, [request.stats])]
    ) as target:
        nothing_written = {"partitions": {"written": [], "kept": len(target.existing)}}
        if update:
            by_folder = {name: each for name, each in by_folder.items() if not _is_current(engine, target, name, each)}
            listing = listing._replace(files=sorted(file for each in by_folder.values() for file in each))
            if not by_folder:
                return nothing_written
        check_group_count(len(by_folder), column)
        target.check_replaceable(by_folder, overwrite or update)
        corpus = corpus or plan_files(engine, request.inputs, listing, request.options)
        documents = read_documents(engine, corpus, target.draft, is_staged=bool(request.learn and corpus.table))
        kept = pa.schema([field for field in documents.kept if field.name != column])
        held = [encode_schema(list(kept))] if corpus.table or not kept else documents.findings().kept
        written, others = _schema_beside(
            target, with_kept(schema, kept), held, request, by_folder if update else None, overwrite
        )
        statistics = statistics or request.learned_statistics(engine, documents, f"{target.draft.folder}/{LEARNED}")
        cutting = Cutting(engine, documents, statistics, request.recipe, schema.names)
        with engine.progress("Segmenting"):
            _write(cutting, documents, written, column, target, () if overwrite or update else target.existing)
        documents.check_group_column()
        if update and target.existing and not cutting.totals_by_group():
            _warn_of_empty(by_folder.keys() & target.existing.keys())
            return nothing_written
        run = cutting.manifest(written) | {"run": uuid.uuid4().hex[:12]}
        if request.learn:
            run["statistics"]["path"] = f"{target.folder}/{LEARNED}/{run['run']}"
        manifests = _manifests(run, cutting, column, by_folder)
        if stale := others - manifests.keys():
            raise _other_columns(target, min(stale), written)
        _warn_of_empty(by_folder.keys() & target.existing.keys() - manifests.keys())
        target.publish(run["run"], manifests, overwrite or update)
    return run | {"partitions": {"written": list(manifests), "kept": len(target.existing.keys() - manifests.keys())}}


def _warn_of_empty(names: Iterable[str]) -> None:
    for name in sorted(names):
        log.warning("The input of %s has no documents, so that partition stays as it was.", name)


def _by_folder(listed: Iterable[ListedFile], column: str, is_required: bool) -> dict[str, list[ListedFile]]:
    """The files of each partition, by its name in the output. Nothing, unless Hive's folders give every file's."""
    found = defaultdict(list)
    for file in listed:
        values = partition_values(file.path)
        if not (places := places_of(list(values), column)):
            if is_required:
                raise InputError(
                    f"--update needs input in folders such as {column}=VALUE, but {plain_path(file.path)} is in none"
                )
            return {}
        found[partition_folder(output_name(column), list(values.values())[places[0]])].append(file)
    return found


def _is_current(engine: Engine, target: Partitions, name: str, listed: list[ListedFile]) -> bool:
    """Whether a partition is undamaged, and was cut from just these files. The input's own folder may have moved."""
    manifest = target.existing.get(name)
    if not manifest or not all("path" in each for each in manifest["inputs"]):
        return False
    before = sorted(
        FileStatus(_below_partition(each["path"]), each["size"], each["modified"], False) for each in manifest["inputs"]
    )
    now = sorted(file._replace(path=_below_partition(file.path), name="") for file in listed)
    is_same = len(before) == len(now) and all(
        old.path == new.path and not new.differs_from(old) for old, new in zip(before, now, strict=True)
    )
    return is_same and is_whole(engine.files, f"{target.folder}/{name}", manifest)


def _below_partition(path: str) -> str:
    """dt=1/hour=2/a.txt for file:/data/dt=1/hour=2/a.txt."""
    return "/".join(path.split("/")[-1 - len(partition_values(path)) :])


def _schema_beside(
    target: Partitions,
    schema: pa.Schema,
    held: Collection[str],
    request: CutRequest,
    replaced: Collection[str] | None,
    overwrite: bool,
) -> tuple[pa.Schema, set[str]]:
    """The schema to write, and the partitions that have another, which this run must then replace.

    Readers take one file's schema for all. So a day gets the types of the days before it, if those hold its values
    (`held` are its files' schemas), even if it lacks one of `all` the columns.
    """
    existing = {name: manifest for name, manifest in target.existing.items() if manifest}
    if not existing:
        return schema, set()
    manifest = max(existing.values(), key=lambda each: each["created"])
    stored = decode_schema(manifest["schema"])
    lacking = set(stored.names) - set(schema.names)
    is_asked_alike = manifest["reading"]["keep_columns"] == list(request.options.keep_columns)
    fits = set(schema.names) <= set(stored.names) and all(can_hold(field, held) for field in stored)
    if fits and (not lacking or (is_asked_alike and lacking <= set(manifest["kept"]))):
        return stored, set()
    if stale := existing.keys() - (existing if overwrite and replaced is None else replaced or ()):
        raise _other_columns(target, min(stale), schema)
    return schema, set(existing)


def _other_columns(target: Partitions, name: str, schema: pa.Schema) -> InputError:
    stored = decode_schema((target.existing[name] or {})["schema"])
    if set(stored.names) == set(schema.names):
        changed = [field.name for field in schema if stored.field(field.name).type != field.type]
        own, new = ([f"{column} ({each.field(column).type})" for column in changed] for each in (stored, schema))
    else:
        own, new = stored.names, schema.names
    return InputError(
        f"{plain_path(target.folder)}/{name} has the columns {', '.join(own)}, but this run writes {', '.join(new)}: "
        "ask for the same columns, or cut every partition again with --overwrite and no --update"
    )


def _write(
    cutting: Cutting, documents: Documents, schema: pa.Schema, column: str, target: Partitions, taken: Collection[str]
) -> None:
    """A task stops at the first row of a partition that is `taken`, so a refusal does not wait for all the cutting."""
    folder, taken = plain_path(target.folder), frozenset(taken)

    def checked(batches: Batches) -> Iterator[tuple[Label, pa.RecordBatch]]:
        for label, batch in by_group(batches, column):
            name = partition_folder(column, label)
            if name in taken:
                raise InputError(f"{folder}/{name} already exists: pass --overwrite to replace it")
            if len(name.encode()) > _LONGEST_NAME_BYTES:
                raise InputError(
                    f"the column {column!r} has a value that is too long for a folder's name: {name[:60]}..."
                )
            yield label, batch

    schema = schema.append(pa.field(column, pa.string()))
    with cutting.transform(schema, column) as add_tokens:
        documents.write(
            lambda batches: add_tokens(labelled(checked(batches), column)), Layout(schema, column), target.draft.folder
        )


def _manifests(run: Manifest, cutting: Cutting, column: str, by_folder: Mapping[str, Any]) -> dict[str, Manifest]:
    """Each partition's is the run's, with its own totals and, where folders tell them apart, its own inputs."""
    totals, manifests = cutting.totals_by_group(), {}
    check_group_count(len(totals), column)
    inputs = {each.get("path"): each for each in run["inputs"]}
    for label, own in sorted(totals.items(), key=lambda each: each[0] or ""):
        name = partition_folder(column, label)
        manifests[name] = run | own | {"id": uuid.uuid4().hex, "partition": {column: label}}
        if name in by_folder:
            manifests[name]["inputs"] = [inputs[file.path] for file in by_folder[name]]
    return manifests
