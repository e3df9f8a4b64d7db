"""A root of statistics versions, and its pointer to the current one.

The pointer is a small file that is replaced whole. Where Hadoop replaces a file by deleting it and then renaming, the
next pointer is complete on disk before the old one goes, so one of the two can always be read.
"""

import re

from cijie.errors import InputError
from cijie.storage.filesystem import FileSystem
from cijie.storage.manifest import parse_manifest
from cijie.storage.paths import plain_path

FORMAT_VERSION = 1
KIND = "pointer"
POINTER = "current.json"
NEXT_POINTER = "_current.next.json"
VERSIONS = "versions"
VERSION_NAME = re.compile(r"\d{6}-\d{8}T\d{6}Z-[0-9a-f]{4}")


def version_folder(root: str, version: str) -> str:
    return f"{root}/{VERSIONS}/{version}"


def current_version(root: str, storage: FileSystem) -> str | None:
    for name in (POINTER, NEXT_POINTER, POINTER):  # a switch may finish between the first two reads
        path = f"{root}/{name}"
        try:
            if storage.exists(path):
                return parse_manifest(storage.read(path), plain_path(path), KIND, FORMAT_VERSION)["version"]
        except InputError:
            if name == POINTER and storage.exists(path):
                raise
    return None
