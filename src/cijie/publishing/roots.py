"""Changing a refresh root: its versions and its pointer. The caller holds the root's lock."""

import json
import logging
import re
import uuid
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

from cijie.errors import InputError
from cijie.publishing.lock import Lock
from cijie.publishing.outputs import foreign_file
from cijie.stats.pointer import (
    FORMAT_VERSION,
    KIND,
    NEXT_POINTER,
    POINTER,
    VERSION_NAME,
    VERSIONS,
    current_version,
    version_folder,
)
from cijie.stats.schema import MANIFEST
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem
from cijie.storage.manifest import encode_manifest, new_manifest, parse_manifest
from cijie.storage.paths import plain_path

log = logging.getLogger(__name__)

MARKER, MARKER_KIND = "root.json", "refresh root"
_LOCKS = "_locks"
_UNPUBLISHED = "_unpublished-"  # prefixes a marker file that exists while a version is being built or removed
_OWN_EARLY_FILES = re.compile(rf"{_LOCKS}|reports|_?{MARKER}(\.partial)?|\..*|lost\+found")


class Root(NamedTuple):
    files: FileSystem
    path: str

    def lock(self) -> Lock:
        """The lock of a root, or of an empty or missing folder that is to become one."""
        files, marker = self.files, f"{self.path}/{MARKER}"
        names = [entry.name for entry in files.children(self.path)] if files.exists(self.path) else []
        if MARKER in names:
            parse_manifest(files.read(marker), plain_path(marker), MARKER_KIND, FORMAT_VERSION)
        elif not all(_OWN_EARLY_FILES.fullmatch(name) for name in names):
            raise InputError(f"{plain_path(self.path)} is not a refresh root, and is not empty: choose another --root")
        return Lock(files, f"{self.path}/{_LOCKS}", self.path)

    def recover(self) -> None:
        """Mark a new root as one, finish an interrupted switch, and remove the versions that were never published."""
        files = self.files
        if not files.exists(f"{self.path}/{MARKER}"):
            files.write_whole(f"{self.path}/{MARKER}", encode_manifest(new_manifest(MARKER_KIND, FORMAT_VERSION)))
        current = self.current()
        if current and not files.exists(f"{self.path}/{POINTER}"):
            files.rename(f"{self.path}/{NEXT_POINTER}", f"{self.path}/{POINTER}")
        files.delete(f"{self.path}/{NEXT_POINTER}")
        for version in self._named(_UNPUBLISHED):
            if version != current:
                files.delete(self.folder(version))
            files.delete(self.folder(_UNPUBLISHED + version))

    def current(self) -> str | None:
        return current_version(self.path, self.files)

    def folder(self, version: str) -> str:
        return version_folder(self.path, version)

    def versions(self) -> list[str]:
        """The published versions, oldest first."""
        unpublished = set(self._named(_UNPUBLISHED)) - {self.current()}
        finished = (name for name in self._named("") if self.files.exists(f"{self.folder(name)}/{MANIFEST}"))
        return [name for name in finished if name not in unpublished]

    def begin(self) -> str:
        """Name the next version. Until it is switched to, `recover` removes it."""
        number = max((int(name.partition("-")[0]) for name in self._named("")), default=0) + 1
        version = f"{number:06d}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}-{uuid.uuid4().hex[:4]}"
        self.files.write(self.folder(_UNPUBLISHED + version), b"")
        return version

    def switch(self, version: str) -> None:
        files = self.files
        pointer = f"{self.path}/{POINTER}"
        following = f"{self.path}/{NEXT_POINTER}"
        files.write(following, encode_manifest(new_manifest(KIND, FORMAT_VERSION, version=version)))
        files.replace(following, pointer)
        files.delete(self.folder(_UNPUBLISHED + version))

    def prune(self, keep: int) -> list[str]:
        """Remove the oldest versions, so that `keep` are left with the current one among them."""
        current = self.current()
        others = [version for version in self.versions() if version != current]
        pruned = list(filter(self._has_only_own_files, others[: max(0, len(others) - (keep - 1))]))
        for version in pruned:
            self._remove(version)
        return pruned

    def _has_only_own_files(self, version: str) -> bool:
        folder, manifests = self.folder(version), [MANIFEST]
        with suppress(ValueError, KeyError, TypeError):
            manifests += json.loads(self.files.read(f"{folder}/{MANIFEST}"))["refresh"]["outputs"]
        if foreign := foreign_file(self.files, folder, manifests):
            log.warning("%s is kept past --keep, since no refresh wrote its %s.", plain_path(folder), foreign)
        return not foreign

    def _remove(self, version: str) -> None:
        self.files.write(self.folder(_UNPUBLISHED + version), b"")  # so that a removal cut short is finished later
        self.files.delete(f"{self.folder(version)}/{MANIFEST}")
        self.files.delete(self.folder(version))
        self.files.delete(self.folder(_UNPUBLISHED + version))

    def roll_back(self, version: str | None) -> str:
        """Make a version current: by default, the one before the current."""
        self.require()
        with self.lock():
            self.recover()
            versions, current = self.versions(), self.current()
            if version is None:
                choices = [name for name in versions if name < (current or "")][-1:]
            else:
                choices = [name for name in versions if version in (name, name[:6], name[:6].lstrip("0"))]
            if not choices:
                wanted = f"version {version}" if version else "version before the current one"
                raise InputError(f"{plain_path(self.path)} has no {wanted}; it has {', '.join(versions) or 'none'}")
            Statistics(self.folder(choices[0]), self.files).verify()
            self.switch(choices[0])
        return choices[0]

    def require(self) -> None:
        if not self.files.exists(f"{self.path}/{MARKER}"):
            raise InputError(f"{plain_path(self.path)} is not a refresh root: it has no {MARKER}")

    def _named(self, prefix: str) -> list[str]:
        folder = f"{self.path}/{VERSIONS}"
        names = [entry.name for entry in self.files.children(folder)] if self.files.exists(folder) else []
        unprefixed = (name.removeprefix(prefix) for name in names if name.startswith(prefix))
        return [name for name in unprefixed if VERSION_NAME.fullmatch(name)]
