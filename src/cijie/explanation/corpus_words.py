"""Which tokens the corpus made, and from what evidence."""

from collections.abc import Mapping, Sequence

from cijie.evaluation.outcome import is_han_word
from cijie.library.keywords import plain_form
from cijie.methods.adaptive.corpus_words.evidence import WordEvidence, read_evidence
from cijie.methods.engine import Compiled
from cijie.segmenter import Segmenter, Token


def corpus_notes(text: str, tokens: Sequence[Token], stages: Mapping[str, Compiled]) -> list[str]:
    """One for each word that the shipped weights would have cut through, and the statistics keep whole."""
    shipped, counted = (Segmenter(stages[name]).tokenize(text) for name in ("shipped", "corpus"))
    cuts, new = {token.start for token in shipped}, set(counted) - set(shipped)
    made = [each.text for each in tokens if each in new and not cuts.isdisjoint(range(each.start + 1, each.end))]
    grounds = read_evidence(stages["corpus"].arrays) if made else {}
    return [_note(word, grounds.get(plain_form(word))) for word in dict.fromkeys(filter(is_han_word, made))]


def _note(word: str, grounds: WordEvidence | None) -> str:
    if not grounds:
        return f"The corpus made {word}, by the counts of its parts and of their neighbours."
    return (
        f"The corpus made {word}: it occurs {grounds.occurrences:,.0f} times in {grounds.documents:,.0f} "
        f"document{'s' * (grounds.documents > 1)}, with {grounds.left_entropy:.1f} bits of entropy on its left and "
        f"{grounds.right_entropy:.1f} on its right. The shipped weights keep {grounds.whole:,.0f} of those whole. "
        f"It is judged {grounds.word:.0%} a word, and {grounds.term:.0%} a word or a term."
    )
