"""F1, misreads and speed of every method, and a check of the scorer against a published baseline."""

from cijie.evaluation.scores import score_words
from cijie.methods.registry import METHODS, method_class
from tests.benchmarks.harness import machine, table
from tests.benchmarks.papers.runs import SETS
from tests.benchmarks.papers.verdicts import f1_and_misreads


def blocks(runs):
    yield "overview", _overview(runs)
    yield "scorer", _scorer(runs)


def _overview(runs):
    rows = []
    for method in METHODS:
        labels = {"reference": ", with the set's training words" * (method == "maxmatch")}
        if not method_class(method).needs_statistics:
            labels[None] = ", without statistics"
        for corpus, label in labels.items():
            outcomes = runs.outcomes(method, corpus).values()
            cells = [*map(f1_and_misreads, outcomes), f1_and_misreads(*outcomes)]
            share = "" if method == "adaptive" else f"{runs.relative_speed(method, corpus):.1f}"
            rows.append([f"`{method}`{label}", *cells, share])
    header = ["Method", *SETS.values(), "Mean", "Relative speed"]
    note = f"F1 / misreads, with statistics of {runs.reference.han_characters:,} Han characters; {machine()}."
    return f"{table(header, rows)}\n\n{note}"


def _scorer(runs):
    words, reference = runs.words["pku"], runs.references["pku"]
    longest = max(map(len, words))
    tokens = [_plain_forward_match(text, words, longest) for text in reference.texts]
    score = score_words([sentence.words for sentence in reference.sentences], tokens)
    ours = ["The same, scored here", *(f"{rate:.3f}" for rate in (score.recall, score.precision, score.f1))]
    published = ["Forward maximal matching, as published", "0.907", "0.843", "0.874"]
    return table(["PKU", "Recall", "Precision", "F"], [published, ours])


def _plain_forward_match(text, words, longest):
    tokens, start = [], 0
    while start < len(text):
        ends = range(min(start + longest, len(text)), start + 1, -1)
        end = next((end for end in ends if text[start:end] in words), start + 1)
        tokens.append(text[start:end])
        start = end
    return tokens
