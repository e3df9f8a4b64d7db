"""The READMEs' comparison, their picture and their sample sentences."""

import csv
import random
from statistics import mean

import cijie
from cijie.evaluation.reference import read_reference
from tests.benchmarks import library
from tests.benchmarks.genres import GENRES
from tests.benchmarks.harness import ROOT, table
from tests.benchmarks.papers import f1_and_misreads
from tests.benchmarks.picture import accuracy_against_speed
from tests.benchmarks.systems import PEERS, counted, ours, peer

OURS, SAMPLES, SEED = ("cijie", "with statistics"), 4, 0
CALLS = dict(zip(OURS, (library.BATCH, library.COUNTED), strict=True))
CALLS |= {"wapic": "wapic", "rjieba": library.RJIEBA, "jieba": "jieba"}
PAGES = {
    "../README.md": (["System", "News", "A web novel", "Microblogs", "M characters/s"], "cijie, with the text counted"),
    "../README.zh.md": (["系统", "新闻", "网络小说", "微博", "百万字/秒"], "cijie，先统计该文本"),
}


def publish_headlines(bench, news):
    """`news` has each system's outcomes on the four test sets."""
    speeds = {name: library.batch_speeds(bench)[call] for name, call in CALLS.items()}
    points = {name: (speeds[name], 100 * mean(each.score.f1 for each in news[name])) for name in CALLS}
    (ROOT / "docs" / "accuracy-speed.svg").write_text(accuracy_against_speed(points, set(OURS)), "utf-8")
    if not bench.tune:
        print("The READMEs' table also needs TUNE=FOLDER.")
        return
    others = [read_reference(bench.tune / file) for file in GENRES.values()]
    scores = {name: [f1_and_misreads(_outcome(bench, name, each)) for each in others] for name in CALLS}
    for page, (header, label) in PAGES.items():
        rows = [
            [label if name == OURS[1] else name, f1_and_misreads(*news[name]), *scores[name], f"{speeds[name]:.3g}"]
            for name in CALLS
        ]
        bench.publish(page, "accuracy", table(header, rows))
        bench.publish(page, "samples", _samples())


def _outcome(bench, name, reference):
    if name not in OURS:
        return peer(reference, name)
    return ours(reference, counted(bench, reference.texts) if name == OURS[1] else None)


def _samples():
    with (ROOT / "examples" / "reviews.csv").open(encoding="utf-8") as file:
        texts = random.Random(SEED).sample([max(row, key=len) for row in list(csv.reader(file))[1:]], SAMPLES)
    pairs = (f"cijie  {' '.join(cijie.cut(text))}\njieba  {' '.join(PEERS['jieba'](text))}" for text in texts)
    return "```text\n" + "\n\n".join(pairs) + "\n```"
