"""From the paths that a user names to the files of a corpus."""

import os
import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from cijie.corpus.companions import is_companion, is_hidden, is_note
from cijie.errors import InputError
from cijie.pipelines.engine import Engine
from cijie.pipelines.reading.inputs import ListedFile
from cijie.pipelines.reading.remote import RemoteEngine
from cijie.stats.pointer import POINTER
from cijie.storage.filesystem import FileStatus, FileSystem
from cijie.storage.paths import is_remote, plain_path
from cijie.storage.table_logs import STREAMING_SINK, TableFinder

_GLOB = re.compile(r"[*?\[{]")
_MANIFESTS = ("_manifest.json", "manifest.json", POINTER)  # one of these marks an output, or a refresh root
_MANIFEST_START = 1000  # bytes, in which ours name the version of cijie
_MARKER = re.compile(r"_SUCCESS|\..*\.crc|\.DS_Store")  # skipped without being reported


class Listing(NamedTuple):
    files: list[ListedFile]
    passed_over: tuple[str, ...]


def list_files(engine: Engine, paths: Sequence[str], skipping: str | None = None) -> Listing:
    """List each file once, however many of the paths lead to it. Nothing in the folder `skipping` is listed."""
    files, tables = engine.files, TableFinder(engine.files)
    found: dict[str, ListedFile] = {}
    passed_over = _named_companions(files, paths)
    for path in [path for path in paths if path not in passed_over]:
        others: list[str] = []
        listed = [file for file in _expand(files, tables, path, others) if not _is_below(file.path, skipping)]
        committed = _committed(engine, tables, path, listed)
        passed_over += [each for each in others if not _is_below(each, skipping)]
        if not committed:
            but = f" but {', '.join(map(posixpath.basename, others[:5]))}, which is passed over" if others else ""
            raise InputError(f"the corpus is empty: {path} holds no files{but}")
        for real, file in committed:
            found.setdefault(real, file)
    uses = Counter(file.name for file in found.values())
    named = [file if uses[file.name] == 1 else file._replace(name=plain_path(file.path)) for file in found.values()]
    unread = {plain_path(files.qualify(path)) for path in passed_over} - {plain_path(file.path) for file in named}
    return Listing(sorted(named), tuple(sorted(unread)))


def _committed(
    engine: Engine, tables: TableFinder, path: str, listed: list[ListedFile]
) -> list[tuple[str, ListedFile]]:
    """Each file after its real path, without those that a streaming sink never committed.

    A file of any other logged table is refused.
    """
    files, kept = engine.files, []
    sinks: dict[str, set[str]] = {}
    for real, file in zip(files.real_paths(each.path for each in listed), listed, strict=True):
        if table := tables.table_at(posixpath.dirname(real)):
            if table.format is not STREAMING_SINK or not isinstance(engine, RemoteEngine):
                raise table.refusal(files.real_path(path))
            if table.folder not in sinks:
                sinks[table.folder] = engine.committed_files(table)
        if not table or real in sinks[table.folder]:
            kept.append((real, file))
    below_path = {each for committed in sinks.values() for each in committed if _is_below(each, files.real_path(path))}
    if lost := below_path - {real for real, _ in kept}:
        raise InputError(f"{plain_path(min(lost))} is in the log of its streaming sink, but is missing")
    return kept


def _is_below(path: str, folder: str | None) -> bool:
    return bool(folder) and path.startswith(f"{folder}/")


def _named_companions(files: FileSystem, paths: Sequence[str]) -> list[str]:
    """The named paths that are not corpus data, such as checksums that a shell's `*` brought in.

    A README is among them only if everything visible in its folder was named too. Otherwise it was chosen on purpose.
    """

    def is_unwanted(path: str) -> bool:
        name = posixpath.basename(path)
        if not (is_companion(name) or name == "_SUCCESS") or not files.exists(path) or files.entry(path).is_folder:
            return False
        if not is_note(name):
            return True
        named = {posixpath.basename(each.rstrip("/")) for each in paths}
        beside = files.children(posixpath.dirname(files.qualify(path)))
        return all(each.name in named or is_hidden(each.name) for each in beside)

    unwanted = list(filter(is_unwanted, paths)) if len(paths) > 1 else []
    return unwanted if len(unwanted) < len(paths) else []


def _expand(files: FileSystem, tables: TableFinder, path: str, passed_over: list[str]) -> Iterator[ListedFile]:
    if files.exists(path):  # a name may hold brackets without being a pattern
        named = files.entry(path)
        base = named.path if named.is_folder else posixpath.dirname(named.path)
        if not named.is_folder and is_hidden(named.name) and is_remote(named.path):
            raise InputError(f"Spark reads no file whose name begins with _ or a dot: rename {path}")
        entries = _in_folder(files, tables, tables.children(named.path), passed_over) if named.is_folder else [named]
    elif pattern := _GLOB.search(path):
        base = files.qualify(posixpath.dirname(path[: pattern.start()]) or ".")
        matches = files.glob(path)
        if not matches:
            raise InputError(f"no file matches {path}")
        entries = _in_folder(files, tables, matches, passed_over)
    else:
        raise InputError(f"{path} is a link to nothing" if os.path.islink(path) else f"{path} does not exist")
    for entry in entries:
        if ":" in entry.name and is_remote(entry.path):
            raise InputError(f"Hadoop reads no file with a colon in its name: rename {plain_path(entry.path)}")
        if (printable := entry.path.encode(errors="backslashreplace").decode()) != entry.path:
            raise InputError(f"the name of {plain_path(printable)} is not UTF-8: rename it")
        yield ListedFile(entry.path, entry.path.removeprefix(base).lstrip("/"), entry.size, entry.modified)


def _in_folder(
    files: FileSystem, tables: TableFinder, entries: list[FileStatus], passed_over: list[str]
) -> list[FileStatus]:
    """Without the output of cijie's own jobs, unless there is nothing else: then it must be what the user means."""
    skipped = list[str]()
    if found := list(_corpus_files(tables, entries, skipped, partial(_is_output, files))):
        passed_over += skipped
        return found
    return list(_corpus_files(tables, entries, passed_over, lambda _: False))


def _is_output(files: FileSystem, children: list[FileStatus]) -> bool:
    manifests = (each for each in children if each.name in _MANIFESTS and not each.is_folder)
    return any(b'"cijie_version"' in files.read(each.path, 0, _MANIFEST_START) for each in manifests)


def _corpus_files(
    tables: TableFinder,
    entries: list[FileStatus],
    passed_over: list[str],
    is_output: Callable[[list[FileStatus]], bool],
) -> Iterator[FileStatus]:
    for entry in entries:
        if is_hidden(entry.name) or (not entry.is_folder and is_companion(entry.name)):
            if not _MARKER.fullmatch(entry.name):
                passed_over.append(entry.path)
        elif not entry.is_folder:
            yield entry
        elif is_output(children := tables.children(entry.path)):
            passed_over.append(entry.path)
        else:
            yield from _corpus_files(tables, children, passed_over, is_output)
