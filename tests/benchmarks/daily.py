"""One more day with --update, beside cutting that day alone."""

import gzip
import hashlib
import shutil

from tests.benchmarks.harness import in_turns, ratio, seconds, table, timed

DAYS = 100


def run(bench):
    source, output, day = bench.fresh("days"), bench.fresh("by-day"), bench.fresh("one-day")
    lines = [line for part in bench.parts() for line in gzip.decompress(part.read_bytes()).splitlines(keepends=True)]
    for number in range(DAYS + 1):
        folder = (source if number < DAYS else day) / f"dt={number:03}"
        folder.mkdir(parents=True)
        (folder / "posts.jsonl").write_bytes(b"".join(lines[number :: DAYS + 1]))
    new = f"dt={DAYS}"
    update = ["cijie", "segment", "--input", source, "--output", output, "--partition-by", "dt", "--update"]
    timed(*update)
    before = _digests(output)
    shutil.copytree(day / new, source / new)

    def one_more():
        shutil.rmtree(output / new, ignore_errors=True)
        return timed(*update)

    runs = in_turns(
        {
            "That day alone": lambda: timed("cijie", "segment", "--input", day / new, "--output", bench.fresh("alone")),
            f"`--update`, with {DAYS} days in place": one_more,
        },
        turns=5,
    )
    after = _digests(output)
    kept = sum(after.get(path) == digest for path, digest in before.items())
    rows = [[name, seconds(own), ratio(own, runs["That day alone"])] for name, own in runs.items()]
    note = f"A day is {len(lines) // (DAYS + 1):,} documents, and each figure the median of five turns. "
    note += f"{kept:,} of the {len(before):,} earlier files kept their bytes."
    bench.publish(
        "refresh.md", "update", f"{table(['On the local engine', 'Seconds', 'Times the first'], rows)}\n\n{note}"
    )


def _digests(folder):
    return {path: hashlib.sha256(path.read_bytes()).digest() for path in folder.rglob("*") if path.is_file()}
