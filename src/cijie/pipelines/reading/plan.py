"""Which files a job reads, and what each of them is."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from cijie.corpus.columns import output_name
from cijie.corpus.options import ALL_COLUMNS, ReadOptions
from cijie.corpus.sniffing import OWN_OUTPUT, FileKind, sniff
from cijie.errors import InputError
from cijie.files.column_names import listed as listed_columns
from cijie.files.column_names import places_of
from cijie.pipelines.engine import Engine
from cijie.pipelines.reading.inputs import InputFile, ListedFile
from cijie.pipelines.reading.listing import Listing, list_files
from cijie.pipelines.reading.remote import InputTable, RemoteEngine
from cijie.storage.filesystem import FileSystem
from cijie.storage.hive_folders import partition_values
from cijie.storage.local import LocalFiles
from cijie.storage.paths import is_remote, plain_path
from cijie.storage.table_logs import TableFinder

SNIFFED_ON_DRIVER = 500  # with more local or remote files than this, tasks detect their formats


@dataclass(frozen=True)
class Corpus:
    """Some files, or else one table."""

    name: str  # the inputs as the user gave them
    files: tuple[InputFile, ...]
    options: ReadOptions
    passed_over: tuple[str, ...] = ()
    table: InputTable | None = None

    @property
    def paths(self) -> list[str]:
        """What no output may replace."""
        if self.table:
            return [self.table.location] if self.table.location else []
        return [file.listed.path for file in self.files]

    @property
    def sources(self) -> list[str]:
        """What the findings are reported by."""
        return [self.table.name] if self.table else self.paths

    @property
    def estimated_bytes(self) -> int:
        return self.table.text_bytes() if self.table else sum(file.kind.text_bytes for file in self.files)

    def only(self, files: Iterable[InputFile]) -> "Corpus":
        return replace(self, files=tuple(files))


def plan_corpus(engine: Engine, paths: Sequence[str], options: ReadOptions) -> Corpus:
    return plan_table(engine, paths, options) or plan_files(engine, paths, list_files(engine, paths), options)


def plan_table(engine: Engine, paths: Sequence[str], options: ReadOptions) -> Corpus | None:
    """The table that is named, or whose folder is the only path. None if the input is files."""
    if options.input_table:
        assert isinstance(engine, RemoteEngine)
        table = engine.input_table(options.input_table, options)
    else:
        folder = engine.files.real_path(paths[0])
        logged = TableFinder(engine.files).table_at(folder)
        if logged and logged.format.connector and logged.folder == folder and len(paths) == 1:
            if not isinstance(engine, RemoteEngine):
                raise logged.refusal(folder)
            table = engine.input_table(logged, options)
        elif logged and logged.format.connector:
            raise logged.refusal(folder)
        elif options.where:
            raise InputError("--where needs a table. For files, name the folders to read with --input")
        else:
            return None
    corpus = Corpus(table.name, (), options, table=table)
    check_kept_columns(corpus, table.columns)
    return corpus


def plan_files(engine: Engine, paths: Sequence[str], listing: Listing, options: ReadOptions) -> Corpus:
    corpus = sniff_files(engine, paths, listing, options)
    if all(file.kind.columns is not None for file in corpus.files):  # otherwise they are checked after reading
        names = (
            name for listed, kind in corpus.files for name in [*(kind.columns or ()), *partition_values(listed.path)]
        )
        check_kept_columns(corpus, list(dict.fromkeys(names)))
    return corpus


def check_kept_columns(corpus: Corpus, names: Sequence[str]) -> None:
    for name in corpus.options.keep_columns:
        if name != ALL_COLUMNS and not places_of(names, name, output_name(name)):
            asked = "the documents are divided by" if name == corpus.options.group_column else "--keep-columns names"
            raise InputError(f"{asked} {name!r}, but the columns of {corpus.name} are: {listed_columns(names)}")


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
    _check_guessed_columns(sniffed)
    return Corpus(", ".join(paths), sniffed, options, listing.passed_over)


def _check_guessed_columns(files: Iterable[InputFile]) -> None:
    """A file may have its text column guessed from its values, and those of one table must agree."""
    first_alike: dict[tuple[str, ...], InputFile] = {}
    for file in (each for each in files if each.kind.columns and each.kind.only_field):
        first = first_alike.setdefault(tuple(file.kind.columns or ()), file)
        if first.kind.only_field != file.kind.only_field:
            guesses = (f"{each.kind.only_field} in {plain_path(each.listed.path)}" for each in (first, file))
            raise InputError(f"the text seems to be column {', but '.join(guesses)}: give it with --text-column")


def _kinds(files: FileSystem, listed: Iterable[ListedFile], options: ReadOptions) -> dict[str, FileKind]:
    return {path: sniff(partial(files.read, path), size, plain_path(path), options) for path, _, size, _ in listed}


def is_own(files: FileSystem, path: str) -> bool:
    """Whether a file is one that `words` wrote, which is never read as a corpus."""
    with suppress(InputError):
        return sniff(partial(files.read, path), files.size(path), path, ReadOptions()).format == OWN_OUTPUT
    return False
