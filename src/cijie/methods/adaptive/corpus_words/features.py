"""The judge's input features for a string. The shipped judge depends on these features and their order.

A string's *pieces* are the words of its best split by the shipped weights. An occurrence is *aligned* if it is a run of
whole tokens. A word's *commonness* is log2(1 + its documents in 100,000) in the shipped vocabulary, or 0 if it is not
there. The bare numbers in a feature only shift, scale and cap it, to about [-1, 1].
"""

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

LONGEST_WORD = 11  # the longest string that is judged, in characters
JUDGE_COLUMNS = (*COLUMNS, "doc_freq", "weighted_doc_freq", "aligned", "after_numbers")
LEAST_COUNT = 3  # the occurrences that a string needs to be judged
_LEAST_ALIGNED = 0.1  # the share of those occurrences that must be aligned
_LEAST_ENTROPY = 0.4  # the bits of entropy that it needs on each side, unless it is sometimes one token
_NEARLY_ALWAYS = 0.9  # a string may be following numbers if more than this share of its occurrences start a run
_AFTER_NUMBERS = 0.7  # from weights 3, a string is bound if it follows numbers in this share of its aligned occurrences
_AFTER_ONE_WORD = 0.85  # or one character in this share of all its occurrences
_LARGEST_CORPUS = 12_000_000  # Han characters of the largest training corpus. A larger one is scaled down to this
# The standard keeps these apart from a name. Nothing in the counts tells 王掌柜 from 田不易.
_TITLES = """
先生 小姐 女士 太太 夫人 姑娘 公子 相公 娘子 老师 教授 医生 大夫 律师 老板 经理 主任 同学 同志 掌柜 员外 将军 元帅
丞相 太守 总管 太医 大人 道人 真人 上人 道长 大师 禅师 长老 前辈 道友 仙子 掌门 帮主 教主 宗主 师傅 师父 师兄 师弟
师姐 师妹 师叔 师伯 师侄 大哥 大姐 大娘 大爷 大叔 大婶 大侠 少侠 少爷 老爷 阿姨 叔叔 爷爷 奶奶 哥哥 姐姐 妹妹 弟弟
兄弟 婆婆 施主 队长
"""
TITLES = _TITLES.split()
_ADJECTIVES = list("大小新老副总")  # the standard splits these from a familiar word after them
_FAMILIAR = 3.0  # the commonness above which a word after one of _ADJECTIVES is familiar
_COMMON = 7.0  # the commonness above which a word gets no bonus for being a sure word
_BATCH_STRINGS = 1 << 14  # strings whose features are computed together
SIDES = 4  # the parts of a string that get an embedding: the first and last piece, and the first and last character


class CandidateBatch(NamedTuple):
    """Some strings of one length."""

    nodes: Array
    features: Array  # [string, feature], of the order of 1
    sides: Array  # [string, side]: the node of each of the SIDES


def cohesion(features: Array) -> Array:
    """Mutual information across each string's weakest gap, in bits."""
    return 4 * features[:, 0]


