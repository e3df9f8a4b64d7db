"""Segmented output as a job's input: one folder, the current version of a root, or partitions."""

import json
from contextlib import suppress
from typing import NamedTuple

from cijie.errors import InputError
from cijie.publishing.outputs import is_whole
from cijie.publishing.partitions import PARTITIONED, PARTITIONED_VERSION, partition_manifests
from cijie.publishing.segmented import FORMAT_VERSION, SEGMENTED, SEGMENTED_FOLDER
from cijie.stats.pointer import current_version, version_folder
from cijie.storage.filesystem import FileSystem
from cijie.storage.manifest import Manifest, parse_manifest
from cijie.storage.paths import plain_path
from cijie.storage.table_logs import TableFinder


class Segmented(NamedTuple):
    """A folder of parts that were all cut alike."""

    folder: str
    manifest: Manifest

    @property
    def is_unwrapped(self) -> bool:
        """Whether its tokens may span stray whitespace."""
        return self.manifest["segmenter"].get("unwrap", False)

    @property
    def parts(self) -> list[str]:
        names = (name for name in self.manifest["files"] if name.endswith(".parquet") and "/" not in name)
        return [f"{self.folder}/{name}" for name in sorted(names)]


def is_segmented(files: FileSystem, source: str) -> bool:
    if not (files.exists(source) and files.entry(source).is_folder):
        return False
    return _kind(files, _current(files, files.qualify(source))) in (SEGMENTED.kind, PARTITIONED.kind)


def open_segmented(files: FileSystem, source: str, columns: set[str]) -> list[Segmented]:
    """Each must be undamaged, and have these columns."""
    folder = files.qualify(source)
    if not files.exists(folder):
        raise InputError(f"{source} does not exist")
    if table := TableFinder(files).table_at(files.real_path(folder)):
        raise table.refusal(folder, "this job needs the folder as segment wrote it")
    folder = _current(files, folder)
    path = f"{folder}/{SEGMENTED.manifest_name}"
    found: dict[str, Manifest | None] = {folder: None}
    if _kind(files, folder) == PARTITIONED.kind:
        column = parse_manifest(files.read(path), plain_path(path), PARTITIONED.kind, PARTITIONED_VERSION)["column"]
        found = {f"{folder}/{name}": each for name, each in partition_manifests(files, folder, column).items()}
        if not found:
            raise InputError(f"{plain_path(folder)} has no partition")
    elif files.exists(path):
        found[folder] = parse_manifest(files.read(path), plain_path(path), SEGMENTED.kind, FORMAT_VERSION)
    return [_checked(files, own, manifest, columns) for own, manifest in found.items()]


def _current(files: FileSystem, folder: str) -> str:
    version = current_version(folder, files)
    return f"{version_folder(folder, version)}/{SEGMENTED_FOLDER}" if version else folder


def _kind(files: FileSystem, folder: str) -> str | None:
    with suppress(ValueError, AttributeError):
        return json.loads(files.read(f"{folder}/{SEGMENTED.manifest_name}")).get("kind")
    return None


def _checked(files: FileSystem, folder: str, manifest: Manifest | None, columns: set[str]) -> Segmented:
    name = plain_path(folder)
    if not manifest:
        raise InputError(f"{name} is not the finished output of segment: it has no {SEGMENTED.manifest_name}")
    if not columns <= set(manifest["columns"]):
        raise InputError(
            f"{name} needs the columns {' and '.join(sorted(columns))}, but has {', '.join(manifest['columns'])}"
        )
    if not is_whole(files, folder, manifest):
        raise InputError(f"{name} has a missing or truncated part: segment again")
    return Segmented(folder, manifest)
