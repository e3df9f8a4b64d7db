"""A user's program: every public call and flag that this release added. Later releases must run it unchanged.

`library`, `commands` and `jobs` each run in a folder that holds a copy of inputs/ and stored/.
"""

import json
import pickle
import subprocess
import sys
import tarfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import xlwt

import cijie
import cijie.spark
from cijie.compat import jieba

TEXT = "李明在北京读书。"
TAGGED = [("李明", "nr"), ("在", "p"), ("北京", "ns"), ("读书", "v"), ("。", "w")]
WORDS, TAGS = map(list, zip(*TAGGED, strict=True))


def library():
    segmenter = cijie.Segmenter.load(settings={"weights": 2, "terms": False})
    assert cijie.tag(text=TEXT) == segmenter.tag(text=TEXT) == TAGGED
    assert segmenter.tag_batch(texts=[TEXT], threads=2).to_pylist() == [{"tokens": WORDS, "tags": TAGS}]
    assert segmenter.tag_batch([TEXT], starts=True).to_pylist()[0]["starts"] == [0, 2, 3, 5, 7]
    assert [word for word, _ in segmenter.keywords(TEXT, tags=["ns"])] == ["北京"]
    assert "".join(cijie.Segmenter.load("stats", settings={"terms": True}).cut(TEXT)) == TEXT
    for name, tag in (("jieba.txt", "n"), ("hanlp.txt", "n"), ("commas.csv", "名词")):
        assert cijie.Segmenter.load(lexicon=f"lists/{name}").tag("岚汀云匣") == [("岚汀云匣", tag)]
    listed = cijie.Segmenter.load(words=pd.DataFrame({"word": ["岚汀云匣"]}), stop_words=[Path("stop.txt")])
    assert listed.cut("岚汀云匣的") == ["岚汀云匣"]
    _as_jieba()
    _in_place_of_jieba()


def _as_jieba():
    posseg, analyse, own = jieba.posseg, jieba.analyse, jieba.Tokenizer()
    pairs = posseg.lcut(sentence=TEXT, HMM=True, use_paddle=False)
    assert list(posseg.cut(TEXT)) == posseg.dt.lcut(TEXT) == pairs == pickle.loads(pickle.dumps(pairs))
    assert pairs[0] == posseg.pair(word="李明", flag="nr") and (pairs[2].word, pairs[2].flag) == ("北京", "ns")
    posseg.initialize()
    own.add_word("岚汀云匣", tag="nz")
    own.check_initialized()
    assert list(map(tuple, posseg.POSTokenizer(tokenizer=own).cut("岚汀云匣"))) == [("岚汀云匣", "nz")]
    assert own.user_word_tag_tab == {"岚汀云匣": "nz"} and own.FREQ["岚汀云匣"] == 1 and own.total > 0
    assert jieba.get_FREQ(k="北京") > jieba.get_FREQ("京北北", d=0) and jieba.get_dict_file().readline()
    assert jieba.strdecode(sentence=TEXT.encode("gbk")) == TEXT and isinstance(jieba.user_word_tag_tab, dict)
    assert (jieba.__version__, jieba.DEFAULT_DICT_NAME, jieba.default_logger.name) == ("0.42.1", "dict.txt", "cijie")
    jieba.enable_parallel(processnum=2), jieba.disable_parallel(), jieba.enable_paddle()
    own.set_dictionary(dictionary_path="lists/jieba.txt")
    assert analyse.extract_tags(TEXT, allowPOS=("ns",), withFlag=True) == [pairs[2]]
    Path("idf.txt").write_text("北京 9.0\n李明 1.0\n读书 2.0\n", "utf-8")
    tfidf, rank = analyse.TFIDF(idf_path="idf.txt"), analyse.TextRank()
    tfidf.set_idf_path(idf_path="idf.txt")
    tfidf.set_stop_words(stop_words_path="stop.txt")
    assert tfidf.extract_tags(TEXT, topK=1) == analyse.default_tfidf.extract_tags(TEXT, allowPOS=["ns"]) == ["北京"]
    options = {"topK": 1, "withWeight": True, "allowPOS": ("n", "v", "vn"), "withFlag": False}
    for textrank in (analyse.textrank, rank.textrank, rank.extract_tags, analyse.default_textrank.textrank):
        assert textrank(sentence="研究恐龙，恐龙化石，恐龙时代", **options) == [("恐龙", 1.0)]
    assert "北京" in [token.text for token in analyse.ChineseAnalyzer(minsize=1, cachesize=10)(TEXT)]
    assert callable(analyse.set_idf_path) and callable(analyse.ChineseTokenizer())


