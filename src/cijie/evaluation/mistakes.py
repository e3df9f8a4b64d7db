"""What went wrong, counted in two ways: once for each wrong token, and once for each missed gold word."""

from collections import Counter
from collections.abc import Set
from functools import cached_property

import numpy as np

from cijie.evaluation.outcome import Outcome
from cijie.evaluation.scores import is_among

Mistake = tuple[str, str]  # the gold words, and the tokens in their place, with spaces between


class Mistakes:
    """The errors of one segmentation. Part of a word is itself a word if it is in `known` or elsewhere in the gold."""

    def __init__(self, outcome: Outcome, known: Set[str]) -> None:
        gold, spans = outcome.reference.spans, outcome.spans
        self._outcome = outcome
        self._words = outcome.gold_words
        self._tokens = outcome.tokens
        self._vocabulary = set(outcome.gold_words) | known
        self._first_words = (np.searchsorted(gold.starts, spans.starts, "right") - 1).tolist()
        self._last_words = (np.searchsorted(gold.starts, spans.ends) - 1).tolist()
        self._first_tokens = np.searchsorted(np.maximum.accumulate(spans.ends), gold.starts, "right").tolist()
        self._token_stops = np.searchsorted(spans.starts, gold.ends).tolist()

    @cached_property
    def by_word(self) -> dict[str, Counter[Mistake]]:
        """Each missed gold word counts once, as in Tables 4 and 5 of Yang and Li. Their commission is e1 and e2.

        e1: it was cut into tokens that are all words.
        e2: it was cut, and a token is not a word or runs into the next word.
        omission: it was not cut out of a longer token.
        """
        gold, spans = self._outcome.reference.spans, self._outcome.spans
        found = {kind: Counter[Mistake]() for kind in ("e1", "e2", "omission")}
        for word in np.flatnonzero(~is_among(gold, spans)).tolist():
            tokens = self._touching(word)
            is_whole = any(spans.starts[at] <= gold.starts[word] and gold.ends[word] <= spans.ends[at] for at in tokens)
            found["omission" if is_whole else self._kind_of_split(tokens)][self._mistake(word, tokens)] += 1
        return found

    @cached_property
    def by_token(self) -> dict[str, Counter[Mistake]]:
        """Each wrong token counts once: as "crossing" if it runs over a gold boundary, else as its word's e1 or e2.

        "omission" is every missed gold word, as Dai, Khoo and Loh use the term.
        """
        found = {kind: Counter[Mistake]() for kind in ("e1", "e2", "crossing")}
        for token in np.flatnonzero(~self._outcome.is_right).tolist():
            first, last = self._first_words[token], self._last_words[token]
            if first < last:
                found["crossing"][" ".join(self._words[first : last + 1]), self._tokens[token]] += 1
            else:
                tokens = self._touching(first)
                found[self._kind_of_split(tokens)][self._mistake(first, tokens)] += 1
        return found | {"omission": sum(self.by_word.values(), Counter())}

    def _touching(self, word: int) -> list[int]:
        nearby = range(self._first_tokens[word], self._token_stops[word])
        return [token for token in nearby if self._last_words[token] >= word]

    def _kind_of_split(self, tokens: list[int]) -> str:
        are_inside = all(self._first_words[each] == self._last_words[each] for each in tokens)
        return "e1" if are_inside and all(self._tokens[each] in self._vocabulary for each in tokens) else "e2"

    def _mistake(self, word: int, tokens: list[int]) -> Mistake:
        return self._words[word], " ".join(self._tokens[each] for each in tokens)
