"""What a segmentation method is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from cijie.errors import InputError
from cijie.kernels.arrays import Array, Arrays
from cijie.lexicons.entries import Lexicon
from cijie.lexicons.trie import compile_lexicon
from cijie.methods.blocks import Block
from cijie.methods.cutter import Cutter
from cijie.stats.store import Statistics
from cijie.text.spans import Spans, find_spans

Settings = Mapping[str, Any]
GapFigures = Mapping[str, float]  # the figures behind the decision at one gap, by name
_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
_KIND_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@dataclass(frozen=True)
class Parameter:
    """One `--set name=value`."""

    name: str
    kind: type  # bool, int, float or str
    default: Any  # None when the method derives it
    meaning: str
    choices: tuple[str, ...] = ()
    minimum: float = -math.inf
    maximum: float = math.inf
    is_file: bool = False  # a path, whose text the method finds in Sources.files

    def parse(self, given: object) -> Any:
        """Convert and check a value, which is given as text or as a Python value."""
        try:
            value = _TRUTH[str(given).lower()] if self.kind is bool else self.kind(str(given))
        except (KeyError, ValueError):
            raise InputError(f"{self.name} must be {_KIND_NAMES[self.kind]}, not {given!r}") from None
        if self.choices and value not in self.choices:
            raise InputError(f"{self.name} must be one of {', '.join(self.choices)}, not {given!r}")
        if self.kind in (int, float) and not (math.isfinite(value) and self.minimum <= value <= self.maximum):
            limits = []
            if math.isfinite(self.minimum):
                limits.append(f"at least {self.minimum:g}")
            if math.isfinite(self.maximum):
                limits.append(f"at most {self.maximum:g}")
            raise InputError(f"{self.name} must be {' and '.join(limits) or 'finite'}, not {given!r}")
        return value


class TextFile(NamedTuple):
    name: str  # for messages
    text: str


@dataclass(frozen=True)
class Sources:
    """What a method is compiled from."""

    given_statistics: Statistics | None
    budget: int  # bytes that the method's arrays may take
    entries: Lexicon = field(default_factory=list)
    model: TextFile | None = None
    files: Mapping[str, TextFile] = field(default_factory=dict)  # by name, for the file parameters that were set

    @property
    def statistics(self) -> Statistics:
        """The statistics, for a method that cannot work without them."""
        assert self.given_statistics
        return self.given_statistics

    @cached_property
    def lexicon(self) -> Lexicon:
        """The entries that are not banned."""
        return [entry for entry in self.entries if not entry.is_banned]

    def reserving(self, arrays: Arrays) -> "Sources":
        """A copy whose budget is smaller by the size of these arrays."""
        return replace(self, budget=self.budget - sum(array.nbytes for array in arrays.values()))


class Method(ABC):
    """A method is compiled once into flat arrays, which are cached and broadcast, and then cuts any text."""

    parameters: ClassVar[tuple[Parameter, ...]] = ()
    needs_statistics: ClassVar[bool] = True
    takes_model: ClassVar[bool] = False

    def __init__(self, arrays: Arrays, settings: Settings) -> None:
        self.arrays = arrays
        self.settings = settings

    @classmethod
    @abstractmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        """All the arrays that cutting needs. Those of a `BlockMethod` include the n-gram lookup table's."""

    @classmethod
    def folding(cls, sources: Sources, settings: Settings) -> Mapping[str, str]:
        """The character folding for matching word lists: each character, and the one that it is looked up as."""
        return sources.statistics.fold

    @classmethod
    def compile_lexicon(cls, sources: Sources, settings: Settings) -> Arrays:
        words = [entry.word for entry in sources.lexicon]
        return compile_lexicon(words, cls.folding(sources, settings)) if words else {}

    @classmethod
    def bans_words(cls, settings: Settings) -> bool:
        """Whether an entry with frequency 0 is never one token. Otherwise it is left out."""
        return False

    @abstractmethod
    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        """Why an OPEN gap with these figures was cut, or was not."""


class TextMethod(Method, Cutter):
    """A method that reads the text itself."""

    @abstractmethod
    def margins(self, codes: Array) -> tuple[Array, Array]:
        """For each position: its gap, OPEN where the method decides; and the margin of a cut there, with no lexicon."""


class BlockMethod(Method):
    """A method that decides the gaps inside runs of Han characters, from the n-grams that the engine looks up."""

    keeps_lexicon_words: ClassVar[bool] = True  # False when the method matches the lexicon in its own way

    @abstractmethod
    def cut(self, block: Block, cuts: Array) -> None:
        """Set cuts[i] to 1 where a token starts at position i. It arrives as 0 at OPEN gaps, and 1 at SOFT ones."""

    def spans(self, block: Block) -> Spans:
        """The block's tokens. The block is not changed."""
        cuts = block.settled_cuts()
        self.cut(block, cuts)
        return self.overlay(block, find_spans(block.gaps, cuts))

    def overlay(self, block: Block, spans: Spans) -> Spans:
        """The final tokens, from those that the cuts make. A method whose tokens overlap overrides this."""
        return spans

    @abstractmethod
    def explain(self, block: Block) -> Arrays:
        """The figures behind the decisions, by name, each with a value for the gap before each position."""
