"""The user's choice of method, checked and with its files read."""

import hashlib
import json
import logging
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cijie.errors import InputError
from cijie.files.textfile import decode_text
from cijie.lexicons import syntax
from cijie.methods.adaptive.weights import default_weights
from cijie.methods.base import Settings, TextFile
from cijie.methods.registry import DEFAULT_MEMORY_BUDGET_MB, DEFAULT_METHOD, method_class, resolve_settings
from cijie.stats.store import Statistics
from cijie.storage.filesystem import FileSystem
from cijie.storage.paths import plain_path

log = logging.getLogger(__name__)

DEFAULT_KEYWORDS = 10
PathLike = str | os.PathLike[str]
_LIST_FILE = re.compile(
    r".\.(?:txt|[ct]sv|jsonl?|xlsx?|dict?|ya?ml|parquet|utf8)(?:\.(?:gz|bz2|xz|zst))?$|^[.~]?/\w+/", re.IGNORECASE
)


@dataclass(frozen=True)
class Recipe:
    """The user's choice of method."""

    method: str | None = None  # by default the model's, or else DEFAULT_METHOD
    settings: Mapping[str, Any] = field(default_factory=dict)
    model: str | None = None
    lexicons: Sequence[str] = ()
    memory_budget_mb: float = DEFAULT_MEMORY_BUDGET_MB
    encoding: str | None = None  # of the word lists, and of files named in the settings
    words: Sequence[str] = ()  # more lexicon entries
    stop_lists: Sequence[str] = ()
    stop_words: Sequence[str] = ()
    drop_punctuation: bool = False
    list_format: int = 4  # formats 1 to 3 read word lists as earlier releases did
    unwrap: bool = False
    join_names: bool = False
    tagger: int | None = None  # the version, if one is asked for
    keywords: int = DEFAULT_KEYWORDS  # how many a job gives for each document, if it has that column

    @staticmethod
    def from_arguments(
        method: str | None = None,
        settings: Mapping[str, Any] | None = None,
        model: PathLike | None = None,
        lexicon: PathLike | Iterable[PathLike] | None = None,
        memory_budget_mb: float = DEFAULT_MEMORY_BUDGET_MB,
        encoding: str | None = None,
        words: Iterable[str] | None = None,
        stop_words: PathLike | Iterable[str] | None = None,
        drop_punctuation: bool = False,
        unwrap: bool = False,
        join_names: bool = False,
        tagger: int | None = None,
    ) -> "Recipe":
        """Check the arguments of `Segmenter.load`, and make a recipe of them."""
        if isinstance(words, str):
            raise TypeError("words takes a list of str, such as ['云计算']. For a file, use lexicon")
        word_lists, own_words = _files_and_words(words, "words")
        stop_lists, own_stop_words = _files_and_words(stop_words, "stop_words")
        return Recipe(
            method,
            settings or {},
            os.fspath(model) if model else None,
            (*_paths(lexicon), *word_lists),
            memory_budget_mb,
            encoding,
            own_words,
            stop_lists,
            own_stop_words,
            bool(drop_punctuation),
            unwrap=bool(unwrap),
            join_names=bool(join_names),
            tagger=tagger,
        )

    def paths(self) -> dict[str, str]:
        """The recipe's files, by the names that a manifest gives them: model, lexicon, lexicon2 and so on."""
        named = {"model": self.model} if self.model else {}
        for kind, paths in (("lexicon", self.lexicons), ("stop_list", self.stop_lists)):
            named |= {f"{kind}{number if number > 1 else ''}": path for number, path in enumerate(paths, 1)}
        return named


def _paths(given: PathLike | Iterable[PathLike] | None) -> tuple[str, ...]:
    if isinstance(given, str | os.PathLike):
        return (os.fspath(given),) if given else ()
    if hasattr(given, "columns"):
        raise TypeError("lexicon takes paths. For a DataFrame, give its column as words: words=frame['word']")
    return () if given is None else tuple(os.fspath(path) for path in given)


