"""Each program runs in a process of its own, with the real jieba installed too."""

import subprocess
import sys
import textwrap

import pytest

ONE_LINE = "import cijie.compat; cijie.compat.install()\n"
WORKERS = """
import multiprocessing, subprocess, sys

def name(_):
    import jieba.posseg
    return jieba.posseg.__name__

if __name__ == "__main__":
    import cijie.compat; cijie.compat.install()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(*pool.map(name, [0]), flush=True)
    subprocess.run([sys.executable, "-c", "from jieba import lcut; print(lcut.__module__)"])
"""
PACKAGES = {
    "sphinx": """
        from sphinx.search.zh import SearchChinese
        print(*SearchChinese({}).split("研究人工智能"))
    """,
    "whoosh": """
        import tempfile
        from jieba.analyse import ChineseAnalyzer
        from whoosh import fields, index, qparser
        schema = fields.Schema(text=fields.TEXT(ChineseAnalyzer(), stored=True))
        made = index.create_in(folder := tempfile.mkdtemp(dir="."), schema)
        with made.writer() as writer:
            for text in ("我们研究人工智能的 Models", "今天天气很好"):
                writer.add_document(text=text)
        with index.open_dir(folder).searcher() as searcher:
            (hit,) = searcher.search(qparser.QueryParser("text", made.schema).parse("智能 model"))
            print(hit.highlights("text").count("<b"), hit["text"])
    """,
    "spacy": """
        from spacy.lang.zh import Chinese
        print(*Chinese.from_config({"nlp": {"tokenizer": {"segmenter": "jieba"}}})("这本书 很难吃"), sep="/")
    """,
    "pyspark": """
        from pyspark.sql import SparkSession
        context = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate().sparkContext
        import cijie.compat; cijie.compat.install()
        print(*context.parallelize(["这本书"]).flatMap(lambda text: __import__("jieba").lcut(text)).collect())
    """,
}
PRINTED = {
    "sphinx": "研究 人工 智能 人工智能",
    "whoosh": "2 我们研究人工智能的 Models",
    "spacy": "这/本/书/很/难吃",
    "pyspark": "这 本 书",
}


def run(program, folder):
    (folder / "program.py").write_text(program)
    done = subprocess.run([sys.executable, "program.py"], cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done


def test_every_import_gives_ours_and_a_jieba_that_was_loaded_is_reported(tmp_path):
    imports = "import jieba.analyse, jieba.posseg as p\nfrom jieba.analyse.tfidf import TFIDF\n"
    done = run(
        f"import jieba.analyse\n{ONE_LINE * 2}{imports}print(jieba.__name__, p.__name__, TFIDF.__module__)", tmp_path
    )
    assert done.stdout.split() == ["cijie.compat.jieba", "cijie.compat.jieba.posseg", "cijie.compat.jieba.analyse"]
    assert done.stderr.count("the real jieba is already loaded") == 1


def test_processes_that_it_starts_get_ours_too(tmp_path):
    done = run(WORKERS, tmp_path)
    assert (done.stdout.split(), done.stderr) == (["cijie.compat.jieba.posseg", "cijie.compat.jieba.tokenizer"], "")


@pytest.mark.cluster
@pytest.mark.parametrize("package", PACKAGES)
def test_a_real_package_runs_on_ours(package, tmp_path):
    program = ONE_LINE * (package != "pyspark") + textwrap.dedent(PACKAGES[package])
    done = run(f"{program}\nimport jieba; assert jieba.dt.__module__.startswith('cijie')", tmp_path)
    assert done.stdout.strip() == PRINTED[package]
