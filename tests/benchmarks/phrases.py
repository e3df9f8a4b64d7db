"""Key phrases beside jieba's keywords: against those that people gave, and the speed of a job."""

import json

import jieba.analyse

import cijie
from cijie import Segmenter
from cijie.evaluation.scores import Score, total
from tests.benchmarks.harness import in_turns, ratio, seconds, submit, table

PAGE, SETS = "names.md", {"Abstracts, top 5": ("abstracts", 5), "Headlines, top 2": ("headlines", 2)}


def run(bench):
    columns = [_figures(bench, name, top) for name, top in SETS.values()]
    rows = [[system, *(each[system] for each in columns)] for system in columns[0]]
    bench.publish(PAGE, "phrases", table(["System", *SETS], rows))
    bench.publish(PAGE, "phrases-speed", _jobs(bench))


def _figures(bench, name, top):
    rows = list(map(json.loads, (bench.keywords / f"{name}_dev.jsonl").read_text("utf-8").splitlines()))
    stats = cijie.count([row["text"] for row in rows], bench.fresh("keyworded"), progress=False)
    alone, counted = Segmenter.load(), Segmenter.load(stats)
    systems = {
        "`keywords(phrases=True)`": lambda text: dict(alone.keywords(text, top, phrases=True)),
        "The same, with the set's own text counted": lambda text: dict(counted.keywords(text, top, phrases=True)),
        "`keywords`": lambda text: dict(alone.keywords(text, top)),
        "jieba's `extract_tags`": lambda text: jieba.analyse.extract_tags(text, top),
        "jieba's `textrank`": lambda text: jieba.analyse.textrank(text, top),
    }
    return {
        system: f"{100 * total(_score(row, set(rank(row['text']))) for row in rows).f1:.1f}"
        for system, rank in systems.items()
    }


def _score(row, found):
    wanted = {keyword for keyword in row["keywords"] if keyword in row["text"]}
    return Score(len(wanted & found), len(found), len(wanted))


def _jobs(bench):
    def ours():
        options = ["--columns", "id", "--keywords", 10, "--output", bench.fresh("out")]
        return submit("jobs/segment.py", "--input", bench.corpus, *options)

    def theirs():
        return submit("tests/benchmarks/peer_jobs.py", "keywords", "ours", bench.corpus, bench.fresh("out"))

    runs = in_turns({"`segment --keywords 10`": ours, "jieba's `extract_tags`, in `mapInArrow`": theirs})
    own = runs["`segment --keywords 10`"]
    return table(
        ["Job", "Seconds", "Against ours"], [[name, seconds(each), ratio(each, own)] for name, each in runs.items()]
    )
