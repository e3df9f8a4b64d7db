"""Made-up text for tests, and its statistics, counted by the real kernels without Spark."""

import json
import random
import shutil
from pathlib import Path

from cijie.local.counting import write_local_statistics
from cijie.stats.settings import CountSettings
from cijie.text.fold import opencc_fold_map

fold_map = opencc_fold_map


def write_statistics(folder, texts, *, max_n=11, min_count=3, fold=True, tasks=1, buckets=1):
    write_local_statistics(Path(folder), texts, CountSettings(max_n, min_count, fold), tasks, buckets)
    return Path(folder)


def without_words(stats, folder):
    """A copy, as the releases that counted no words would have written it."""
    shutil.copytree(stats, folder, ignore=shutil.ignore_patterns("words"))
    manifest = json.loads((folder / "manifest.json").read_text())
    del manifest["words"]
    manifest["files"] = {name: size for name, size in manifest["files"].items() if not name.startswith("words/")}
    (folder / "manifest.json").write_text(json.dumps(manifest))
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
