"""The default method. Its weights were learned from model-labelled text, and the user's statistics add to them."""

from collections.abc import Mapping

import numpy as np

from cijie.kernels.arrays import Array, Arrays
from cijie.kernels.box import Boxed
from cijie.kernels.hash_trie import bloom_of
from cijie.kernels.jit import specialised
from cijie.lexicons.entries import LexiconEntry
from cijie.lexicons.trie import LEXICON, Trie
from cijie.methods.adaptive.cutting import Tables, cut_one, cut_strings
from cijie.methods.adaptive.lexicon import BANNED, LatticeLexicon
from cijie.methods.adaptive.search import INNER_WORDS, InnerWords
from cijie.methods.adaptive.symbols import read_symbols
from cijie.methods.adaptive.vectors import STEPS, score_symbols
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, shipped_weights
from cijie.methods.base import GapFigures, Parameter, Settings, Sources, TextMethod
from cijie.methods.lattice.margins import cut_margins, margin_reason
from cijie.methods.lattice.method import GRANULARITY, SEARCH
from cijie.text.chunks import in_chunks
from cijie.text.codes import find_runs, translate
from cijie.text.gaps import OPEN, mark_gaps
from cijie.text.short import SHORT_BYTES

_GRANULARITY_STEP = 2.0  # the points that one step of granularity adds to each word
_NO_FILTER = np.full(1, -1, np.int64)  # a Bloom filter that passes every key, for a lexicon that keeps changing


class Adaptive(TextMethod):
    parameters = (
        GRANULARITY,
        SEARCH,
        Parameter("lexicon", str, "weigh", "whether an entry may give way to a surer word", ("weigh", "force")),
        Parameter("terms", bool, False, "also keep the corpus's compound terms whole"),
        Parameter(
            "weights",
            int,
            NEWEST_WEIGHTS,
            "the version of the shipped weights, or that of --stats",
            (),
            1,
            NEWEST_WEIGHTS,
        ),
    )
    needs_statistics = False
    takes_model = True

    @classmethod
    def folding(cls, sources: Sources, settings: Settings) -> Mapping[str, str]:
        return shipped_weights(settings["weights"]).fold

    @classmethod
    def compile_lexicon(cls, sources: Sources, settings: Settings) -> Arrays:
        return {}  # `compile` does it, since a model may bring words too

    @classmethod
    def bans_words(cls, settings: Settings) -> bool:
        return settings["lexicon"] != "force"

    @classmethod
    def compile(cls, sources: Sources, settings: Settings) -> Arrays:
        from cijie.methods.adaptive.corpus_words.evidence import compile_evidence
        from cijie.methods.adaptive.model import read_model
        from cijie.methods.adaptive.scorer import Scorer
        from cijie.methods.adaptive.word_lists import compile_entries, compile_inner_words, corpus_terms

        model = read_model(sources.model) if sources.model else None
        weights = shipped_weights(settings["weights"])
        entries = sources.lexicon
        if settings["lexicon"] != "force":
            entries = [*map(LexiconEntry, model.long_words() if model else ()), *sources.entries]
        arrays = compile_entries(entries, weights) if entries else {}
        scorer = Scorer.of(weights, sources.given_statistics, sources.reserving(arrays).budget)
        scorer = model.applied_to(scorer) if model else scorer
        tables = scorer.tables()
        terms = corpus_terms(scorer, tables) if settings["terms"] else []
        if terms:
            arrays = compile_entries([*map(LexiconEntry, terms), *entries], weights)
        if scorer.corpus_words:
            arrays |= compile_evidence(scorer.corpus_words, settings["terms"])
        if settings["search"]:
            arrays |= compile_inner_words(entries, terms, scorer, tables)
        return arrays | tables.to_arrays()

    def __init__(self, arrays: Arrays, settings: Settings) -> None:
        super().__init__(arrays, settings)
        tables = Tables.from_arrays(arrays)
        lengths = tables.lengths.copy()
        lengths[:-1] += round(STEPS * _GRANULARITY_STEP * settings["granularity"])
        self._tables = tables._replace(lengths=lengths)
        self._inner_words = (
            InnerWords(Trie.from_arrays(arrays, INNER_WORDS), tables.classes) if settings["search"] else None
        )
        trie = Trie.from_arrays(arrays) if f"{LEXICON}entries" in arrays else None
        self.use_lexicon(
            trie, trie is not None and BANNED in trie.entries, bloom_of(trie.table) if trie else _NO_FILTER
        )

    def use_lexicon(self, trie: Trie | None, has_banned: bool, bloom: Array = _NO_FILTER) -> None:
        is_forced = self.settings["lexicon"] == "force"
        listed = LatticeLexicon(trie, has_banned, bloom) if trie and not is_forced else None
        self._arguments = self._tables, listed, trie if is_forced else None
        self._cut = specialised(cut_strings, *self._arguments)
        self._cut_one = Boxed(cut_one, *self._arguments)

    def text_spans(self, text: bytes) -> bytes:
        if len(text) > SHORT_BYTES:
            return super().text_spans(text)
        spans = self._cut_one.call(text)
        return self._inner_words.in_one.call(text, spans) if self._inner_words else spans

    def byte_spans(self, data: Array, offsets: Array) -> tuple[Array, Array]:
        spans = self._cut(data, in_chunks(data, offsets))
        return self._inner_words.in_strings(data, offsets, *spans) if self._inner_words else spans

    def margins(self, codes: Array) -> tuple[Array, Array]:
        classes, alphabet, vectors, lengths = self._tables
        gaps, margins = mark_gaps(codes, classes, compounds=True), np.zeros(len(codes))
        row = read_symbols(alphabet, codes, translate(classes, codes), gaps)
        is_open = row.gaps == OPEN
        run_starts, run_ends = find_runs(is_open.astype(np.int32))
        scores = score_symbols(vectors, row.symbols)
        margins[row.firsts] = cut_margins(scores, lengths, row.gaps, run_starts - 1, run_ends) / STEPS
        gaps[row.firsts] = row.gaps
        return gaps, margins

    def reason(self, figures: GapFigures, is_cut: bool) -> str:
        if figures["margin"] and (figures["margin"] > 0) != is_cut:
            lists = "a term or the lexicon" if self.settings.get("terms") else "the lexicon"
            return f"{lists} outweighs the margin, and {'cuts' if is_cut else 'joins'} here"
        return margin_reason(figures["margin"], is_cut)
