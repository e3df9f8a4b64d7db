"""Which files a job reads, and what each of them is."""

import os
import posixpath
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from cijie.corpus.columns import output_name
from cijie.corpus.companions import is_companion, is_hidden, is_note
from cijie.corpus.kept import partition_values
from cijie.corpus.options import ALL_COLUMNS, ReadOptions
from cijie.corpus.sniffing import FileKind, sniff
from cijie.errors import InputError
from cijie.files.column_names import listed as listed_columns
from cijie.files.column_names import places_of
from cijie.pipelines.engine import Engine
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.remote import RemoteEngine
from cijie.storage.filesystem import FileStatus, FileSystem
from cijie.storage.local import LocalFiles
from cijie.storage.paths import is_remote, plain_path

SNIFFED_ON_DRIVER = 500  # with more local or remote files than this, tasks detect their formats
_GLOB = re.compile(r"[*?\[{]")
_MARKER = re.compile(r"_SUCCESS|\..*\.crc|\.DS_Store")  # skipped without being reported


@dataclass(frozen=True)
class Corpus:
    name: str  # the inputs as the user gave them
    files: tuple[InputFile, ...]
    options: ReadOptions
    passed_over: tuple[str, ...] = ()

    @property
    def paths(self) -> list[str]:
        return [file.listed.path for file in self.files]

    @property
    def estimated_bytes(self) -> int:
        return sum(file.kind.text_bytes for file in self.files)

    def only(self, files: Iterable[InputFile]) -> "Corpus":
        return replace(self, files=tuple(files))


class Listing(NamedTuple):
    files: list[ListedFile]
    passed_over: tuple[str, ...]


def plan_corpus(engine: Engine, paths: Sequence[str], options: ReadOptions) -> Corpus:
    corpus = sniff_files(engine, paths, list_files(engine.files, paths), options)
    if all(file.kind.columns is not None for file in corpus.files):  # otherwise they are checked after reading
        names = (
            name for listed, kind in corpus.files for name in [*(kind.columns or ()), *partition_values(listed.path)]
        )
        check_kept_columns(corpus, list(dict.fromkeys(names)))
    return corpus


def check_kept_columns(corpus: Corpus, names: Sequence[str]) -> None:
    for name in corpus.options.keep_columns:
        if name != ALL_COLUMNS and not places_of(names, name, output_name(name)):
            raise InputError(
                f"--keep-columns names {name!r}, but the columns of {corpus.name} are: {listed_columns(names)}"
            )


def list_files(files: FileSystem, paths: Sequence[str], skipping: str | None = None) -> Listing:
    """List each file once, however many of the paths lead to it. Nothing in the folder `skipping` is listed."""
    found: dict[str, ListedFile] = {}
    passed_over = _named_companions(files, paths)
    for path in [path for path in paths if path not in passed_over]:
        others: list[str] = []
        listed = [file for file in _expand(files, path, others) if not _is_below(file.path, skipping)]
        passed_over += [each for each in others if not _is_below(each, skipping)]
        if not listed:
            but = f" but {', '.join(map(posixpath.basename, others[:5]))}, which is passed over" if others else ""
            raise InputError(f"the corpus is empty: {path} holds no files{but}")
        for file in listed:
            found.setdefault(files.real_path(file.path), file)
    uses = Counter(file.name for file in found.values())
    named = [file if uses[file.name] == 1 else file._replace(name=plain_path(file.path)) for file in found.values()]
    unread = {plain_path(files.qualify(path)) for path in passed_over} - {plain_path(file.path) for file in named}
    return Listing(sorted(named), tuple(sorted(unread)))


def sniff_files(engine: Engine, paths: Sequence[str], listing: Listing, options: ReadOptions) -> Corpus:
    """Detect each file's format and encoding: in tasks if there are many files, and otherwise on the driver."""
    local = [file for file in listing.files if not is_remote(file.path)]
    remote = [file for file in listing.files if is_remote(file.path)]
    kinds: dict[str, FileKind] = {}
    if len(remote) > SNIFFED_ON_DRIVER and isinstance(engine, RemoteEngine):
        kinds |= engine.sniff_remote(remote, options)
    if len(local) > SNIFFED_ON_DRIVER:
        files_by_task = [local[task :: engine.cores] for task in range(engine.cores)]
        for found in engine.each(lambda own: _kinds(LocalFiles(), own, options), files_by_task):
            kinds |= found
    kinds |= _kinds(engine.files, [file for file in listing.files if file.path not in kinds], options)
    sniffed = tuple(InputFile(file, kinds[file.path]) for file in listing.files)
    return Corpus(", ".join(paths), sniffed, options, listing.passed_over)


def _kinds(files: FileSystem, listed: Iterable[ListedFile], options: ReadOptions) -> dict[str, FileKind]:
    return {path: sniff(partial(files.read, path), size, plain_path(path), options) for path, _, size, _ in listed}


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


def _expand(files: FileSystem, path: str, passed_over: list[str]) -> Iterator[ListedFile]:
    if files.exists(path):  # a name may hold brackets without being a pattern
        named = files.entry(path)
        base = named.path if named.is_folder else posixpath.dirname(named.path)
        if not named.is_folder and is_hidden(named.name) and is_remote(named.path):
            raise InputError(f"Spark reads no file whose name begins with _ or a dot: rename {path}")
        entries = _corpus_files(files, files.children(named.path), passed_over) if named.is_folder else iter([named])
    elif pattern := _GLOB.search(path):
        base = files.qualify(posixpath.dirname(path[: pattern.start()]) or ".")
        matches = files.glob(path)
        if not matches:
            raise InputError(f"no file matches {path}")
        entries = _corpus_files(files, matches, passed_over)
    else:
        raise InputError(f"{path} is a link to nothing" if os.path.islink(path) else f"{path} does not exist")
    for entry in entries:
        if ":" in entry.name and is_remote(entry.path):
            raise InputError(f"Hadoop reads no file with a colon in its name: rename {plain_path(entry.path)}")
        printable = plain_path(entry.path).encode(errors="backslashreplace").decode()
        if printable != plain_path(entry.path):
            raise InputError(f"the name of {printable} is not UTF-8: rename it")
        yield ListedFile(entry.path, entry.path.removeprefix(base).lstrip("/"), entry.size, entry.modified)


def _corpus_files(files: FileSystem, entries: list[FileStatus], passed_over: list[str]) -> Iterator[FileStatus]:
    for entry in entries:
        if is_hidden(entry.name) or (not entry.is_folder and is_companion(entry.name)):
            if not _MARKER.fullmatch(entry.name):
                passed_over.append(entry.path)
        elif entry.is_folder:
            yield from _corpus_files(files, files.children(entry.path), passed_over)
        else:
            yield entry
