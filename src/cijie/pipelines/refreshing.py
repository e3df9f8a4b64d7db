"""The refresh job: a new version under a root, whenever the inputs or the settings have changed."""

import hashlib
import json
import logging
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pyarrow as pa

from cijie.corpus.options import ReadOptions
from cijie.errors import InputError, NoChinese
from cijie.methods.recipe import Recipe, resolve
from cijie.pipelines.additions import only_texts, read_digests, text_digests, write_digests
from cijie.pipelines.counting import write_statistics
from cijie.pipelines.cutting import model_versions
from cijie.pipelines.discovering import DISCOVERY, write_discovery
from cijie.pipelines.engine import Engine
from cijie.pipelines.ngrams import for_recipe
from cijie.pipelines.reading.document_cache import DocumentCache, entry_key
from cijie.pipelines.reading.documents import Documents, read_documents
from cijie.pipelines.reading.inputs import ListedFile
from cijie.pipelines.reading.listing import Listing, list_files
from cijie.pipelines.reading.plan import Corpus, plan_table
from cijie.pipelines.segmenting import write_segmented
from cijie.publishing.lock import Busy, Lock
from cijie.publishing.outputs import Draft, first_within, is_whole, seal
from cijie.publishing.roots import Root
from cijie.publishing.segmented import SEGMENTED, SEGMENTED_FOLDER
from cijie.publishing.statistics import STATISTICS
from cijie.stats.settings import CountSettings
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem
from cijie.storage.full_disk import writing_to
from cijie.storage.manifest import Manifest, encode_manifest, new_manifest
from cijie.storage.paths import plain_path
from cijie.version import __version__

log = logging.getLogger(__name__)

REPORT_VERSION = 1
DOCUMENTS, REPORTS, LATEST_REPORT = "documents", "reports", "report.json"
WORDS_FOLDER = "new-words"


@dataclass(frozen=True)
class Refresh:
    inputs: Sequence[str]
    root: str
    options: ReadOptions
    settings: CountSettings
    keep: int = 3
    max_shrink: float = 0.1
    force: bool = False
    buckets: int | None = None
    segment: tuple[Recipe, pa.Schema] | None = None
    discover: bool = False
    known: Sequence[str] = ()
    new_only: bool = False


def refresh(engine: Engine, request: Refresh) -> Manifest:
    """Returns the run's report, which is saved under the root however the run ends."""
    files = engine.files
    root = Root(files, files.qualify(request.root))
    if held := first_within(files, root.path, request.inputs):
        raise InputError(f"the root {request.root} holds the input {held}: choose another --root")
    lock, started = root.lock(), datetime.now(UTC)
    report = new_manifest("refresh report", REPORT_VERSION, status="failed", version=None, error=None)
    try:
        with lock:
            try:
                with engine.explaining(request.root), writing_to(request.root):
                    root.recover()
                    report["version"] = report["previous"] = root.current()
                    _refresh(engine, request, root, lock, report)
            except BaseException:
                with suppress(Exception):  # if this fails, the next run recovers
                    if lock.is_held():
                        root.recover()
                raise
    except BaseException as error:
        report |= {"status": "busy" if isinstance(error, Busy) else "failed", "error": str(error)[:2000] or repr(error)}
        with suppress(Exception):  # the first failure is the one to report
            _save(root, report, started)
        raise
    _save(root, report, started)
    return report


def _refresh(engine: Engine, request: Refresh, root: Root, lock: Lock, report: Manifest) -> None:
    files = root.files
    table = plan_table(engine, request.inputs, request.options)
    # The root may lie inside an input folder, and is no part of the corpus.
    listing = Listing([], ()) if table else list_files(engine, request.inputs, skipping=root.path)
    listed = listing.files
    fingerprint = _fingerprint(files, request, listed, table)
    previous = _open_current(root, request.force)
    document_cache = DocumentCache(engine, f"{root.path}/{DOCUMENTS}", request.options)
    report["files"] = {"total": len(listed), "read": 0, "removed": 0}
    if previous and not request.force and _is_up_to_date(files, previous, fingerprint):
        report["status"] = "unchanged"
        manifest = previous.manifest
    else:
        corpus, read = (table, 0) if table else document_cache.update(request.inputs, listing)
        before = {each["path"] for each in previous.manifest["inputs"] if "path" in each} if previous else set()
        report["files"] |= {"read": read, "removed": len(before - set(corpus.paths))}
        version = root.begin()
        folder = root.folder(version)
        draft = Draft(folder, document_cache.scratch_folder())
        if table:  # every pass must see the same rows
            documents = read_documents(engine, table, draft, is_staged=bool(request.segment or request.discover))
        else:
            documents = document_cache.documents(corpus, draft)
        settings = request.settings
        if request.segment:
            settings = for_recipe(settings, resolve(request.segment[0], files))
        manifest = write_statistics(engine, documents, folder, settings, request.buckets)
        manifest["refresh"] = {"fingerprint": fingerprint, "outputs": []}
        if previous and not request.force:
            _check_shrinkage(previous, manifest, request.max_shrink)
        seal(files, folder, STATISTICS, manifest)
        statistics, outputs = Statistics(folder, files), manifest["refresh"]["outputs"]
        if request.segment:
            segmented = write_segmented(engine, documents, statistics, *request.segment, f"{folder}/{SEGMENTED_FOLDER}")
            seal(files, f"{folder}/{SEGMENTED_FOLDER}", SEGMENTED, segmented)
            outputs.append(f"{SEGMENTED_FOLDER}/{SEGMENTED.manifest_name}")
        if request.discover:
            words = _discover(engine, request, documents, document_cache, statistics, previous)
            seal(files, f"{folder}/{WORDS_FOLDER}", DISCOVERY, words)
            outputs.append(f"{WORDS_FOLDER}/{DISCOVERY.manifest_name}")
        files.write_whole(f"{folder}/{STATISTICS.manifest_name}", encode_manifest(manifest))
        lock.check()
        root.switch(version)
        report |= {"status": "published", "version": version}
    report |= {name: manifest[name] for name in ("documents", "characters", "han_characters", "ngrams_kept")}
    report |= {"reading": manifest["reading"], "stages": manifest["stages"], "left_out": manifest["left_out"]}
    report["pruned"] = root.prune(request.keep)
    document_cache.forget_all_but(listed)


