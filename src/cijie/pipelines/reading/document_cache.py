"""Cleaned documents kept for each input file, so that a refresh reads only the files that changed.

An entry is named by a digest of all that decides its content, and counts only once its manifest is written.
"""

import hashlib
import json
import logging
import re
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import asdict

from cijie.corpus.findings import Findings
from cijie.corpus.options import ReadOptions
from cijie.corpus.sniffing import FileKind
from cijie.errors import InputError, JobError
from cijie.pipelines.engine import Engine
from cijie.pipelines.reading.documents import Documents, open_files, staged_documents
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.listing import Listing
from cijie.pipelines.reading.plan import Corpus, sniff_files
from cijie.pipelines.reading.staging import BAD, GOOD, stage, staged_folder
from cijie.publishing.outputs import Draft, OutputKind, foreign_file, is_whole, seal
from cijie.storage.manifest import Manifest, new_manifest, parse_manifest
from cijie.storage.paths import plain_path
from cijie.version import __version__

log = logging.getLogger(__name__)

FORMAT_VERSION = 3  # part of the key, so an older entry is never opened: its file is read again
_ENTRY = OutputKind("kept documents", "_manifest.json")
_OWN_NAME = re.compile(r"(_incoming-)?[0-9a-f]{32}")


def entry_key(file: ListedFile, options: ReadOptions) -> str:
    """The name of a file's cache entry.

    It depends on cijie's version, since a new release may clean text differently. It does not depend on `dedupe`,
    since duplicates are dropped later, across all files.
    """
    facts = [FORMAT_VERSION, __version__, *file, asdict(options) | {"dedupe": None}]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:32]


class DocumentCache:
    def __init__(self, engine: Engine, folder: str, options: ReadOptions) -> None:
        self._engine = engine
        self._files = engine.files
        self._folder = folder
        self._options = options
        self._manifests: dict[str, Manifest] = {}  # of the complete entries, by input path

    def update(self, paths: Sequence[str], listing: Listing) -> tuple[Corpus, int]:
        """Read the files that have no complete entry. Returns the corpus, and how many files were read."""
        changed = listing._replace(files=[file for file in listing.files if not self._open_entry(file)])
        unread = sniff_files(self._engine, paths, changed, self._options)
        if unread.files:
            self._read(unread)
        kinds = (FileKind(**self._manifests[file.path]["file_kind"]) for file in listing.files)
        return unread.only(map(InputFile, listing.files, kinds)), len(unread.files)

    def documents(self, corpus: Corpus, draft: Draft) -> Documents:
        parts: dict[str, list[str]] = {GOOD: [], BAD: []}
        for file, _ in corpus.files:
            for name in self._manifests[file.path]["files"]:
                parts[name.partition("/")[0]].append(f"{self._entry(file)}/{name}")
        findings = {path: Findings.from_json(self._manifests[path]["findings"]) for path in corpus.paths}
        return staged_documents(self._engine, corpus, parts[GOOD], parts[BAD], Findings.of_files(findings), draft)

    def scratch_folder(self) -> str:
        """A new one, which `forget_all_but` removes."""
        return f"{self._folder}/_incoming-{uuid.uuid4().hex}"

    def forget_all_but(self, listed: Iterable[ListedFile]) -> None:
        wanted = {entry_key(file, self._options) for file in listed}
        for entry in self._files.children(self._folder) if self._files.exists(self._folder) else ():
            if _OWN_NAME.fullmatch(entry.name) and entry.name not in wanted and not self._has_foreign_file(entry.path):
                self._files.delete(entry.path)

    def _has_foreign_file(self, entry: str) -> bool:
        """Whether an entry holds a file that no refresh wrote. False for an unfinished entry, which has no manifest."""
        files, name = self._files, _ENTRY.manifest_name
        return files.exists(f"{entry}/{name}") and foreign_file(files, entry, [name]) is not None

    def _entry(self, file: ListedFile) -> str:
        return f"{self._folder}/{entry_key(file, self._options)}"

    def _open_entry(self, file: ListedFile) -> bool:
        path = f"{self._entry(file)}/{_ENTRY.manifest_name}"
        try:
            manifest = parse_manifest(self._files.read(path), plain_path(path), _ENTRY.kind, FORMAT_VERSION)
        except InputError:
            return False
        if not is_whole(self._files, self._entry(file), manifest):
            log.warning("The kept documents of %s are damaged, so it is read again.", plain_path(file.path))
            return False
        self._manifests[file.path] = manifest
        return True

    def _read(self, corpus: Corpus) -> None:
        files, incoming = self._files, self.scratch_folder()
        keys = {file.listed.path: entry_key(file.listed, self._options) for file in corpus.files}
        try:
            plural = "s" if len(keys) > 1 else ""
            with self._engine.progress(f"Reading {len(keys):,} new or changed file{plural}"):
                opened, parser = open_files(self._engine, corpus)
                stage(opened.rows, parser, incoming, keys)
            for (file, kind), findings in zip(corpus.files, parser.findings(corpus.paths).values(), strict=True):
                file.check_unchanged(files.entry(file.path))
                entry = self._entry(file)
                files.delete(entry)
                files.make_folder(entry)
                for name, count in ((GOOD, findings.documents), (BAD, findings.bad_records)):
                    staged = staged_folder(incoming, name, keys[file.path])
                    if files.exists(staged) != bool(count):
                        raise JobError(f"a task's account of {plain_path(file.path)} was lost: refresh again")
                    if count:
                        files.rename(staged, f"{entry}/{name}")
                facts = {"file_kind": kind._replace(footer=None)._asdict(), "findings": vars(findings)}
                self._manifests[file.path] = new_manifest(_ENTRY.kind, FORMAT_VERSION, source=file.path, **facts)
                seal(files, entry, _ENTRY, self._manifests[file.path])
        finally:
            files.delete(incoming)