class Candidates:
    """The strings of a corpus that might be words, and their features under one version of the weights."""

    def __init__(self, statistics: Statistics, ngram_features: NgramFeatures, weights: Weights) -> None:
        self.ngrams = ngram_features.ngrams
        self._ngram_features = ngram_features
        self.weights = weights
        self._columns = {name: column.astype(np.float32) for name, column in self.ngrams.columns.items()}
        self._count = np.maximum(self._columns["count"], 1)
        self.total, self._documents = statistics.han_characters, statistics.documents
        self.tokens = np.zeros(len(self.ngrams), np.float32)  # how often the shipped weights cut each as one token
        for batch in statistics.words():
            np.add.at(self.tokens, self.ngrams.nodes_of(batch["word"]), batch["count"].to_numpy().astype(np.float32))
        self.tokens[ABSENT] = 0
        # Each node's commonest extension by one character: on the left, and on the right.
        self._longer = [self._commonest_extensions(shorter) for shorter in (self.ngrams.suffix, self.ngrams.prefix)]
        self.folded = self.ngrams.spelled(np.arange(len(self.ngrams)), fold_table(weights.fold)[self.ngrams.codes])
        words, doc_freq, _, documents = weights.vocabulary
        self._commonness = np.append(np.log2(1 + doc_freq * (1e5 / documents)), 0)[indexes_in(self.folded, words)]
        self._is_title = indexes_in(self.folded, TITLES) < len(TITLES)

    def _commonest_extensions(self, shorter: Array) -> Array:
        """For each node, the commonest n-gram that has it as its `shorter` (suffix or prefix), or ABSENT."""
        best = np.zeros(len(self.ngrams), np.int64)
        np.maximum.at(best, shorter, np.minimum(self.ngrams.columns["count"], 2**31 - 1) << 32 | np.arange(len(best)))
        return best & 0xFFFFFFFF

    def token_shares(self) -> tuple[Array, Array]:
        """For each node, the share of its occurrences that are one token, and the share that are aligned."""
        return self.tokens / self._count, self._columns["aligned"] / self._count

    def is_common(self, nodes: Array) -> Array:
        """Whether each is a word that the shipped weights have seen often."""
        return self._commonness[nodes] > _COMMON

    def follows_numbers(self, nodes: Array) -> Array:
        """Whether each string is only what follows a number, as 米蛙泳 is in 100米蛙泳.

        A number ends a run, so such a string looks free on its left. It is recognised by nearly always starting a run,
        never being one token, and beginning with a measure word.
        """
        is_first = self._columns["left_edges"][nodes] > _NEARLY_ALWAYS * self._count[nodes]
        return is_first & (self.tokens[nodes] == 0) & self._begins_with(nodes, MEASURE_WORDS)

    def is_bound(self, nodes: Array) -> Array:
        """Whether each string is mostly split, and nearly always follows a number or one character, as 寸液晶 does.

        Its counts are then those of a fragment of something longer. Weights 2 must go on giving their tokens.
        """
        count, aligned = self._count[nodes], self._columns["aligned"][nodes]
        is_after_numbers = self._columns["after_numbers"][nodes] > _AFTER_NUMBERS * aligned
        is_after_one = self._columns["count"][self._longer[0][nodes]] > _AFTER_ONE_WORD * count
        return (is_after_numbers | is_after_one) & (self.tokens[nodes] < aligned / 2) & (self.weights.version > 2)

    def has_adjective(self, nodes: Array) -> Array:
        """Whether each string is one of _ADJECTIVES before a familiar word, as 大巫师 is, and is mostly split.

        The standard splits such a string, though its counts are those of a name.
        """
        is_split = self.tokens[nodes] < self._count[nodes] / 2
        has_word = (self.ngrams.lengths(nodes) > 2) & (self._commonness[self.ngrams.suffix[nodes]] > _FAMILIAR)
        return is_split & has_word & self._begins_with(nodes, _ADJECTIVES)

    def _begins_with(self, nodes: Array, characters: list[str]) -> Array:
        return indexes_in(pc.utf8_slice_codeunits(self.folded.take(nodes), 0, 1), characters) < len(characters)

    def described(self) -> Iterator[CandidateBatch]:
        """The features of the strings worth judging: repeated, sometimes aligned, and not always in one context."""
        columns = self._columns
        is_wanted = (columns["count"] >= LEAST_COUNT) & (columns["aligned"] >= _LEAST_ALIGNED * self._count)
        is_free = np.minimum(columns["left_entropy"], columns["right_entropy"]) >= _LEAST_ENTROPY
        is_wanted &= is_free | (self.tokens > 0)
        for n in range(2, min(self.ngrams.table.max_n, LONGEST_WORD) + 1):
            order = self.ngrams.order(n)
            nodes = np.flatnonzero(is_wanted[order]) + order.start
            for first in range(0, len(nodes), _BATCH_STRINGS):
                yield self._describe(self.ngrams.parts(nodes[first : first + _BATCH_STRINGS], n), n)

    def _describe(self, parts: Parts, n: int) -> CandidateBatch:
        nodes = parts[0, n]
        lead, cuts = best_splits(parts, n, self._ngram_features.shipped, self.weights.lengths)
        # [gap - 1, string]: the nodes of the text before and after each inner gap.
        heads, tails = np.stack([(parts[0, gap], parts[gap, n]) for gap in range(1, n)], axis=1)
        strings = np.arange(len(nodes))
        first_cut = cuts.argmax(axis=0)
        last_cut = n - 2 - cuts[::-1].argmax(axis=0)
        first, last = heads[first_cut, strings], tails[last_cut, strings]
        edges = np.pad(cuts, ((1, 1), (0, 0)), constant_values=True)  # the cuts, with the string's two ends
        by_chance = (np.log2(self._count[heads]) + np.log2(self._count[tails])).max(axis=0)
        rows = [
            (np.log2(self.total * self._count[nodes]) - by_chance) / 4,  # must be first: `cohesion` reads it
            self._commonest_inside(parts, n, edges) / 6,
            self._is_title[parts[n - 2, n]] * 2 * (n > 2),  # whether it ends in a title
            *(np.full(len(nodes), each) for each in self._size_features(n)),
            np.clip(lead / 6, -3, 3),  # how far its best split outscores it as one word
            np.tanh(lead / 2),  # the same, finer near 0
            cuts.sum(axis=0) - 1.5,  # the number of cuts in that split
            (edges[1:] & edges[:-1]).sum(axis=0) - 1,  # the number of pieces of one character
            *self._string_features(nodes),
            *self._burst_features(nodes),
            *self._piece_features(nodes, first, first_cut + 1, "right"),  # the first piece
            *self._piece_features(nodes, last, n - 1 - last_cut, "left"),  # the last piece
            *self._piece_features(nodes, heads[last_cut, strings], last_cut + 1, "right"),  # all but the last
            *self._piece_features(nodes, tails[first_cut, strings], n - 1 - first_cut, "left"),  # all but the first
            # Its count over that of the string without its last character, and without its first.
            *(self._count[nodes] / self._count[shorter] * 2 - 1 for shorter in (heads[-1], tails[0])),
        ]
        sides = np.column_stack([first, last, heads[0], tails[-1]])
        return CandidateBatch(nodes, np.stack(rows, axis=1, dtype=np.float32, casting="unsafe"), sides)

    def _commonest_inside(self, parts: Parts, n: int, edges: Array) -> Array:
        """The highest commonness of an inner piece of one or two characters. A very common one is a function word."""
        found = np.zeros(edges.shape[1])
        for start, end in parts:
            if start > 0 and end < n and end - start <= 2:
                is_piece = edges[start] & edges[end] & ~edges[start + 1 : end].any(axis=0)
                found = np.maximum(found, self._commonness[parts[start, end]] * is_piece)
        return found

    def _size_features(self, n: int) -> Iterator[float]:
        """The features that are the same for all strings of n characters."""
        yield from (n == 2, n == 3, n == 4, n / 3 - 1)  # the length
        yield n == self.ngrams.table.max_n  # whether no longer n-gram was counted
        yield np.log2(min(self.total, _LARGEST_CORPUS)) / 3 - 6  # the size of the corpus
        yield np.log2(min(self.total / self._documents, 1e4)) / 3 - 2.5  # the mean length of a document

    def _string_features(self, nodes: Array) -> Iterator[Array]:
        count = self._count[nodes]
        tokens = self.tokens[nodes]
        aligned = self._columns["aligned"][nodes]
        logs = np.log2(np.maximum(count * min(_LARGEST_CORPUS / self.total, 1), LEAST_COUNT))
        yield logs / 3 - 1  # the log count
        yield 3 / np.sqrt(count) - 1  # the relative noise in the count
        yield aligned / count * 2 - 1  # the share of the occurrences that are aligned
        yield tokens / count * 2 - 1  # the share that are one token
        yield tokens / aligned * 2 - 1  # the share of the aligned ones that are one token
        yield np.log2((tokens + 0.5) / (count - tokens + 0.5)) / 4  # the log odds of being one token
        yield tokens > 0  # whether it is ever one token
        yield self._commonness[nodes] / 4
        yield self._commonness[nodes] > 0  # whether it is in the shipped vocabulary
        yield packed(self._ngram_features.shipped[nodes]) != 0  # whether it has a shipped vector
        for side, longer in zip(("left", "right"), self._longer, strict=True):
            entropy, longer = self._columns[f"{side}_entropy"][nodes], longer[nodes]
            yield np.minimum(entropy, 7) / 2 - 1
            yield entropy / (np.log2(count) + 0.5) * 3 - 1.5  # the entropy, over the most that its count allows
            yield np.sqrt(self._columns[f"{side}_edges"][nodes] / count) * 3 - 1  # the share at this edge of a run
            # Its commonest extension on this side: how often that occurs, is aligned and is one token, over `count`.
            yield from (
                each[longer] / count * 2 - 1 for each in (self._columns["count"], self._columns["aligned"], self.tokens)
            )
            yield self._commonness[longer] / 4  # the commonness of that extension

    def _burst_features(self, nodes: Array) -> Iterator[Array]:
        """Burstiness: a name recurs in the documents that have it, far more often than by chance."""
        count, doc_freq, squares = (self._columns[name][nodes] for name in ("count", "doc_freq", "weighted_doc_freq"))
        by_chance = 1 + (count - 1) / self._documents  # squares / count, if occurrences were spread at random
        yield np.minimum(np.log2(count / doc_freq), 4)  # the occurrences for each document that has it
        yield np.minimum(np.log2(squares / count / by_chance), 5) / 2  # how much more they cluster than by chance
        yield doc_freq == 1  # whether only one document has it
        yield np.log2(doc_freq / self._documents) / 4 + 2  # the share of the documents that have it

    def _piece_features(self, nodes: Array, piece: Array, size: Array, inner_side: str) -> Iterator[Array]:
        """How much of a piece's use is in the string, and how much of a word it is in this corpus and in general."""
        aligned, piece_count = self._columns["aligned"], self._count[piece]
        share = np.minimum(aligned[nodes] / (aligned[piece] + 1), 1)
        rate = np.log2((aligned[piece] + 1) / self.total)
        yield from (size == 1, size == 2)  # the piece's length
        yield share * 2 - 1  # the share of its aligned occurrences that are in the string
        yield np.log2(share) / 3 + 1  # the same, as a logarithm
        yield np.log2(self._count[nodes] / piece_count) / 3 + 1  # the same, of all its occurrences
        yield self.tokens[piece] / piece_count * 2 - 1  # the share of its occurrences that are one token
        yield np.minimum(self._columns[f"{inner_side}_entropy"][piece], 7) / 2 - 1  # its entropy towards the rest
        yield self._commonness[piece] / 4 - 1
        yield self._commonness[piece] > 0  # whether it is in the shipped vocabulary
        yield (rate - self._commonness[piece]) / 4 + 5  # how much commoner it is in this corpus than in general
        yield self._ngram_features.shipped[piece, WORD] / np.float32(2 * STEPS)  # its shipped score as a word


def indexes_in(strings: pa.Array, words: list[str]) -> Array:
    """The index of each string in `words`, or len(words) if it is not there."""
    return pc.index_in(strings, pa.array(words, pa.string())).fill_null(len(words)).to_numpy()
