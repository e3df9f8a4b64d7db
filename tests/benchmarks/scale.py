"""Both jobs on ten times the corpus and on skewed corpora, and the sizing table that follows from them."""

import gzip
import json
import shutil
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from cijie.stats.store import Statistics
from cijie.text.han import HAN_LIMIT, han_codes
from tests.benchmarks.harness import submit, table

COPIES, FIXED_CHARACTERS = 10, 200
BOILERPLATE = "本文仅代表作者本人观点未经许可不得转载如有侵权请联系删除。"
REPEATS = 50_000_000


def run(bench):
    makers = {
        "The corpus": lambda _: bench.corpus,
        "Ten times the corpus": permuted_copies,
        "Half one repeated sentence": half_boilerplate,
        "One character, 50 M times": one_character,
    }
    measured = {name: measure(bench, make(bench)) for name, make in makers.items()}
    header = ["Corpus", "Han characters", "N-grams kept", "Shuffle", "`build_stats`", "Peak memory", "`segment`"]
    rows = [
        [name, f"{each['han'] / 1e6:.0f} M", f"{each['kept'] / 1e6:.1f} M", _size(each["shuffle"]), *_runs(each)]
        for name, each in measured.items()
    ]
    bench.publish("performance.md", "scale", table([*header, "Peak memory"], rows))
    bench.publish("cluster.md", "sizing", sizing(measured["Ten times the corpus"]))


def measure(bench, corpus):
    stats, output = bench.fresh("scale-stats"), bench.fresh("scale-segmented")
    count = submit("jobs/build_stats.py", "--input", corpus, "--output", stats)
    segment = submit(
        "jobs/segment.py", "--input", corpus, "--stats", stats, "--output", output, "--columns", "id,tokens"
    )
    statistics = Statistics(stats)
    return {
        "count": count,
        "segment": segment,
        "han": statistics.han_characters,
        "kept": sum(statistics.rows_by_order.values()),
        "shuffle": statistics.manifest["stages"]["shuffle_bytes"],
        "stored": sum(statistics.manifest["files"].values()),
        "output": sum(part.stat().st_size for part in output.iterdir()),
    }


def _runs(each):
    runs = each["count"], each["segment"]
    return [cell for run in runs for cell in (f"{run.seconds:.0f} s", _size(run.peak_total_mb * 1e6))]


def _size(size):
    return f"{size / 1e12:.1f} TB" if size >= 1e12 else f"{size / 1e9:.1f} GB"


def sizing(measured):
    rows = []
    for billions, cores in ((1, 8), (10, 32), (100, 256)):
        factor = billions * 1e9 / measured["han"]
        minutes = [f"{factor * measured[job].seconds * 2 / cores / 60:.0f} min" for job in ("count", "segment")]
        sizes = [_size(factor * measured[name]) for name in ("shuffle", "stored", "output")]
        rows.append([f"{billions:,},000 M", cores, *minutes, *sizes])
    return table(["Han characters", "Cores", "`build_stats`", "`segment`", "Shuffle", "Statistics", "Tokens"], rows)


def _codes(part):
    return np.frombuffer(gzip.decompress(part.read_bytes()).decode().encode("utf-32-le"), np.uint32)


def movable_codes(bench):
    """All the corpus's Han characters but the commonest."""
    counts = sum(np.bincount(_codes(part), minlength=HAN_LIMIT)[han_codes()] for part in bench.parts())
    movable = han_codes()[np.argsort(-counts, kind="stable")[FIXED_CHARACTERS : np.count_nonzero(counts)]]
    assert len(movable), "the corpus must hold Han characters as UTF-8, not as JSON escapes"
    return movable


def permutation(movable, copy):
    mapping = np.arange(0x110000, dtype=np.uint32)
    if copy:
        mapping[movable] = np.random.default_rng(copy).permutation(movable)
    return mapping


def _write_copy(parts, folder, copy, movable):
    mapping = permutation(movable, copy)
    for part in parts:
        text = mapping[_codes(part)].tobytes().decode("utf-32-le")
        (folder / f"{copy}-{part.name}").write_bytes(gzip.compress(text.encode(), 1))


def permuted_copies(bench, copies=COPIES):
    """Each copy permutes all but the commonest characters, so the vocabulary grows with the text."""
    folder, movable = _corpus_folder(bench), movable_codes(bench)
    with ProcessPoolExecutor(2) as pool:
        for done in [pool.submit(_write_copy, bench.parts(), folder, copy, movable) for copy in range(copies)]:
            done.result()
    return folder


def half_boilerplate(bench):
    folder = _corpus_folder(bench)
    for part in bench.parts()[: len(bench.parts()) // 2]:
        shutil.copy(part, folder)
        with gzip.open(folder / f"boilerplate-{part.name}", "wt", 1, "utf-8") as lines:
            for number in range(len(_codes(part)) // len(BOILERPLATE) // 10):
                lines.write(json.dumps({"id": number, "text": BOILERPLATE * 10}, ensure_ascii=False) + "\n")
    return folder


def one_character(bench):
    """As one document, which is the hardest case."""
    folder = _corpus_folder(bench)
    (folder / "laugh.txt").write_text("哈" * REPEATS + "\n", "utf-8")
    return folder


def _corpus_folder(bench):
    folder = bench.fresh("scale-corpus")
    folder.mkdir()
    return folder
