"""Which tokens the corpus made, and from what evidence."""

from collections.abc import Mapping, Sequence

from cijie.analysis.content_words import plain_form
from cijie.evaluation.outcome import is_han_word
from cijie.methods.adaptive.corpus_words.evidence import WordEvidence, read_evidence
from cijie.methods.engine import Compiled
from cijie.segmenter import Segmenter, Token


def corpus_notes(text: str, tokens: Sequence[Token], stages: Mapping[str, Compiled]) -> list[str]:
    """A note for each word that the shipped weights would have cut through, and the statistics keep whole."""
    shipped, counted = (Segmenter(stages[name]).tokenize(text) for name in ("shipped", "corpus"))
    cuts, new = {token.start for token in shipped}, set(counted) - set(shipped)
    made = [each.text for each in tokens if each in new and not cuts.isdisjoint(range(each.start + 1, each.end))]
    evidence = read_evidence(stages["corpus"].arrays) if made else {}
    return [_note(word, evidence.get(plain_form(word))) for word in dict.fromkeys(filter(is_han_word, made))]


def _note(word: str, evidence: WordEvidence | None) -> str:
    if not evidence:
        return f"The corpus made {word}, by the counts of its parts and of their neighbours."
    plural = "s" if evidence.documents > 1 else ""
    return (
        f"The corpus made {word}: it occurs {evidence.occurrences:,.0f} times in {evidence.documents:,.0f} "
        f"document{plural}, with {evidence.left_entropy:.1f} bits of entropy on its left and "
        f"{evidence.right_entropy:.1f} on its right. The shipped weights keep {evidence.whole:,.0f} of those whole. "
        f"It is judged {evidence.word:.0%} a word, and {evidence.term:.0%} a word or a term."
    )
