"""Making a job's output visible only when it is complete.

The job writes in a hidden folder beside the output. Publishing moves the old output aside, moves the new one in and
writes its manifest last. No step needs to be atomic: an interrupted publication is rolled back, at once or by the next
run, and readers trust nothing without a manifest.
"""

import json
import posixpath
import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from cijie.errors import InputError
from cijie.publishing.lock import Lock
from cijie.storage.filesystem import FileSystem
from cijie.storage.full_disk import writing_to
from cijie.storage.manifest import Manifest, encode_manifest
from cijie.storage.markers import without_markers
from cijie.storage.paths import plain_path

BAD_RECORDS = "_bad_records"  # a folder in an output


@dataclass(frozen=True)
class OutputKind:
    kind: str
    manifest_name: str
    overwrite_option: str = "--overwrite"  # as the messages spell it


@dataclass
class Draft:
    """Where a job writes. It sets `manifest` when it is done."""

    folder: str
    scratch: str  # for files that are not part of the output
    manifest: Manifest | None = None


@contextmanager
def publishing(
    files: FileSystem, path: str, output: OutputKind, overwrite: bool, inputs: Iterable[str]
) -> Iterator[Draft]:
    with leased(files, path, output, inputs) as (publication, draft, lock):
        publication.check_target(overwrite)
        with writing_to(path):
            yield draft
        lock.check()
        publication.check_target(overwrite)  # hours may have passed
        publication.publish(draft)


@contextmanager
def leased(
    files: FileSystem, path: str, output: OutputKind, inputs: Iterable[str]
) -> Iterator[tuple["Publication", Draft, Lock]]:
    """Hold the lease on an output. What an earlier run left is undone first, and what this one leaves at the end."""
    if not path:
        raise InputError("the path of the output is empty: name a folder")
    publication = Publication(files, files.qualify(path), output)
    if held := first_within(files, publication.target, inputs):
        raise InputError(f"the output {plain_path(path)} holds the input {plain_path(held)}: choose another --output")
    with Lock(files, publication.work, path) as lock:
        try:
            publication.roll_back()
            run = f"{publication.work}/run-{uuid.uuid4().hex[:8]}"
            yield publication, Draft(f"{run}/new", f"{run}/scratch"), lock
        finally:
            with suppress(Exception):  # the next run finishes what cannot be done now
                if lock.is_held():
                    publication.roll_back()
                    files.delete(publication.work)


@contextmanager
def temporary_draft(files: FileSystem, parent: str) -> Iterator[Draft]:
    """For a job that has no output folder. It is deleted afterwards, but for any bad records that were saved in it."""
    run = f"{files.qualify(parent).rstrip('/')}/cijie-{uuid.uuid4().hex[:12]}"
    draft = Draft(run, f"{run}/scratch")
    try:
        with writing_to(run):
            yield draft
    finally:
        with suppress(Exception):  # the first failure is the one to report
            files.delete(draft.scratch if files.exists(f"{run}/{BAD_RECORDS}") else run)


def published_name(path: str) -> str:
    """The output that a path in its draft belongs to, for a message."""
    return re.sub(r"/\.([^/]*)\.cijie(/.*)?$", r"/\1", plain_path(path))


def first_within(files: FileSystem, folder: str, paths: Iterable[str]) -> str | None:
    """The first path that is the folder or lies below it, also by way of symbolic links."""
    named, real = (form(folder).rstrip("/") + "/" for form in (files.qualify, files.real_path))
    paths = list(paths)
    for path, real_path in zip(paths, files.real_paths(paths), strict=True):
        if f"{real_path}/".startswith(real) or f"{files.qualify(path)}/".startswith(named):
            return path
    return None


def seal(files: FileSystem, folder: str, output: OutputKind, manifest: Manifest) -> None:
    """Write the manifest, with the size of every file, which makes a folder complete."""
    manifest["files"] = without_markers(_sizes(files, folder))
    files.write_whole(f"{folder}/{output.manifest_name}", encode_manifest(manifest))


def is_whole(files: FileSystem, folder: str, manifest: Manifest) -> bool:
    """Whether every file that a manifest lists is there, at its size."""
    sizes = _sizes(files, folder)
    return all(sizes.get(name) == size for name, size in without_markers(manifest["files"]).items())


def foreign_file(files: FileSystem, folder: str, manifest_names: Sequence[str]) -> str | None:
    """A file below the folder that none of its manifests lists, and that is no marker. It must not be deleted."""
    listed = set(manifest_names)
    for name in manifest_names:
        with suppress(ValueError, KeyError, TypeError):  # a missing or damaged manifest lists no files
            parts = json.loads(files.read(f"{folder}/{name}"))["files"]
            listed |= {posixpath.join(posixpath.dirname(name), part) for part in parts}
    return next((name for name in without_markers(_sizes(files, folder)) if name not in listed), None)


def _sizes(files: FileSystem, folder: str) -> dict[str, int]:
    prefix = files.qualify(folder) + "/"
    return {entry.path.removeprefix(prefix): entry.size for entry in files.walk(folder)}


class Publication:
    def __init__(self, files: FileSystem, target: str, output: OutputKind) -> None:
        self._files, self._output, self.target = files, output, files.real_path(target)
        parent, name = posixpath.split(self.target)
        if not name:
            raise InputError(f"the output {plain_path(target)} is the root of its file system: name a folder in it")
        self.work = f"{parent}/.{name}.cijie"
        self._manifest = f"{self.target}/{output.manifest_name}"
        self._old, self._old_manifest = f"{self.work}/old", f"{self.work}/old-manifest"
        self._moving_in = f"{self.work}/moving-in"  # while this exists, the target holds nothing of the old output

    def check_target(self, overwrite: bool) -> None:
        files = self._files
        name = plain_path(self.target)
        option = self._output.overwrite_option
        if not files.exists(self.target) or (files.entry(self.target).is_folder and not files.children(self.target)):
            return
        if not overwrite:
            raise InputError(f"{name} already exists: pass {option} to replace it")
        if not self._holds_own_kind():
            raise InputError(f"{name} is not this job's output ({self._output.kind}), so {option} leaves it alone")
        if foreign := foreign_file(files, self.target, [self._output.manifest_name]):
            raise InputError(f"{name} also holds {foreign}, which this job did not write: move it out first")

    def _holds_own_kind(self) -> bool:
        with suppress(ValueError, AttributeError):
            return json.loads(self._files.read(self._manifest)).get("kind") == self._output.kind
        return False

    def publish(self, draft: Draft) -> None:
        files = self._files
        assert draft.manifest is not None
        if files.exists(self._manifest):
            files.rename(self._manifest, self._old_manifest)
        if files.exists(self.target):
            files.rename(self.target, self._old)
        files.write(self._moving_in, b"")
        files.rename(draft.folder, self.target)
        seal(files, self.target, self._output, draft.manifest)

    def roll_back(self) -> None:
        """Restore the old output if a publication stopped half way, and remove every leftover."""
        files = self._files
        if not files.exists(self._manifest):
            if files.exists(self._moving_in):
                files.delete(self.target)
                files.delete(self._moving_in)
            for entry in list(files.walk(self._old)) if files.exists(self._old) else []:
                home = self.target + entry.path.removeprefix(self._old)
                if not files.exists(home):
                    files.make_folder(posixpath.dirname(home))
                    files.rename(entry.path, home)
            if files.exists(self._old_manifest):
                files.rename(self._old_manifest, self._manifest)
        files.delete(self._moving_in)
        for entry in files.children(self.work):
            if not entry.name.endswith(".lease"):
                files.delete(entry.path)
