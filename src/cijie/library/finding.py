"""A segmenter's names and key phrases, for one text or for a group of strings."""

from collections.abc import Collection
from functools import cached_property

import numpy as np
import pyarrow as pa

from cijie.analysis.phrases.ranking import PhraseRanker, Wanted
from cijie.analysis.phrases.rarities import compile_rarities
from cijie.kernels.arrays import Array
from cijie.library.batches import MoreLists
from cijie.library.loading import repeated_names
from cijie.library.single import encoded
from cijie.methods.cutter import Cutter, Tagged
from cijie.methods.engine import Compiled
from cijie.stats.store import Statistics
from cijie.tagging.names.finder import REPEATED, Analysed, NameFinder, names_of
from cijie.tagging.tagger import Tagger
from cijie.tagging.tags import TAGS
from cijie.text.codes import Utf8, as_utf8
from cijie.text.tokens import NAME_LISTS, STRING_LISTS, code_point_offsets, lists_of, token_lists
from cijie.text.wrapping import UNWRAP, through_whitespace, unwrapped

_ALL = 2**31  # more phrases than any text has


class Finding:
    """`method` gives the tokens before any is joined or dropped. Tables that `compiled` lacks come from `stats_dir`."""

    def __init__(self, method: Cutter, compiled: Compiled, stats_dir: str | None) -> None:
        self._method, self._arrays, self._stats_dir = method, compiled.arrays, stats_dir
        if stats_dir and REPEATED not in self._arrays:
            self._arrays = self._arrays | repeated_names(Statistics(stats_dir), compiled)
        self._finder = NameFinder(self._arrays)

    def names_in(self, text: str) -> list[tuple[str, str, int, int]]:
        strings = as_utf8(encoded(text))
        starts, ends, kinds = self._names(strings)
        found = zip(kinds.tolist(), *(each.tolist() for each in _places(strings, starts, ends)), strict=True)
        return [(text[start:end], TAGS[kind], start, end) for kind, start, end in found]

    def more_lists(self, wanted: Collection[str], top: int, cutter: Cutter) -> MoreLists:
        """The wanted ones of `names` and `keywords`. The text is cut again only if `cutter` changes the tokens."""
        fields = {name: kind for name, kind in (("names", NAME_LISTS), ("keywords", STRING_LISTS)) if name in wanted}

        def find(strings: Utf8, starts: Array, ends: Array) -> list[pa.Array]:
            tokens = self._finder.analyse(*strings, starts, ends) if cutter is self._method else None
            return [
                self.name_lists(strings, tokens) if name == "names" else self._phrase_lists(top, strings, tokens)
                for name in fields
            ]

        return MoreLists(fields, find)

    def name_lists(self, strings: Utf8, tokens: Analysed | None = None) -> pa.Array:
        starts, ends, kinds = names_of(tokens) if tokens else self._names(strings)
        fields = token_lists(strings, starts, ends).values, pa.array(TAGS).take(kinds), *_places(strings, starts, ends)
        return lists_of(strings, starts, pa.StructArray.from_arrays(fields, fields=list(NAME_LISTS.value_type)))

    def _names(self, strings: Utf8) -> Tagged:
        def find(data: Array, offsets: Array) -> Tagged:
            return self._finder.names_among(data, offsets, *self._method.byte_spans(data, offsets))

        return through_whitespace(find, *strings) if UNWRAP in self._arrays else find(*strings)

    def phrases_in(
        self, text: str, top: int | None, tagger: Tagger | None, tags: Collection[str]
    ) -> list[tuple[str, float]]:
        """With a tagger, only the phrases that have one of the tags."""
        data = encoded(text)
        wanted = Wanted(tagger.tags_of, np.isin(tagger.names, list(tags))) if tagger else None
        found = self._ranker.best(*as_utf8(data), _ALL if top is None else min(top, _ALL), wanted)
        phrases = zip(*(each.tolist() for each in found), strict=True)
        return [(data[start:end].decode("utf-8", "surrogatepass"), chance) for start, end, chance in phrases]

    def _phrase_lists(self, top: int, strings: Utf8, tokens: Analysed | None) -> pa.Array:
        strings = unwrapped(*strings).strings if UNWRAP in self._arrays else strings
        return token_lists(strings, *self._ranker.best(*strings, min(top, _ALL), analysed=tokens)[:2])

    @cached_property
    def _ranker(self) -> PhraseRanker:
        rarities = compile_rarities(Statistics(self._stats_dir)) if self._stats_dir else {}
        return PhraseRanker(self._method, self._finder, self._arrays | rarities)


def _places(strings: Utf8, starts: Array, ends: Array) -> tuple[Array, Array]:
    """The spans in code points. An end may be the next string's start, so it is counted from the byte before it."""
    is_whole_character = strings.data[strings.offsets[0] + ends - 1] < 0x80
    return code_point_offsets(*strings, starts), code_point_offsets(*strings, ends - 1) + is_whole_character
