"""Packing cijie, its compiled kernels and its libraries for `spark-submit --archives`."""

import io
import shlex
import sys
import tarfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from cijie.environment.installation import PACKAGE, PROFILES
from cijie.errors import InputError
from cijie.kernels.cache import PACKED_CACHE, stored_kernels
from cijie.storage.local import atomic_write

_SUPPLIED_BY_SPARK = {"pyspark", "py4j"}
_LAUNCHER_NAME = "bin/python"
_LAUNCHER = """#!/bin/sh
# cijie: runs this machine's Python {version} on the libraries in this archive.
PYTHONPATH="$(cd "$(dirname "$0")/../site" && pwd)${{PYTHONPATH:+:$PYTHONPATH}}"
export PYTHONPATH
for python in "$CIJIE_PYTHON" {packed_with} python{version}; do
    if command -v "$python" >/dev/null 2>&1; then exec "$python" -s "$@"; fi
done
echo "cijie needs Python {version} on $(hostname): install it, or name it in CIJIE_PYTHON" >&2
exit 1
"""


def check_output(output: Path, overwrite: bool) -> None:
    if not output.name.endswith((".tar.gz", ".tgz")):  # Spark drops executable bits from a plain tar
        raise InputError(f"{output} must end in .tar.gz or .tgz, so that Spark unpacks it")
    if output.exists() and not overwrite:
        raise InputError(f"{output} already exists: pass --overwrite to replace it")
    if output.exists() and not _is_own_archive(output):
        raise InputError(f"{output} is not an archive from `cijie pack`, so --overwrite leaves it alone")


def pack(output: Path) -> None:
    with (
        atomic_write(output) as file,
        tarfile.open(output.name, "w:gz", file, compresslevel=1, dereference=True) as archive,
    ):
        launcher = _launcher()
        header = tarfile.TarInfo(_LAUNCHER_NAME)
        header.size, header.mode = len(launcher), 0o755
        archive.addfile(header, io.BytesIO(launcher))
        for name, path in dict(_library_files()).items():
            archive.add(path, f"site/{name}", recursive=False)


def _is_own_archive(path: Path) -> bool:
    try:
        with tarfile.open(path) as archive:
            first = archive.next()
            content = archive.extractfile(first) if first and first.name == _LAUNCHER_NAME else None
            return content is not None and b"\n# cijie: " in content.read(100)
    except (OSError, tarfile.TarError):
        return False


def _launcher() -> bytes:
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    base_python = Path(sys.base_prefix, "bin", f"python{version}")
    return _LAUNCHER.format(version=version, packed_with=shlex.quote(str(base_python))).encode()


def _library_files() -> Iterator[tuple[str, Path]]:
    # cijie itself is taken from where it was imported, since an editable install records no files.
    for home, folder in (("cijie", PACKAGE), ("cijie/conf", PROFILES)):
        sources = (path for path in sorted(folder.rglob("*")) if path.is_file() and "__pycache__" not in path.parts)
        yield from ((f"{home}/{path.relative_to(folder).as_posix()}", path) for path in sources)
    yield from ((f"{PACKED_CACHE.name}/{name}", path) for name, path in stored_kernels().items())
    for name in sorted(_dependencies("cijie", set())):
        for file in metadata.files(name) or ():
            if file.parts[0] != ".." and "tests" not in file.parts and Path(file.locate()).is_file():
                yield file.as_posix(), Path(file.locate())


def _dependencies(name: str, found: set[str]) -> set[str]:
    for requirement in map(Requirement, metadata.requires(name) or ()):
        needed = canonicalize_name(requirement.name)
        applies = not requirement.marker or requirement.marker.evaluate({"extra": ""})
        if applies and needed not in found | _SUPPLIED_BY_SPARK:
            found.add(needed)
            _dependencies(needed, found)
    return found
