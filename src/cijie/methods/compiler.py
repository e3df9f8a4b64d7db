"""From statistics and settings to a compiled method, kept on disk between runs."""

import hashlib
import json
import logging
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from cijie.kernels.arrays import Arrays
from cijie.kernels.cache import package_digest
from cijie.kernels.table_cache import load_arrays, save_arrays
from cijie.lexicons.dropping import compile_dropping
from cijie.lexicons.earlier_formats import reader_for
from cijie.lexicons.entries import LexiconEntry, given_words
from cijie.lexicons.tags import compile_tags
from cijie.methods.base import Method, Sources
from cijie.methods.engine import COUNT, Compiled
from cijie.methods.notices import recorded_warnings
from cijie.methods.recipe import Recipe, Resolved, resolve
from cijie.methods.registry import method_class, refuse_without_statistics
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem
from cijie.storage.local import LocalFiles
from cijie.storage.paths import plain_path
from cijie.text.classes import CLASSES, class_table
from cijie.text.wrapping import UNWRAP, unwrapped_text

log = logging.getLogger(__name__)

NOTICES = "compiler_notices"
Item = TypeVar("Item")


def compile_method(statistics: Statistics | None, recipe: Recipe, storage: FileSystem | None = None) -> Compiled:
    storage = storage or LocalFiles()
    resolved = resolve(recipe, storage, statistics)
    if not statistics:
        refuse_without_statistics(resolved.method)
    facts = [statistics and statistics.manifest, resolved.description() | {"paths": None}, package_digest()]
    key = hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()
    arrays = load_arrays(key)
    if arrays is None:
        with recorded_warnings() as notices:
            arrays = _compile(method_class(resolved.method), statistics, resolved, storage)
        save_arrays(key, arrays | {NOTICES: np.array(notices, str)})
    for notice in arrays.pop(NOTICES, ()):  # only cached arrays have these: repeat their compilation's warnings
        log.warning("%s", notice)
    return Compiled(resolved.method, resolved.settings, arrays, key)


def _compile(method: type[Method], statistics: Statistics | None, resolved: Resolved, storage: FileSystem) -> Arrays:
    recipe, settings = resolved.recipe, resolved.settings

    def read(paths: Sequence[str], reader: Callable[[str, str | None], list[Item]]) -> list[Item]:
        items: list[Item] = []
        for path in paths:
            with storage.local_copy(path) as local:
                in_file = reader(str(local), recipe.encoding)
                items += in_file
            if not in_file:
                log.warning("%s holds no words.", plain_path(path))
        return items

    entries = read(recipe.lexicons, reader_for(recipe.list_format, are_stop_words=False))
    entries += map(LexiconEntry, given_words(recipe.words))
    stop_words = read(recipe.stop_lists, reader_for(recipe.list_format, are_stop_words=True))
    stop_words += given_words(recipe.stop_words)
    if recipe.unwrap:  # or an entry such as "iPhone 手机" would no longer match
        entries = [entry._replace(word=unwrapped_text(entry.word)) if " " in entry.word else entry for entry in entries]
        stop_words = [unwrapped_text(word) if " " in word else word for word in stop_words]
    sources = Sources(statistics, int(recipe.memory_budget_mb * 2**20), entries, resolved.model, resolved.files)
    banned = warn_of_banned(entries, method.bans_words(settings))
    counts = {"lexicon_entries": len(entries), "zero_entries": banned, "stop_words": len(stop_words)}
    arrays = {CLASSES: class_table()} | {COUNT + name: np.array(count) for name, count in counts.items() if count}
    arrays |= method.compile_lexicon(sources, settings) | compile_tags(sources.lexicon)
    if stop_words or recipe.drop_punctuation:
        arrays |= compile_dropping(stop_words, method.folding(sources, settings), recipe.drop_punctuation)
    if recipe.unwrap:
        arrays[UNWRAP] = np.array(True)
    return arrays | method.compile(sources.reserving(arrays), settings)


def warn_of_banned(entries: Sequence[LexiconEntry], is_obeyed: bool) -> int:
    """Warn of entries with frequency 0, since some public lists write 0 for a rare word. Returns their number."""
    banned = [entry.word for entry in entries if entry.is_banned]
    if banned:
        log.warning(
            f"Frequency 0 is given to {len(banned):,} of {len(entries):,} lexicon entries, such as {banned[0]}: such "
            f"an entry is {'never one token' if is_obeyed else 'left out'}. If 0 means rare, write 1."
        )
    return len(banned)
