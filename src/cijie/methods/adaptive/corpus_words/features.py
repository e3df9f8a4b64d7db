"""What the judge sees of a string. The shipped judge depends on these features and their order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cijie.kernels.arrays import Array
from cijie.kernels.hash_trie import ABSENT
from cijie.methods.adaptive.adjustment import COLUMNS, NgramFeatures
from cijie.methods.adaptive.corpus_words.splits import Parts, best_splits
from cijie.methods.adaptive.vectors import STEPS, packed
from cijie.methods.adaptive.weights import Weights
from cijie.methods.lattice.decoder import WORD
from cijie.methods.lattice.measure_words import MEASURE_WORDS
from cijie.stats.store import Statistics
from cijie.text.fold import fold_table

LONGEST_WORD = 11
JUDGE_COLUMNS = (*COLUMNS, "doc_freq", "weighted_doc_freq", "aligned")
LEAST_COUNT = 3
_LEAST_ALIGNED, _LEAST_ENTROPY, _NEARLY_ALWAYS = 0.1, 0.4, 0.9
_LARGEST_CORPUS = 12_000_000  # the largest in training
# The standard keeps these apart from a name. Nothing in the counts tells 王掌柜 from 田不易.
_TITLES = """
先生 小姐 女士 太太 夫人 姑娘 公子 相公 娘子 老师 教授 医生 大夫 律师 老板 经理 主任 同学 同志 掌柜 员外 将军 元帅
丞相 太守 总管 太医 大人 道人 真人 上人 道长 大师 禅师 长老 前辈 道友 仙子 掌门 帮主 教主 宗主 师傅 师父 师兄 师弟
师姐 师妹 师叔 师伯 师侄 大哥 大姐 大娘 大爷 大叔 大婶 大侠 少侠 少爷 老爷 阿姨 叔叔 爷爷 奶奶 哥哥 姐姐 妹妹 弟弟
兄弟 婆婆 施主 队长
"""
TITLES = _TITLES.split()
_ADJECTIVES = list("大小新老副总")
_FAMILIAR, _COMMON = 3.0, 7.0  # log2 of the documents in 100,000
_BATCH_STRINGS = 1 << 14
SIDES = 4  # the words that get an embedding: the first and last piece, and the first and last character


class CandidateBatch(NamedTuple):
    """Some strings of one length."""

    nodes: Array
    features: Array  # [string, feature], of the order of 1
    sides: Array  # [string, side]: nodes


def cohesion(features: Array) -> Array:
    """Mutual information across each string's weakest gap, in bits."""
    return 4 * features[:, 0]