def _in_place_of_jieba():
    program = "import cijie.compat; cijie.compat.install(); import jieba.posseg; print(jieba.posseg.pair.__module__)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).startswith("cijie.")


def commands(run):
    """`run` takes the arguments of `cijie`, checks that it exits 0, and gives its standard output."""
    Path("text.txt").write_text(TEXT, "utf-8")
    assert run("cut --tags text.txt").split() == [f"{word}/{tag}" for word, tag in TAGGED]
    assert len(run("words --stats stats --top 3").splitlines()) == 4
    run("words --stats root --stop-words stop.txt --encoding utf-8 --keep-punctuation --output w.csv --overwrite")
    table = pd.read_csv("w.csv")
    assert list(table) == ["word", "count", "doc_freq"] and "的" not in set(table["word"]) and len(table) > 50
    lines = Path("gold.txt").read_text("utf-8").splitlines()
    pd.DataFrame({"one": lines, "other": lines}).to_csv("gold.csv", index=False)
    assert json.loads(run("evaluate --gold gold.csv --gold-column other --json"))["f1"] > 0.8
    run("fit --gold gold.csv --gold-column one --set weights=1 --output own.json")
    assert json.loads(Path("own.json").read_text("utf-8"))["weights"] == 1
    assert "warmup" in subprocess.check_output([sys.executable, "-m", "cijie", "warmup", "--help"], text=True)


def jobs(run, spark):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("one")
    sheet.write(0, 0, "text"), sheet.write(1, 0, TEXT)
    workbook.save("book.xls")
    pyarrow.feather.write_feather(pa.table({"text": [TEXT]}), "table.arrow")
    Path("table.html").write_text(f"<table><tr><th>id<th>text<tr><td>1<td>{TEXT}</table>", "utf-8")
    Path("film.srt").write_text(f"1\n00:00:01,000 --> 00:00:02,000\n{TEXT}\n", "utf-8")
    Path("chat.jsonl").write_text(json.dumps({"messages": [{"role": "user", "content": TEXT}]}) + "\n")
    with tarfile.open("all.tar.gz", "w:gz") as archive:
        archive.add("film.srt")
    for reading in (
        "--input book.xls --format xls --engine local --workers 1",
        "--input table.arrow --format arrow --engine auto",
        "--input table.html --format html-table --engine spark --verbose",
        "--input all.tar.gz --format subtitles",
        "--input chat.jsonl --text-column messages.content --keep-columns messages.role",
    ):
        run(f"segment {reading} --tags --columns tokens,tags --output cut --overwrite")
        (row,) = pq.read_table("cut").to_pylist()
        assert (row["tokens"], row["tags"]) == (WORDS, TAGS)
    run("segment --input corpus.jsonl --learn --max-n 4 --min-count 2 --no-fold --buckets 1 --output learned-again")
    assert json.loads(Path("learned-again/_stats/manifest.json").read_text("utf-8"))["settings"]["max_n"] == 4
    run("index --input learned --output learned-index --overwrite")
    run("refresh --input corpus.jsonl --root root --segment --tags --force")
    current = json.loads(run("versions --root root --json"))[-1]["path"]
    assert "tags" in pq.read_table(f"{current.removeprefix('file:')}/segmented").column_names
    row = cijie.spark.segment(spark.createDataFrame([(TEXT,)], ["text"]), tags_column="pos").first()
    assert (row.tokens, row.pos) == (WORDS, TAGS)
