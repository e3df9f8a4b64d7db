"""Word F1 on the SIGHAN 2005 test sets, beside the peers."""

import random
import time

from opencc import OpenCC

from cijie import Segmenter
from cijie.fitting.adaptive.training import AdaptiveTrainer
from cijie.fitting.lattice.training import Trainer
from cijie.methods.base import Sources
from cijie.methods.lattice.fitted.corpus_features import CorpusFeatures
from cijie.stats.store import Statistics
from tests.benchmarks.harness import table, timed
from tests.benchmarks.headlines import OURS, publish_headlines
from tests.benchmarks.papers import f1_and_misreads
from tests.benchmarks.systems import (
    EARLIER_WEIGHTS,
    HEADER,
    PEERS,
    cells,
    counted,
    gold_sets,
    halves,
    ours,
    peer,
    training_words,
)

PAGE = "accuracy.md"
FEW_CHARACTERS, TIMED_CHARACTERS, BUDGET = 12_000, 100_000, 512 << 20
ALONE, OWN = "`adaptive`, no statistics", "`adaptive`, the set's own raw text counted"
FEW = f"`fit` on {FEW_CHARACTERS:,} characters"


def run(bench):
    statistics, sets, known = Statistics(bench.stats()), gold_sets(bench.gold), training_words(bench.gold)

    def report(block, systems):
        rows = {label: {name: score(name) for name in sets} for label, score in systems.items()}
        bench.publish(PAGE, block, table(HEADER, [[label, *cells(each, known)] for label, each in rows.items()]))
        return {label: list(each.values()) for label, each in rows.items()}

    own = {name: counted(bench, each.texts, f"own-{name}") for name, each in sets.items()}
    means = report(
        "whole",
        {
            ALONE: lambda name: ours(sets[name]),
            OWN: lambda name: ours(sets[name], own[name]),
            "`adaptive`, reference statistics": lambda name: ours(sets[name], statistics),
            "Weights 2, no statistics": lambda name: ours(sets[name], settings=EARLIER_WEIGHTS),
            "Weights 2, the set's own raw text counted": lambda name: ours(
                sets[name], counted(bench, sets[name].texts, **EARLIER_WEIGHTS)
            ),
            "`fitted`, reference statistics": lambda name: ours(sets[name], statistics, "fitted"),
            "`autonomy`, reference statistics": lambda name: ours(sets[name], statistics, "autonomy"),
            **{each: lambda name, each=each: peer(sets[name], each) for each in PEERS},
            "jieba, traditional text as it is": lambda name: peer(sets[name], "jieba", str),
        },
    )
    report("fitting", _fitting(bench, statistics, sets, known))
    publish_headlines(bench, dict(zip(OURS, (means[ALONE], means[OWN]), strict=True)) | means)
    bench.publish(PAGE, "size", _sizes(bench, statistics, sets))
    bench.publish(PAGE, "twins", _twins(statistics, sets["pku"].texts))
    bench.publish("fitting.md", "time", _fit_seconds(bench, sets["msr"]))


def _first(sentences, characters):
    taken, size = [], 0
    for sentence in sentences:
        if size + len(sentence.text) <= characters:
            taken.append(sentence)
            size += len(sentence.text)
    return taken


def _fitting(bench, statistics, sets, known):
    split, path = {name: halves(each) for name, each in sets.items()}, bench.work / "model.json"
    plain, fitted = AdaptiveTrainer(None, BUDGET), Trainer(CorpusFeatures(Sources(statistics, BUDGET)), statistics.fold)

    def fit(name, trainer, characters=10**9, used=None):
        first, second = split[name]
        gold = _first(random.Random(0).sample(first, len(first)), characters)
        path.write_text(trainer.fit([each.words for each in gold]).to_json({}), "utf-8")
        return ours(second, used, model=str(path))

    return {
        "No model": lambda name: ours(split[name][1]),
        FEW: lambda name: fit(name, plain, FEW_CHARACTERS),
        "`fit` on the first half": lambda name: fit(name, plain),
        "The same, with the training words as `--lexicon`": lambda name: fit(
            name, AdaptiveTrainer(None, BUDGET, known[name])
        ),
        f"`fit --method fitted` on {FEW_CHARACTERS:,} characters": lambda name: fit(
            name, fitted, FEW_CHARACTERS, statistics
        ),
        "wapic": lambda name: peer(split[name][1], "wapic"),
    }


def _sizes(bench, statistics, sets):
    def row(used, budget):
        scores = [
            f1_and_misreads(*(ours(each, used, method, memory_budget_mb=budget) for each in sets.values()))
            for method in ("adaptive", "fitted", "autonomy")
        ]
        return [f"{used.han_characters / 1e6:.2f} M", f"{budget} MB", *scores]

    texts = bench.texts()
    rows = [row(counted(bench, texts[: len(texts) // divisor]), 512) for divisor in (90, 5, 1)]
    rows += [row(statistics, budget) for budget in (512, 56)]
    return table(["Han characters", "Memory budget", "`adaptive`", "`fitted`", "`autonomy`"], rows)


def _twins(statistics, texts):
    segmenter, convert = Segmenter.load(statistics.path), OpenCC("s2t").convert
    same = [list(map(len, segmenter.cut(text))) == list(map(len, segmenter.cut(convert(text)))) for text in texts]
    return f"Of the {len(same):,} PKU lines, {sum(same):,} get the same boundaries after OpenCC makes them traditional."


def _fit_seconds(bench, reference):
    gold, model = bench.work / "gold.txt", bench.work / f"timed-{time.time_ns()}.json"
    gold.write_text("\n".join(" ".join(each.words) for each in _first(reference.sentences, TIMED_CHARACTERS)), "utf-8")
    seconds = timed("cijie", "fit", "--gold", gold, "--output", model).seconds
    return f"On {TIMED_CHARACTERS:,} characters the whole command, cross-validation included, takes {seconds:.0f} s."
