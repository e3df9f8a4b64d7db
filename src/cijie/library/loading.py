"""From a recipe to a segmenter's arrays, and from those to its cutter. Names are loaded only if they are asked for."""

import hashlib
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from cijie.errors import InputError
from cijie.kernels.arrays import Arrays
from cijie.kernels.table_cache import cached_arrays, has_arrays, save_arrays
from cijie.lexicons.dropping import IS_PUNCTUATION
from cijie.methods.compiler import compile_method
from cijie.methods.cutter import Cutter, Dropping, Unwrapping
from cijie.methods.engine import Compiled
from cijie.methods.loading import text_method
from cijie.methods.recipe import Recipe
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem
from cijie.text.wrapping import UNWRAP

_JOIN_NAMES = "join_names"  # an array with the version of the names' weights, if names are joined


def compile_segmenter(
    statistics: Statistics | None, recipe: Recipe, storage: FileSystem | None = None, columns: Collection[str] = ()
) -> Compiled:
    """The method's arrays, and what else the recipe and these output columns need where the statistics are absent."""
    added = chosen_tagger(recipe.tagger) if recipe.tagger is not None else {}
    compiled = compile_method(statistics, replace(recipe, join_names=False), storage)
    if recipe.join_names:
        from cijie.tagging.names.model import NAMES_VERSION

        added[_JOIN_NAMES] = np.array(NAMES_VERSION)
    if statistics and (recipe.join_names or "names" in columns or "keywords" in columns):
        added |= repeated_names(statistics, compiled)
    if statistics and "keywords" in columns:
        from cijie.analysis.phrases.rarities import compile_rarities

        added |= compile_rarities(statistics)
    if not added:
        return compiled
    key = hashlib.sha256(repr([compiled.key, recipe.tagger, sorted(added)]).encode()).hexdigest()
    if not (columns or has_arrays(key)):  # a pool of processes reads a segmenter's arrays from the cache
        save_arrays(key, compiled.arrays | added)
    return compiled._replace(arrays=compiled.arrays | added, key=key)


def chosen_tagger(version: int) -> Arrays:
    from cijie.tagging.tags import NEWEST_TAGGER, TAGGER

    if type(version) is not int or not 1 <= version <= NEWEST_TAGGER:
        raise InputError(f"the tagger's version must be from 1 to {NEWEST_TAGGER}, not {version!r}")
    return {TAGGER: np.array(version)}


def repeated_names(statistics: Statistics, compiled: Compiled) -> Arrays:
    from cijie.tagging.names.repeated import compile_repeated

    facts = ["repeated names", statistics.manifest, compiled.key]
    return cached_arrays(facts, lambda: compile_repeated(statistics, text_method(compiled)))


def cutter_for(compiled: Compiled, method: Cutter | None = None) -> Cutter:
    """The method, inside the wrappers that its arrays ask for."""
    cutter, arrays = method or text_method(compiled), compiled.arrays
    if _JOIN_NAMES in arrays:
        from cijie.tagging.names.finder import NameFinder
        from cijie.tagging.names.joining import JoiningNames

        cutter = JoiningNames(cutter, NameFinder(arrays), bool(compiled.settings.get("search")))
    if IS_PUNCTUATION in arrays:
        cutter = Dropping(cutter, arrays)
    return Unwrapping(cutter) if UNWRAP in arrays else cutter
