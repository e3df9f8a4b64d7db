"""Each way of calling the library, beside rjieba's."""

import json
import random
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections import deque
from functools import partial
from pathlib import Path

import jieba
import pyarrow as pa
import rjieba

import cijie
from cijie import Segmenter
from cijie.compat import jieba as compatible
from tests.benchmarks.harness import (
    fresh_process_seconds,
    in_turns,
    machine,
    ratio,
    seconds,
    speed_ratio,
    speeds_in_turns,
    table,
    timed,
)
from tests.benchmarks.peer_jobs import rjieba_batch
from tests.benchmarks.systems import EARLIER_WEIGHTS, PEERS

PAGE, ENTRIES, FEW, _SPEEDS = "performance.md", 100_000, 400, "speeds.json"
DICTIONARY = Path(jieba.__file__).with_name("dict.txt")
RJIEBA, BATCH, COUNTED = "`rjieba.cut`", "`cut_batch`", "`cut_batch`, with the corpus's statistics"
LISTED = f"`cut_batch`, with {ENTRIES:,} random entries of jieba's dictionary"


def run(bench):
    _calls(bench)
    bench.publish(PAGE, "processes", table(["Whole process", "Seconds"], _processes(bench)))
    bench.publish(PAGE, "dictionary", _dictionary())


def batch_speeds(bench):
    """Those of the page, so that the READMEs repeat them and do not measure again."""
    if not (bench.work / _SPEEDS).exists():
        _calls(bench)
    return json.loads((bench.work / _SPEEDS).read_text())


def _calls(bench):
    texts = bench.texts()
    sentences = [sentence for text in texts for sentence in re.findall("[^。！？\n]+[。！？]?", text)]
    batch, alone, counted = pa.array(texts), Segmenter.load(), Segmenter.load(bench.stats())
    words = [line.split()[0] for line in DICTIONARY.read_text("utf-8").splitlines()]
    listing = Segmenter.load(words=random.Random(0).sample(words, ENTRIES))

    def each(call, own=sentences):
        return lambda: deque(map(call, own), 0), own

    def at_once(call, own=batch, **options):
        return lambda: call(own, **options), texts

    documents = speeds_in_turns(
        {
            RJIEBA: each(rjieba.cut, texts),
            BATCH: at_once(alone.cut_batch),
            "`cut_batch`, with weights 2": at_once(Segmenter.load(settings=EARLIER_WEIGHTS).cut_batch),
            LISTED: at_once(listing.cut_batch),
            COUNTED: at_once(counted.cut_batch),
            "`cut_batch`, on a list": at_once(alone.cut_batch, texts),
            "`cut_batch`, on two threads": at_once(alone.cut_batch, threads=2),
            "`cut`": each(alone.cut, texts),
            "`rjieba.cut` with `hmm=False`, which finds no new words": each(
                lambda text: rjieba.cut(text, False), texts
            ),
            "`rjieba.cut`, Arrow in and out": at_once(rjieba_batch),
            **{name: each(PEERS[name], texts[:FEW]) for name in ("jieba", "wapic")},
        }
    )
    (bench.work / _SPEEDS).write_text(json.dumps({name: statistics.median(own) for name, own in documents.items()}))
    groups = {
        "Documents, tagged": {"`rjieba.tag`": each(rjieba.tag, texts), "`tag_batch`": at_once(alone.tag_batch)},
        "Sentences": {
            "`rjieba.cut`": each(rjieba.cut),
            "`cut`": each(alone.cut),
            "`cut`, with the corpus's statistics": each(counted.cut),
            "`compat.jieba.lcut`": each(compatible.lcut),
        },
        "Sentences, with offsets": {
            "`rjieba.tokenize`": each(rjieba.tokenize),
            "`tokenize`": each(alone.tokenize),
            "`compat.jieba.tokenize`, as a list": each(lambda text: list(compatible.tokenize(text))),
        },
        "Sentences, for search": {
            "`rjieba.cut_for_search`": each(rjieba.cut_for_search),
            "`compat.jieba.lcut_for_search`": each(compatible.lcut_for_search),
        },
        "Sentences, tagged": {"`rjieba.tag`": each(rjieba.tag), "`tag`": each(alone.tag)},
    }
    rows = [*_rows("Documents", documents)]
    rows += [row for kind, calls in groups.items() for row in _rows(kind, speeds_in_turns(calls))]
    note = f"With the lexicon, the batch call has {speed_ratio(documents[LISTED], documents[BATCH])} of its speed. "
    note += f"Sentences average {statistics.mean(map(len, sentences)):.0f} characters. {machine()}."
    bench.publish(PAGE, "library", f"{table(['Input', 'Call', 'M characters/s', 'Against rjieba'], rows)}\n\n{note}")


def _rows(kind, speeds):
    """The first call is the peer's."""
    peer = next(iter(speeds.values()))
    for name, own in speeds.items():
        yield [kind * (own is peer), name, f"{statistics.median(own):.3g}", speed_ratio(own, peer) * (own is not peer)]


def _processes(bench):
    line, corpus, texts = bench.work / "line.txt", bench.work / "corpus.txt", bench.texts(len(bench.parts()))
    line.write_text("我们在研究生命起源\n", "utf-8")
    corpus.write_text("\n".join(texts), "utf-8")
    cache, command = bench.fresh("empty-cache"), Path(sys.executable).with_name("cijie")
    yield [
        "The first `cijie cut` after installing",
        f"{timed('cijie', 'cut', line, CIJIE_CACHE=str(cache)).seconds:.1f}",
    ]
    shutil.rmtree(cache)
    for label, program in {
        "`import cijie` and a first `cut`, with warm caches": "cijie.cut('中文')",
        "The same with the corpus's statistics": f"cijie.Segmenter.load({str(bench.stats())!r}).cut('中文')",
    }.items():
        yield [label, f"{statistics.median(fresh_process_seconds(program) for _ in range(5)):.2f}"]
    started = time.perf_counter()
    subprocess.run(["sh", "-c", 'cat "$0" | "$1" cut > /dev/null', corpus, command], check=True)
    yield ["The whole corpus through a pipe into `cijie cut`", f"{time.perf_counter() - started:.1f}"]
    started = time.perf_counter()
    cijie.count(texts, bench.fresh("counted"), progress=False)
    yield ["`cijie.count` on the whole corpus, once it is in memory", f"{time.perf_counter() - started:.1f}"]


def _dictionary():
    """Each side keeps a cache, which a first process fills."""
    program = f"{{}} jieba; jieba.setLogLevel(40); jieba.set_dictionary({str(DICTIONARY)!r}); jieba.lcut('中文')"
    jobs = {
        name: partial(timed, sys.executable, "-c", program.format(importing))
        for name, importing in {"jieba": "import", "`compat.jieba`": "from cijie.compat import"}.items()
    }
    in_turns(jobs, 1)
    runs = in_turns(jobs, 5)
    rows = [[name, seconds(own), ratio(own, runs["jieba"])] for name, own in runs.items()]
    return table(["A later process, with `set_dictionary` of jieba's own", "Seconds", "Times jieba's"], rows)
