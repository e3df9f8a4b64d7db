"""Accuracy on development gold that is not news; and on gold that is hard-wrapped."""

from cijie import Segmenter
from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.outcome import Outcome
from cijie.evaluation.reference import read_reference
from tests.benchmarks.harness import table
from tests.benchmarks.papers import SETS, f1_and_misreads
from tests.benchmarks.systems import EARLIER_WEIGHTS, PEERS, gold_sets, ours, peer

GENRES = {"A web novel": "novel_tagged.txt", "Microblogs": "microblog.txt"}
WIDTH = 35


def run(bench):
    sets = [read_reference(bench.tune / file) for file in GENRES.values()]
    systems = {"`adaptive`": map(ours, sets), "Weights 2": [ours(each, settings=EARLIER_WEIGHTS) for each in sets]}
    systems |= {name: [peer(each, name) for each in sets] for name in PEERS if name != "rjieba"}
    rows = [[name, *map(f1_and_misreads, outcomes)] for name, outcomes in systems.items()]
    bench.publish("accuracy.md", "genres", table(["System", *GENRES], rows))
    texts = dict(zip(GENRES, sets, strict=True))
    if bench.gold:
        texts = {SETS[name]: each for name, each in gold_sets(bench.gold).items()} | texts
    rows = [["As it is", *(f1_and_misreads(ours(each)) for each in texts.values())]]
    for label, unwrap in ((f"Wrapped at {WIDTH} characters", False), ("The same, with `--unwrap`", True)):
        rows.append(
            [label, *(f1_and_misreads(wrapped(each, Segmenter.load(unwrap=unwrap))) for each in texts.values())]
        )
    bench.publish("accuracy.md", "wrapped", table(["Gold", *texts], rows))


def wrapped(reference, segmenter):
    """Each line ends after WIDTH characters, even inside a number or a Latin word."""

    def words(text):
        lines = "\n".join(text[at : at + WIDTH] for at in range(0, len(text), WIDTH))
        return [token.replace("\n", "") for token in segmenter.cut(lines)]

    sentences = [Sentence(each.line, words(each.text)) for each in reference.sentences]
    return Outcome(reference, reference.align(sentences, "the wrapped text"))