class Candidates:
    """The strings of a corpus that might be words, beside some weights."""

    def __init__(self, statistics: Statistics, ngram_features: NgramFeatures, weights: Weights) -> None:
        self.ngrams = ngram_features.ngrams
        self._ngram_features = ngram_features
        self._weights = weights
        self._columns = {name: column.astype(np.float32) for name, column in self.ngrams.columns.items()}
        self._count = np.maximum(self._columns["count"], 1)
        self.total, self._documents = statistics.han_characters, statistics.documents
        self.tokens = np.zeros(len(self.ngrams), np.float32)  # how often the shipped weights cut each out
        for batch in statistics.words():
            np.add.at(self.tokens, self.ngrams.nodes_of(batch["word"]), batch["count"].to_numpy().astype(np.float32))
        self.tokens[ABSENT] = 0
        self._longer = [self._commonest_with(shorter) for shorter in (self.ngrams.suffix, self.ngrams.prefix)]
        self.folded = self.ngrams.spelled(np.arange(len(self.ngrams)), fold_table(weights.fold)[self.ngrams.codes])
        words, doc_freq, _, documents = weights.vocabulary
        self._known = np.append(np.log2(1 + doc_freq * (1e5 / documents)), 0)[numbers_in(self.folded, words)]
        self._is_title = numbers_in(self.folded, TITLES) < len(TITLES)

    def _commonest_with(self, shorter: Array) -> Array:
        """For each node, itself and its commonest neighbour on one side."""
        best = np.zeros(len(self.ngrams), np.int64)
        np.maximum.at(best, shorter, np.minimum(self.ngrams.columns["count"], 2**31 - 1) << 32 | np.arange(len(best)))
        return best & 0xFFFFFFFF

    def token_shares(self) -> tuple[Array, Array]:
        """Of each node's occurrences: those that are one token, and those that are a run of tokens."""
        return self.tokens / self._count, self._columns["aligned"] / self._count

    def is_common(self, nodes: Array) -> Array:
        """Whether each is a word that the shipped weights have seen often."""
        return self._known[nodes] > _COMMON

    def follows_numbers(self, nodes: Array) -> Array:
        """A number ends a run, so 米蛙泳 looks free on its left. But it nearly always starts one, in pieces."""
        is_first = self._columns["left_edges"][nodes] > _NEARLY_ALWAYS * self._count[nodes]
        return is_first & (self.tokens[nodes] == 0) & self._begins_with(nodes, MEASURE_WORDS)

    def has_adjective(self, nodes: Array) -> Array:
        """As 大巫师 has, before a familiar word. The standard splits that, though its counts are those of a name."""
        is_split = self.tokens[nodes] < self._count[nodes] / 2
        has_word = (self.ngrams.lengths(nodes) > 2) & (self._known[self.ngrams.suffix[nodes]] > _FAMILIAR)
        return is_split & has_word & self._begins_with(nodes, _ADJECTIVES)

    def _begins_with(self, nodes: Array, characters: list[str]) -> Array:
        return numbers_in(pc.utf8_slice_codeunits(self.folded.take(nodes), 0, 1), characters) < len(characters)

    def described(self) -> Iterator[CandidateBatch]:
        """Those that are sometimes a run of whole tokens, and that are not always in one context."""
        columns = self._columns
        is_wanted = (columns["count"] >= LEAST_COUNT) & (columns["aligned"] >= _LEAST_ALIGNED * self._count)
        is_free = np.minimum(columns["left_entropy"], columns["right_entropy"]) >= _LEAST_ENTROPY
        is_wanted &= is_free | (self.tokens > 0)
        for n in range(2, min(self.ngrams.table.max_n, LONGEST_WORD) + 1):
            nodes = np.flatnonzero(is_wanted[order := self.ngrams.order(n)]) + order.start
            for first in range(0, len(nodes), _BATCH_STRINGS):
                yield self._describe(self.ngrams.parts(nodes[first : first + _BATCH_STRINGS], n), n)

    def _describe(self, parts: Parts, n: int) -> CandidateBatch:
        nodes = parts[0, n]
        lead, cuts = best_splits(parts, n, self._ngram_features.shipped, self._weights.lengths)
        heads, tails = np.stack([(parts[0, gap], parts[gap, n]) for gap in range(1, n)], axis=1)
        strings = np.arange(len(nodes))
        first_cut = cuts.argmax(axis=0)
        last_cut = n - 2 - cuts[::-1].argmax(axis=0)
        first, last = heads[first_cut, strings], tails[last_cut, strings]
        edges = np.pad(cuts, ((1, 1), (0, 0)), constant_values=True)
        by_chance = (np.log2(self._count[heads]) + np.log2(self._count[tails])).max(axis=0)
        rows = [
            (np.log2(self.total * self._count[nodes]) - by_chance) / 4,  # first, for `cohesion`
            self._commonest_inside(parts, n, edges) / 6,
            self._is_title[parts[n - 2, n]] * 2 * (n > 2),
            *(np.full(len(nodes), each) for each in self._setting(n)),
            np.clip(lead / 6, -3, 3),
            np.tanh(lead / 2),
            cuts.sum(axis=0) - 1.5,
            (edges[1:] & edges[:-1]).sum(axis=0) - 1,  # pieces of one character
            *self._own(nodes),
            *self._bursts(nodes),
            *self._piece(nodes, first, first_cut + 1, "right"),
            *self._piece(nodes, last, n - 1 - last_cut, "left"),
            *self._piece(nodes, heads[last_cut, strings], last_cut + 1, "right"),
            *self._piece(nodes, tails[first_cut, strings], n - 1 - first_cut, "left"),
            *(self._count[nodes] / self._count[shorter] * 2 - 1 for shorter in (heads[-1], tails[0])),
        ]
        sides = np.column_stack([first, last, heads[0], tails[-1]])
        return CandidateBatch(nodes, np.stack(rows, axis=1, dtype=np.float32, casting="unsafe"), sides)

    def _commonest_inside(self, parts: Parts, n: int, edges: Array) -> Array:
        """Of the short pieces between the first and the last. A very common one is a function word."""
        found = np.zeros(edges.shape[1])
        for start, end in parts:
            if start > 0 and end < n and end - start <= 2:
                is_piece = edges[start] & edges[end] & ~edges[start + 1 : end].any(axis=0)
                found = np.maximum(found, self._known[parts[start, end]] * is_piece)
        return found

    def _setting(self, n: int) -> Iterator[float]:
        yield from (n == 2, n == 3, n == 4, n / 3 - 1, n == self.ngrams.table.max_n)
        yield np.log2(min(self.total, _LARGEST_CORPUS)) / 3 - 6
        yield np.log2(min(self.total / self._documents, 1e4)) / 3 - 2.5

    def _own(self, nodes: Array) -> Iterator[Array]:
        count = self._count[nodes]
        tokens = self.tokens[nodes]
        aligned = self._columns["aligned"][nodes]
        logs = np.log2(np.maximum(count * min(_LARGEST_CORPUS / self.total, 1), LEAST_COUNT))
        yield from (logs / 3 - 1, 3 / np.sqrt(count) - 1, aligned / count * 2 - 1, tokens / count * 2 - 1)
        yield from (tokens / aligned * 2 - 1, np.log2((tokens + 0.5) / (count - tokens + 0.5)) / 4, tokens > 0)
        yield from (self._known[nodes] / 4, self._known[nodes] > 0, packed(self._ngram_features.shipped[nodes]) != 0)
        for side, longer in zip(("left", "right"), self._longer, strict=True):
            entropy, longer = self._columns[f"{side}_entropy"][nodes], longer[nodes]
            yield from (np.minimum(entropy, 7) / 2 - 1, entropy / (np.log2(count) + 0.5) * 3 - 1.5)
            yield np.sqrt(self._columns[f"{side}_edges"][nodes] / count) * 3 - 1
            yield from (
                each[longer] / count * 2 - 1 for each in (self._columns["count"], self._columns["aligned"], self.tokens)
            )
            yield self._known[longer] / 4

    def _bursts(self, nodes: Array) -> Iterator[Array]:
        """A name comes again in the documents that have it once, far more often than chance would have it."""
        count, doc_freq, squares = (self._columns[name][nodes] for name in ("count", "doc_freq", "weighted_doc_freq"))
        by_chance = 1 + (count - 1) / self._documents
        yield from (np.minimum(np.log2(count / doc_freq), 4), np.minimum(np.log2(squares / count / by_chance), 5) / 2)
        yield from (doc_freq == 1, np.log2(doc_freq / self._documents) / 4 + 2)

    def _piece(self, nodes: Array, piece: Array, size: Array, inner_side: str) -> Iterator[Array]:
        """How much of a piece's use is in the string, and how much of a word it is here and in general."""
        aligned, own = self._columns["aligned"], self._count[piece]
        share = np.minimum(aligned[nodes] / (aligned[piece] + 1), 1)
        rate = np.log2((aligned[piece] + 1) / self.total)
        yield from (
            size == 1,
            size == 2,
            share * 2 - 1,
            np.log2(share) / 3 + 1,
            np.log2(self._count[nodes] / own) / 3 + 1,
        )
        yield from (
            self.tokens[piece] / own * 2 - 1,
            np.minimum(self._columns[f"{inner_side}_entropy"][piece], 7) / 2 - 1,
        )
        yield from (self._known[piece] / 4 - 1, self._known[piece] > 0, (rate - self._known[piece]) / 4 + 5)
        yield self._ngram_features.shipped[piece, WORD] / np.float32(2 * STEPS)


def numbers_in(strings: pa.Array, words: list[str]) -> Array:
    """Each string's place among the words, or their number if it is none of them."""
    return pc.index_in(strings, pa.array(words, pa.string())).fill_null(len(words)).to_numpy()