def _files_and_words(given: Any, name: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Read an argument as (paths, words), one of which is empty.

    A table is refused, since iterating it would give the names of its columns. So is a path among words, which would be
    a word that never matches.
    """
    if given is None or isinstance(given, str | os.PathLike):
        return _paths(given), ()
    if hasattr(given, "columns") and len(given.columns) == 1 and hasattr(given, "iloc"):
        given = given.iloc[:, 0]
    if hasattr(given, "columns") or (isinstance(given, Mapping) and any(map(_is_collection, given.values()))):
        raise TypeError(f"{name} takes a list of str, not a table: give its column, as in {name}=frame['word']")
    items = sorted(given, key=str) if isinstance(given, set | frozenset) else list(given)
    if not all(isinstance(each, str | os.PathLike) for each in items):
        raise TypeError(f"{name} takes a list of str, such as ['云计算']")
    if items and all(map(_is_file, items)):
        return _paths(items), ()
    if stray := next((each for each in items if _is_file(each) and os.path.isfile(each)), None):
        raise TypeError(f"{name} takes words or paths, but has both: {os.fspath(stray)} is a path")
    if (first := syntax.not_understood([each.strip() for each in items[:200]])) is not None:
        raise InputError(f"{name} takes bare words, but most are like {items[first]!r}: clean them, or give their file")
    return (), tuple(map(os.fspath, items))


def _is_collection(value: object) -> bool:
    return isinstance(value, list | tuple | dict) and not repr(value).isascii()


def _is_file(given: PathLike) -> bool:
    if not isinstance(given, str) or _LIST_FILE.search(given):
        return True
    return bool(re.search(r"[./\\]", given)) and len(given) > 3 and os.path.exists(given)


@dataclass(frozen=True)
class Resolved:
    """A recipe that is checked, with its defaults filled in and its files read."""

    recipe: Recipe
    method: str
    settings: Settings
    model: TextFile | None
    files: Mapping[str, TextFile]
    digests: Mapping[str, str]  # the SHA-256 of every file

    def description(self) -> dict[str, Any]:
        """All that decides the tokens, besides the statistics and the release."""
        recipe = self.recipe
        return {
            "method": self.method,
            "settings": {key: value for key, value in self.settings.items() if key not in self.files},
            "memory_budget_mb": float(recipe.memory_budget_mb),
            "encoding": recipe.encoding,
            "paths": recipe.paths() | {key: self.settings[key] for key in self.files},
            "sha256": dict(self.digests),
            "words": list(recipe.words),
            "stop_words": list(recipe.stop_words),
            "drop_punctuation": recipe.drop_punctuation,
            "list_format": recipe.list_format,
            "unwrap": recipe.unwrap,
        } | ({"join_names": True} if recipe.join_names else {})


def resolve(recipe: Recipe, storage: FileSystem, statistics: Statistics | None = None) -> Resolved:
    def read(path: str, encoding: str | None) -> TextFile:
        return TextFile(plain_path(path), decode_text(storage.read(path), plain_path(path), encoding))

    model = read(recipe.model, None) if recipe.model else None
    name = _method_for(model, recipe.method) if model else recipe.method or DEFAULT_METHOD
    method, settings = method_class(name), resolve_settings(name, recipe.settings)
    if model and name == "adaptive":
        settings["weights"] = _weights_for(model, settings["weights"] if "weights" in recipe.settings else None)
    elif name == "adaptive" and "weights" not in recipe.settings:
        settings["weights"] = default_weights(statistics)
    paths = {each.name: settings[each.name] for each in method.parameters if each.is_file and settings[each.name]}
    files = {key: read(path, recipe.encoding) for key, path in paths.items()}
    digests = {key: hashlib.sha256(storage.read(path)).hexdigest() for key, path in (paths | recipe.paths()).items()}
    return Resolved(recipe, name, settings, model, files, digests)


def _weights_for(model: TextFile, chosen: int | None) -> int:
    """The version of the weights that a model was fitted on. It overrides `chosen`, since the model fits no other."""
    own = json.loads(model.text).get("weights")
    if type(own) is not int or own < 1:
        raise InputError(f"{model.name} is damaged: it names no version of the weights")
    if own > resolve_settings("adaptive", {})["weights"]:
        raise InputError(f"{model.name} was fitted on version {own} of the weights: upgrade cijie")
    if chosen not in (None, own):
        log.warning("%s was fitted on version %d of the weights, which is used.", model.name, own)
    return own


def _method_for(model: TextFile, chosen: str | None) -> str:
    if chosen and not method_class(chosen).takes_model:
        raise InputError(f"{chosen} takes no model, but {model.name} was given")
    try:
        own = json.loads(model.text)["method"]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{model.name} is not a model written by `cijie fit`") from None
    if (chosen, own) == ("fitted", "adaptive"):  # a script may fit with no --method, and then name `fitted`
        log.warning("%s is a model for adaptive, which is used. For fitted, fit with --method fitted.", model.name)
    elif chosen not in (None, own):
        raise InputError(f"{model.name} is a model for {own}, not for {chosen}")
    return own
