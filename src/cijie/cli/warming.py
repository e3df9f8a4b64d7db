"""Compiling every kernel, by using everything once on a little text."""

import io
import logging
import random
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import pyarrow as pa

from cijie.cli.main import run_command
from cijie.compat import jieba
from cijie.kernels.table_cache import unsaved
from cijie.local.counting import count
from cijie.methods.registry import METHODS
from cijie.segmenter import Segmenter, columns_of

log = logging.getLogger(__name__)

_WORDS = "我们 他們 在 研究 生命 的 起源 学生 图书馆 今天 了 自然语言 一 个 问题 35 美元 NLP"
_VARIANTS: dict[str, list[dict[str, object]]] = {
    "adaptive": [{"lexicon": "force"}, {"search": True}],
    "fitted": [{"search": True}, {"units": False}],
    "autonomy": [{"search": True}],
    "mi": [{"algorithm": "forward"}, {"algorithm": "comparative"}],
    "maxmatch": [{"scope": "sentence"}],
}


def warm_up(is_for_jobs: bool = False) -> None:
    """With `is_for_jobs`, skip the kernels that jobs never use: those that fit, explain or cut one string."""
    log.info("Compiling every kernel that is not in the cache. That may take a few minutes ...")
    draw = random.Random(0)
    gold = [[*draw.choices(_WORDS.split(), k=9), "。"] for _ in range(200)]
    texts = list(map("".join, gold))
    with tempfile.TemporaryDirectory(prefix="cijie-") as scratch, _quiet(), unsaved():
        stats = count(texts, Path(scratch, "stats"), progress=False)
        for segmenter in _segmenters(stats):
            segmenter.tokenize_batch(texts)
            columns_of(segmenter, pa.array(texts), ("tags", "names", "keywords"))
            if not is_for_jobs:
                segmenter.tokenize(texts[0])
                segmenter.tag(texts[0])
                segmenter.keywords(texts[0])
                segmenter.keywords(texts[0], phrases=True)
        if not is_for_jobs:
            Path(scratch, "gold.txt").write_text("\n".join(map(" ".join, gold)), "utf-8")
            Path(scratch, "words.txt").write_text("生命起源", "utf-8")
            _commands(lambda line: run_command([word.replace("@", f"{scratch}/") for word in line.split()]))
            own = jieba.Tokenizer()
            own.add_word("生命起源")
            own.lcut_for_search(own.lcut(texts[0])[0])
    Segmenter.load().tag_batch([])  # caches the tables of the default segmenter and the tagger


def _segmenters(stats: Path) -> Iterator[Segmenter]:
    yield Segmenter.load(stats)
    yield Segmenter.load(stop_words=["的"], drop_punctuation=True, unwrap=True, join_names=True)
    for method in METHODS:
        for settings in ({}, *_VARIANTS.get(method, ())):
            yield Segmenter.load(stats, method, settings=settings, words=["生命起源", "研究生", "研究"])


def _commands(run: Callable[[str], None]) -> None:
    for method in ("adaptive", "fitted"):
        run(f"fit --stats @stats --gold @gold.txt --lexicon @words.txt --method {method} --output @{method}")
        run(f"cut --stats @stats --model @{method} --drop-punctuation @gold.txt")
    for method in METHODS:
        run(f"explain --stats @stats --method {method} --lexicon @words.txt 研究生命起源")
    run(f"evaluate --stats @stats --gold @gold.txt --lexicon @words.txt --method {','.join(METHODS)}")
    run("explain --stats @stats --html @page.html 研究生命起源")


@contextmanager
def _quiet() -> Iterator[None]:
    logging.disable(logging.WARNING)
    try:
        with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")):
            yield
    finally:
        logging.disable(logging.NOTSET)