def _discover(
    engine: Engine,
    request: Refresh,
    documents: Documents,
    document_cache: DocumentCache,
    statistics: Statistics,
    previous: Statistics | None,
) -> Manifest:
    """List the words that are new or rising in the documents that were added, as against all that were there."""
    files, folder = engine.files, f"{statistics.path}/{WORDS_FOLDER}"
    write_digests(files, folder, digests := text_digests(documents))
    if previous:
        earlier = read_digests(files, f"{previous.path}/{WORDS_FOLDER}")
        if earlier is not None:
            digests = np.setdiff1d(digests, earlier, assume_unique=True)
        elif not documents.corpus.table:  # that version listed no words, so only its files tell what it had
            known = {(each.get("path"), each.get("size"), each.get("modified")) for each in previous.manifest["inputs"]}
            changed = (
                each
                for each in documents.corpus.files
                if (each.listed.path, each.listed.size, each.listed.modified) not in known
            )
            draft = Draft(documents.scratch, documents.scratch)
            digests = text_digests(
                document_cache.documents(
                    replace(documents.corpus.only(changed), options=replace(request.options, keep_columns=())), draft
                )
            )
        added, settings = f"{documents.scratch}/added", replace(request.settings, weights=statistics.words_weights)
        with suppress(NoChinese), only_texts(engine, documents, digests) as new:  # with none, the list is empty
            seal(files, added, STATISTICS, write_statistics(engine, new, added, settings, warn_if_small=False))
            judged = Statistics(added, files)
            words = write_discovery(engine, judged, folder, request.known, previous, new_only=request.new_only)
            return words | {"statistics": statistics.reference(), "added_documents": judged.documents}
    return write_discovery(engine, statistics, folder, request.known, previous, new_only=request.new_only)


def _open_current(root: Root, force: bool) -> Statistics | None:
    version = root.current()
    try:
        return Statistics(root.folder(version), root.files) if version else None
    except InputError as error:
        if not force:
            raise InputError(f"{error}. Pass --force to publish a new version all the same") from error
        return None


def _fingerprint(files: FileSystem, request: Refresh, listed: Sequence[ListedFile], corpus: Corpus | None) -> str:
    """A digest of all that decides a version's content."""
    facts: list[Any] = [[entry_key(file, request.options) for file in listed], request.options.dedupe]
    facts += [asdict(request.settings), request.discover, request.new_only]
    facts += [hashlib.sha256(files.read(path)).hexdigest() for path in request.known]
    if corpus and corpus.table:  # one whose format has no versions is never taken for unchanged
        facts += [corpus.name, corpus.table.version() or uuid.uuid4().hex, asdict(request.options), __version__]
    if request.segment:
        recipe, schema = request.segment
        facts += [
            resolve(recipe, files).description(),
            schema.names,
            *model_versions(recipe, schema.names, recipe.tagger).items(),
        ]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def _is_up_to_date(files: FileSystem, current: Statistics, fingerprint: str) -> bool:
    made = current.manifest.get("refresh", {})
    if made.get("fingerprint") != fingerprint:
        return False
    for name in [STATISTICS.manifest_name, *made["outputs"]]:
        path = f"{current.path}/{name}"
        if not (files.exists(path) and is_whole(files, path.rpartition("/")[0], json.loads(files.read(path)))):
            log.warning("The current version, %s, is damaged, so it is built again.", current.name)
            return False
    return True


def _check_shrinkage(previous: Statistics, manifest: Manifest, most: float) -> None:
    for field, label in (("han_characters", "Han characters"), ("documents", "documents")):
        before, now = previous.manifest[field], manifest[field]
        if now < before * (1 - most):
            raise InputError(
                f"the corpus shrank from {before:,} to {now:,} {label}, by more than --max-shrink {most:g}, so "
                f"{plain_path(previous.path)} stays current: check the inputs, or pass --force"
            )


def _save(root: Root, report: Manifest, started: datetime) -> None:
    report["seconds"] = round((datetime.now(UTC) - started).total_seconds(), 1)
    content = encode_manifest(report)
    root.files.write_whole(f"{root.path}/{REPORTS}/{started:%Y%m%dT%H%M%SZ}-{report['id'][:6]}.json", content)
    if report["status"] != "busy":  # the latest report belongs to the run that holds the lock
        root.files.write_whole(f"{root.path}/{LATEST_REPORT}", content)
