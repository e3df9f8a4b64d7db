"""Segmented output in Hive's folders. Each partition is an output of its own, with its own manifest.

The folder's manifest only names the column, and so never changes. What a run saves beside its partitions is in
_stats/RUN and _bad_records/RUN, and stays for as long as a partition of that run does.
"""

import posixpath
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from cijie.errors import InputError
from cijie.publishing.lock import Lock
from cijie.publishing.outputs import BAD_RECORDS, Draft, OutputKind, Publication, leased, seal
from cijie.publishing.segmented import FORMAT_VERSION, LEARNED, SEGMENTED
from cijie.storage.exchange import exchange
from cijie.storage.filesystem import FileSystem
from cijie.storage.full_disk import writing_to
from cijie.storage.hive_folders import partition_folder
from cijie.storage.manifest import Manifest, encode_manifest, new_manifest, parse_manifest
from cijie.storage.markers import is_marker
from cijie.storage.paths import is_remote, plain_path

PARTITIONED = OutputKind("partitions of segmented documents", SEGMENTED.manifest_name)
PARTITIONED_VERSION = 1
_WORK_SUFFIX = ".cijie"


def partition_manifests(files: FileSystem, folder: str, column: str) -> dict[str, Manifest | None]:
    """By the name of each partition's folder. None for one that has no manifest."""
    prefix, found = partition_folder(column, "x").removesuffix("x"), {}
    for entry in files.children(folder) if files.exists(folder) else ():
        if entry.is_folder and entry.name.startswith(prefix):
            path = f"{entry.path}/{SEGMENTED.manifest_name}"
            content = files.read(path) if files.exists(path) else None
            found[entry.name] = (
                parse_manifest(content, plain_path(path), SEGMENTED.kind, FORMAT_VERSION) if content else None
            )
    return found


@contextmanager
def partitioned_output(files: FileSystem, path: str, column: str, inputs: Iterable[str]) -> Iterator["Partitions"]:
    with leased(files, path, PARTITIONED, inputs) as (publication, draft, lock), writing_to(path):
        partitions = Partitions(files, publication.target, column, draft, lock)
        try:
            yield partitions
        finally:
            with suppress(Exception):  # the next run finishes what cannot be done now
                if lock.is_held():
                    partitions.recover()


class Partitions:
    def __init__(self, files: FileSystem, folder: str, column: str, draft: Draft, lock: Lock) -> None:
        self._files, self.folder, self._column, self.draft, self._lock = files, folder, column, draft, lock
        self._manifest = f"{folder}/{PARTITIONED.manifest_name}"
        self._check_folder()
        self.recover()
        self.existing = partition_manifests(files, folder, column)

    def _check_folder(self) -> None:
        files, name = self._files, plain_path(self.folder)
        if files.exists(self._manifest):
            try:
                own = parse_manifest(files.read(self._manifest), name, PARTITIONED.kind, PARTITIONED_VERSION)["column"]
            except InputError as error:
                raise InputError(f"{error}: choose another --output") from error
            if own != self._column:
                raise InputError(f"{name} is partitioned by {own}, not by {self._column}: choose another --output")
        elif files.exists(self.folder):
            names = (
                [entry.name for entry in files.children(self.folder)] if files.entry(self.folder).is_folder else [name]
            )
            if not all(is_marker(each) or each == f"_{PARTITIONED.manifest_name}.partial" for each in names):
                raise InputError(
                    f"{name} exists, and is not the output of segment --partition-by: choose another --output"
                )

    def recover(self) -> None:
        """Put back each old partition that a killed run had moved aside."""
        files = self._files
        for entry in files.children(self.folder) if files.exists(self.folder) else ():
            if entry.name.startswith(".") and entry.name.endswith(_WORK_SUFFIX):
                self._publication(entry.name[1:].removesuffix(_WORK_SUFFIX)).roll_back()
                files.delete(entry.path)

    def check_replaceable(self, names: Iterable[str], overwrite: bool) -> None:
        for name in names:
            self._publication(name).check_target(overwrite)

    def publish(self, run: str, manifests: Mapping[str, Manifest], overwrite: bool) -> None:
        """Move the draft's partitions into place, one by one."""
        files = self._files
        self.check_replaceable(manifests, overwrite)
        self._lock.check()
        if not files.exists(self._manifest):
            content = encode_manifest(new_manifest(PARTITIONED.kind, PARTITIONED_VERSION, column=self._column))
            files.write_whole(self._manifest, content)
        for name in (LEARNED, BAD_RECORDS):
            if files.exists(f"{self.draft.folder}/{name}"):
                files.make_folder(f"{self.folder}/{name}")
                files.rename(f"{self.draft.folder}/{name}", f"{self.folder}/{name}/{run}")
        for name, manifest in manifests.items():
            self._lock.check()
            self._publish(name, manifest)
        self._remove_unused({each.get("run") for each in (self.existing | dict(manifests)).values() if each})

    def _publish(self, name: str, manifest: Manifest) -> None:
        files, new, publication = self._files, f"{self.draft.folder}/{name}", self._publication(name)
        if not is_remote(new):  # one step replaces it, so a reader never finds it missing
            seal(files, new, SEGMENTED, manifest)
            if not files.exists(publication.target):
                files.rename(new, publication.target)
                return
            if exchange(new, publication.target):
                return
            files.delete(f"{new}/{SEGMENTED.manifest_name}")
        files.make_folder(publication.work)
        publication.publish(Draft(new, self.draft.scratch, manifest))
        files.delete(publication.work)

    def _remove_unused(self, runs: set[str | None]) -> None:
        for folder in (f"{self.folder}/{name}" for name in (LEARNED, BAD_RECORDS)):
            for entry in self._files.children(folder) if self._files.exists(folder) else ():
                if len(entry.name) == 12 and set(entry.name) <= set("0123456789abcdef") and entry.name not in runs:
                    self._files.delete(entry.path)

    def _publication(self, name: str) -> Publication:
        return Publication(self._files, posixpath.join(self.folder, name), SEGMENTED)
