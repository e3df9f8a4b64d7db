"""What counting a text does for its new words: those that no shipped vocabulary has."""

import re
from collections import Counter
from itertools import chain

import numpy as np

import cijie
from cijie.analysis.content_words import plain_form
from cijie.evaluation.gold.reading import Sentence
from cijie.evaluation.reference import Reference, read_reference
from cijie.evaluation.scores import is_among
from cijie.methods.adaptive.weights import NEWEST_WEIGHTS, shipped_weights
from cijie.stats.store import Statistics
from cijie.text.han import HAN_PATTERN
from tests.benchmarks.genres import GENRES
from tests.benchmarks.harness import table
from tests.benchmarks.papers import percent
from tests.benchmarks.systems import counted, ours
from tests.support import without_words
from training.examples.lines import is_on_held_out_topic, mended
from training.teachers.wapic import Labelled, teacher_lines

HAN_WORD = re.compile(f"{HAN_PATTERN}{{2,}}")
TOPIC = "Video games, held out of training"
FIGURES = ["F1 / misreads", "Recall of new words", "Of those used three times or more"]


def run(bench):
    documents = held_out(bench)
    sentences = [Sentence(number, line.split()) for number, line in enumerate(chain(*documents), 1)]
    texts = {TOPIC: Reference(sentences, "the held-out topic")}
    texts |= {name: read_reference(bench.tune / file) for name, file in GENRES.items()}
    texts |= {path.stem: read_reference(path) for path in sorted(bench.tune.glob("*_slice.txt"))}
    rows = []
    for name, reference in texts.items():
        for weights in (NEWEST_WEIGHTS, 2):
            own = counted(bench, reference.texts, weights=weights)
            figures = [_figures(reference, each, settings={"weights": weights}) for each in (None, own)]
            rows.append([name * (weights != 2), weights, *map(" → ".join, zip(*figures, strict=True))])
    bench.publish("accuracy.md", "own-text", table(["Text", "Weights", *FIGURES], rows))
    novel, articles = next(iter(GENRES)), ["\n".join(lines).replace(" ", "") for lines in documents]
    rows = [
        *_left_out(bench, novel, texts[novel], texts[novel].texts),
        *_left_out(bench, TOPIC, texts[TOPIC], articles),
    ]
    bench.publish("accuracy.md", "left-out", table(["Text", "Statistics", *FIGURES], rows))


def _left_out(bench, name, reference, documents):
    whole = cijie.count(documents, bench.fresh("whole"), progress=False)
    choices = {
        "All": whole,
        "No 5- to 11-grams": cijie.count(documents, bench.fresh("short"), max_n=4, progress=False),
        "No document frequencies": cijie.count(["\n".join(documents)], bench.fresh("joined"), progress=False),
        "No words": without_words(whole, bench.fresh("older")),
    }
    for label, folder in choices.items():
        yield [name * (folder == whole), label, *_figures(reference, Statistics(folder))]


def _figures(reference, statistics, **recipe):
    outcome, words = ours(reference, statistics, **recipe), reference.gold_words
    known = {word for version in range(1, NEWEST_WEIGHTS + 1) for word in shipped_weights(version).vocabulary.words}
    is_new, counts = (
        np.array([bool(HAN_WORD.fullmatch(word)) and plain_form(word) not in known for word in words]),
        Counter(words),
    )
    is_found, is_repeated = is_among(reference.spans, outcome.spans), np.array([counts[word] >= 3 for word in words])
    both = f"{100 * outcome.score.f1:.2f} / {outcome.misreads:.2f}"
    return [both, *percent(is_found[is_new].mean(), is_found[is_new & is_repeated].mean())]


def held_out(bench):
    """The lines of each document on the topic that trains nothing, model-labelled by the teacher."""
    texts = [text for text in bench.texts(len(bench.parts())) if is_on_held_out_topic(Labelled("", [text]))]
    return [mended(Labelled("", teacher_lines(text))).lines for text in texts]
