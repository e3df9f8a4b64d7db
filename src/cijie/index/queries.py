"""Cutting a query as the documents were cut, from a manifest's description of the method."""

from collections.abc import Mapping
from typing import Any

from cijie.index.layout import STATISTICS
from cijie.library.loading import compile_segmenter
from cijie.methods.adaptive.weights import shipped_weights
from cijie.methods.engine import Compiled
from cijie.methods.recipe import Recipe
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem

# The value to use for each setting that a manifest does not name. Version 1 of a manifest names none of these.
RELEASED_SETTINGS: dict[str, dict[str, Any]] = {
    "fitted": {"units": False},
    "autonomy": {"units": False},
    "ngmi": {"trust_pruned": True},
}


def stored_recipe(stored: dict[str, Any], paths: dict[str, str]) -> Recipe:
    """The recipe that a manifest describes, with its files at `paths`."""
    lexicons, stop_lists = (
        [paths[name] for name in paths if name.startswith(kind)] for kind in ("lexicon", "stop_list")
    )
    own_files = {name: path for name, path in paths.items() if not name.startswith(("model", "lexicon", "stop_list"))}
    return Recipe(
        stored["method"],
        RELEASED_SETTINGS.get(stored["method"], {}) | stored["settings"] | own_files,
        paths.get("model"),
        lexicons,
        stored["memory_budget_mb"],
        stored["encoding"],
        stored.get("words", ()),
        stop_lists,
        stored.get("stop_words", ()),
        stored.get("drop_punctuation", False),
        list_format=stored.get("list_format", 2 if "words" in stored else 1),
        unwrap=stored.get("unwrap", False),
        join_names=stored.get("join_names", False),
    )


def compile_for_queries(folder: str, stored: dict[str, Any], storage: FileSystem) -> tuple[Compiled, Mapping[str, str]]:
    """The method that cut the documents, from the index's own copies; and the script folding of its terms."""
    recipe = stored_recipe(stored, {name: f"{folder}/{path}" for name, path in stored["files"].items()})
    statistics = Statistics(f"{folder}/{STATISTICS}", storage) if stored.get("has_statistics", True) else None
    compiled = compile_segmenter(statistics, recipe, storage)
    return compiled, statistics.fold if statistics else shipped_weights(compiled.settings["weights"]).fold
