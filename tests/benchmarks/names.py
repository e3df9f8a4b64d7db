"""Whole names beside LAC's, what a corpus's long n-grams add, and the speed beside rjieba's tags."""

from collections import Counter, deque
from statistics import mean, median

import pyarrow as pa
import rjieba

import cijie
from cijie import Segmenter
from cijie.evaluation.named_sentences import read_names
from cijie.evaluation.names import found_by, score_names
from cijie.evaluation.scores import total
from cijie.library.loading import compile_segmenter
from cijie.methods.recipe import Recipe
from cijie.stats.store import Statistics
from tests.benchmarks.harness import speed_ratio, speeds_in_turns, table
from training.names.labels import lac_names
from training.teachers.lac import lac_words
from training.teachers.wapic import simplified

PAGE, SETS = "names.md", {"News": "news", "Microblogs": "microblog", "Wikipedia": "wikipedia"}
LONG, OFTEN = 5, 5  # characters of a long name, and the times that a repeated one is found


def run(bench):
    gold = {title: read_names(bench.names / f"{name}_dev.jsonl") for title, name in SETS.items()}
    texts, alone = bench.texts(), Segmenter.load()
    everything = [*bench.texts(len(bench.parts())), *(each.text for own in gold.values() for each in own)]
    stats = cijie.count(everything, bench.fresh("named"), progress=False)
    counted = {
        "cijie, with statistics but not their long n-grams": Segmenter(compile_segmenter(Statistics(stats), Recipe())),
        "cijie, with statistics": Segmenter.load(stats),
    }
    systems = {
        "cijie": lambda own: found_by(alone, own),
        **{name: lambda own, segmenter=segmenter: found_by(segmenter, own) for name, segmenter in counted.items()},
        "cijie's tags, a token at a time": lambda own: _marked(own, [cijie.tag(each.text) for each in own]),
        "LAC": lambda own: _marked(own, lac_words([simplified(each.text) for each in own])),
        "rjieba's tags": lambda own: _marked(own, [rjieba.tag(simplified(each.text)) for each in own]),
    }
    rows = [[name, *_figures(gold, find)] for name, find in systems.items()]
    shares = (f"{100 * _found_alike(each, texts):.1f}%" for each in counted.values())
    note = "In a tenth of the corpus, a long name that is found five times is found in {} of its occurrences without "
    note = (note + "the long n-grams, and in {} with them.").format(*shares)
    header = ["System", *gold, "Mean", "Persons", "Places", "Organisations"]
    bench.publish(PAGE, "names", f"{table(header, rows)}\n\n{note}")
    bench.publish(PAGE, "names-speed", _speeds(alone, counted["cijie, with statistics"], texts))


def _marked(gold, tagged):
    """Each word that is tagged as a name. A system may leave out whitespace."""
    found = []
    for sentence, words in zip(gold, tagged, strict=True):
        names = lac_names([(word, {"nrt": "nr", "nrfg": "nr"}.get(tag, tag)) for word, tag in words])
        is_whole = len(names.text) == len(sentence.text)
        places = [at for at, character in enumerate(sentence.text) if is_whole or not character.isspace()]
        found.append(
            sentence._replace(names=[(places[at], places[end - 1] + 1, kind) for at, end, kind in names.marks])
        )
    return found


def _figures(gold, find):
    scores = [score_names(own, find(own)) for own in gold.values()]
    by_set = [total(each.values()).f1 for each in scores]
    by_kind = [mean(each[kind].f1 for each in scores) for kind in scores[0]]
    return [f"{100 * share:.1f}" for share in (*by_set, mean(by_set), *by_kind)]


def _found_alike(segmenter, texts):
    """The share of the repeated long names' occurrences that are found as that name, or inside a longer one."""
    found = Counter(segmenter.names_batch(texts).flatten().field("text").to_pylist())
    repeated = [name for name, count in found.items() if count >= OFTEN and len(name) >= LONG]
    whole, names = "\n".join(texts), "\n".join(found.elements())
    return sum(map(names.count, repeated)) / sum(map(whole.count, repeated))


def _speeds(alone, counted, texts):
    batch = pa.array(texts)
    speeds = speeds_in_turns(
        {
            "`rjieba.tag`": (lambda: deque(map(rjieba.tag, texts), 0), texts),
            "`names_batch`": (lambda: alone.names_batch(batch), texts),
            "`names_batch`, with the corpus's statistics": (lambda: counted.names_batch(batch), texts),
        }
    )
    peer = speeds["`rjieba.tag`"]
    rows = [[name, f"{median(own):.3g}", "" if own is peer else speed_ratio(own, peer)] for name, own in speeds.items()]
    return table(["Call", "M characters/s", "Against rjieba"], rows)
