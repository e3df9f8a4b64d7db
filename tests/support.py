"""Statistics for tests, counted by the real kernels in this process, without Spark."""

import random
from collections import defaultdict
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cijie.manifest import encode_manifest
from cijie.stats.counting import Totals, map_texts, reduce_bucket
from cijie.stats.schema import MANIFEST, SPELLINGS, SPELLINGS_ORDER, order_folder
from cijie.stats.settings import CountSettings
from cijie.stats.writing import driver_files, statistics_manifest
from cijie.text.fold import fold_table, opencc_fold_map

fold_map = cache(opencc_fold_map)


def write_statistics(folder, texts, *, max_n=11, min_count=3, fold=True, tasks=1, buckets=1):
    folder, settings, folding = Path(folder), CountSettings(max_n, min_count, fold), fold_map() if fold else {}
    shuffled = defaultdict(list)
    for task in range(tasks):
        for batch in map_texts([pa.array(texts[task::tasks], pa.string())], task, fold_table(folding), max_n, buckets):
            for row, bucket in enumerate(batch["bucket"].to_pylist()):
                shuffled[bucket].insert(0, batch.slice(row, 1))  # a shuffle promises no order
    reports, orders = [], defaultdict(list)
    for rows in shuffled.values():
        for batch in reduce_bucket(rows, settings, reports.append):
            orders[batch["n"][0].as_py()].append(batch.drop_columns("n"))
    totals = Totals.zero(max_n)
    for report in reports:
        totals = totals.plus(report)
    assert totals.is_consistent
    for n in range(1, max_n + 1):
        (folder / order_folder(n)).mkdir(parents=True)
    for n, batches in orders.items():
        home = folder / (SPELLINGS if n == SPELLINGS_ORDER else order_folder(n))
        home.mkdir(exist_ok=True)
        pq.write_table(pa.Table.from_batches(batches), home / "part-00000.parquet")
    for name, content in driver_files(totals, folding).items():
        (folder / name).write_bytes(content)
    files = {path.relative_to(folder).as_posix(): path.stat().st_size for path in folder.rglob("*.*")}
    (folder / MANIFEST).write_bytes(encode_manifest(statistics_manifest(totals, settings, files=files)))
    return folder


_WORDS = (
    "我们 你们 他 她 的 了 在 是 和 也 学生 老师 研究 生命 起源 中国 北京 大学 图书馆 计算机 软件 发展 经济 "
    "喜欢 学习 今天 明天 天气 很 好 新 问题 发现 人民 共和国 朋友圈 自然语言 处理 𠮷野家"
)
WORDS = _WORDS.split()


def sentences(count, seed=0):
    """Made-up sentences, as lists of words."""
    generator = random.Random(seed)
    return [[*generator.choices(WORDS, k=generator.randint(3, 12)), generator.choice("。，！")] for _ in range(count)]


def documents(count, seed=0):
    return ["".join(sentence) for sentence in sentences(count, seed)]
