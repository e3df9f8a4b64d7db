"""A form that most of a list has is understood, or the user is told. Any other line is an entry as written."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

from cijie import InputError, Segmenter
from cijie.lexicons.earlier_formats import reader_for
from cijie.lexicons.entries import LexiconEntry, read_entries, read_stop_words
from tests.corpus.reading import excel

READINGS = {"凉豆被": "liang dou bei", "云母芯枕": "yun mu xin zhen", "女儿红": "nü er hong"}
WORDS = list(READINGS)
REAL = [
    "C++",
    "C#",
    "卡尔·马克思",
    "3.15晚会",
    "1.5倍",
    "mg/L",
    "《红楼梦》",
    "王者荣耀：世界",
    "#话题#",
    "比分3:2",
    "α-淀粉酶",
    ".NET",
]
REAL += [
    "腾讯科技(深圳)有限公司",
    "O'Reilly",
    "AT&T",
    "5G",
    "T恤",
    "卡拉OK",
    "维生素B12",
    "一带一路",
    "A/B测试",
    "-ism",
]
REAL += ["○四年", "（０２）５５５０５５６", "０．三五", "//www.example.com", "昭]"]
REAL += ["1,2-二氯乙烷", "让-保罗·萨特"]
UNDERSTOOD = [
    *(f"{mark}{{w}}" for mark in ("- ", "* ", "-", "• ", "●", "  - ")),
    *(f"{mark}{{w}}" for mark in ("{n}. ", "{n}.", "{n}、", "{n}) ", "（{n}）", "①")),
    *('"{w}"', "'{w}'", "'{w}',", '"{w}",', "“{w}”", "「{w}」", "`{w}`", "**{w}**", '- "{w}"', "{n}. **{w}**"),
    *("{w}:5", "{w}：5", "{w}: 5", "{w}=5", "{w}:5:n", "- {w}: 5", '"{w}": 5,', "| {w} | 5 |"),
    *('"{w}" 5 n', "'{w}',5"),
    *("{w} # 商品", "{w}#商品", "{w}\t// 商品", "{w} 5 n # 商品", "## 商品\n{w}", "//商品\n{w}"),
    *("'{q} {w}", "{q} {w} 5", "{w} {q}", "{w}\t{p}\t5", "{w} {p}", "{w},{q},5"),
]  # fmt: skip
OTHERS = ["{w}：商品", "{w} -> 商品", "<w>{w}</w>", "{w}（商品）", "{w} - 商品", "{w} Cool Quilt", "{w}。", "{w}_n"]
OTHERS += ["ldb {w}", "☞{w}", "#{w}", "{w}×5", "{w}→被", "word: {w}", "**{w}**：被子", "a){w}", "{w}&nbsp;", "{n} {w}"]
OTHERS += ["add_word('{w}')", "[{w}](a.html)", "{w}=商品", "{w}@@商品", "{w}\\n", "{w}*5", "{w}(5)", "{w}/5"]


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="words.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return saved


def listed(form, words=WORDS):
    return "\n".join(
        form.format(w=word, n=at, p=READINGS[word], q=READINGS[word].replace(" ", "'"))
        for at, word in enumerate(words, 1)
    )


def words_in(path):
    return [entry.word for entry in read_entries(path)]


@pytest.mark.parametrize("read", [words_in, read_stop_words])
def test_list_syntax_is_no_part_of_an_entry(saved, read):
    for form in UNDERSTOOD:
        assert read(saved(listed(form))) == WORDS, form


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
def test_a_form_that_is_not_known_is_refused_or_warned_of(saved, caplog, name):
    for form in OTHERS:
        caplog.clear()
        try:
            found = words_in(saved(listed(form), name))
        except InputError as error:
            assert f"{name}, line 1: " in str(error), form
        else:
            assert found == WORDS or "read as written" in caplog.text, form


@pytest.mark.parametrize("read", [words_in, read_stop_words])
@pytest.mark.parametrize(
    "line", ["末##末", "星马@3", "比例:5", "1.凉", "- 凉", '"凉"', "[笑哭脸]", "的/了/吗", "凉#被"]
)
def test_a_line_is_as_written_where_most_have_no_syntax(saved, caplog, read, line):
    assert read(saved("\n".join([*WORDS, line]))) == [*WORDS, line] and not caplog.text


def test_commas_stay_where_most_lines_have_none_and_brackets_always_stay(saved, caplog):
    for words in ([*WORDS, "晚安，星城", "青禾省（市、区）总队"], ["[星星眼]", "[捂脸笑]"], ["#话题#", "#周末#"]):
        assert words_in(saved("\n".join(words))) == words and not caplog.text
    assert words_in(saved('凉豆被\n女儿红\n的\n了\n晚安，星城\n云母芯,5\n"一,二"', "a.csv"))[4:] == [
        "晚安，星城",
        "云母芯",
        "一,二",
    ]
    assert Segmenter.load(words=["[星星眼]", "[捂脸笑]"]).cut("好[捂脸笑]") == ["好", "[捂脸笑]"]


@pytest.mark.parametrize(
    "form", ["{},DRU", "{} DRU", "{}\tDRU", "{} DRU 5", "{},DRU,5", '"{}","DRU"', "{} nr2 1", "{} nr2"]
)
def test_a_second_column_of_labels_is_a_tag(saved, form):
    tag = "DRU" if "DRU" in form else "nr2"
    assert read_entries(saved("\n".join(map(form.format, WORDS)))) == [LexiconEntry(word, tag) for word in WORDS]


@pytest.mark.parametrize("form", ["{}", "- {}", '"{}"', "{} # 注", "{}\t5"])
def test_real_entries_keep_their_marks(saved, form):
    assert words_in(saved("\n".join(map(form.format, REAL)))) == REAL


def test_a_frequency_after_a_tab_vouches_for_an_entry(saved):
    with pytest.raises(InputError, match="line 1: '王者荣耀：世界', like most entries, holds"):
        read_entries(saved("王者荣耀：世界\n光环：无限"))
    assert words_in(saved("王者荣耀：世界\t1\n光环：无限\t1")) == ["王者荣耀：世界", "光环：无限"]


def test_labels_are_tags_on_every_line_once_most_have_one(saved):
    entries = read_entries(saved("阿司匹林,DRU\nCT,EXA\n维生素 C,DRU\n感冒,DIS"))
    assert [entry[:2] for entry in entries[1:3]] == [("CT", "EXA"), ("维生素 C", "DRU")]


def test_odd_lines_are_named_and_the_rest_loads(saved, caplog):
    assert words_in(saved("凉豆被\t1\n" * 20 + "云母芯\t12s\n" + "女儿红\t1\n约翰 史密斯 11 nr")) == ["凉豆被"] * 20 + [
        "女儿红"
    ]
    assert "words.txt, line 21: " in caplog.text and "left out, and also line 23." in caplog.text


def as_parquet(frame):
    frame.to_parquet(content := io.BytesIO())
    return content.getvalue()


TABLE = pd.DataFrame({"kind": "商品", "word": WORDS, "freq": 5})


@pytest.mark.parametrize("read", [words_in, read_stop_words])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        *(("a", json.dumps(WORDS, indent=each)) for each in (None, 1)),
        *(("a", repr(each)) for each in (WORDS, tuple(WORDS), [(word, 5) for word in WORDS], dict.fromkeys(WORDS, 5))),
        *(("a", json.dumps(each)) for each in ({"words": WORDS, "version": 1}, {"name": "词表", "words": WORDS})),
        ("a", json.dumps({word: {"freq": 5, "tag": "名词"} for word in WORDS})),
        *(("a", TABLE.to_json(orient=each)) for each in ("records", "columns")),
        ("a", TABLE.to_json(orient="records", lines=True)),
        ("a.csv", TABLE.assign(kind="商品，\n床上").to_csv()),
        ("a", as_parquet(TABLE)),
        *(
            ("a", excel(kind, {"甲": [["我的词表"], ["词语", "类别"], *([word, "商品"] for word in WORDS)]}))
            for kind in ("xlsx", "xls")
        ),
        (
            "a",
            excel(
                "xlsx",
                {"甲": [[WORDS[0], 5]], "乙": [["不读"]], "丙": [[f"- {word}"] for word in WORDS[1:]]},
                hidden="乙",
            ),
        ),
    ],
    ids=range(17),
)
def test_a_list_may_be_json_or_a_table(saved, read, name, content):
    assert read(saved(content, name)) == WORDS


@pytest.mark.parametrize("line", ["的|了|我们", "的/了/我们", '"的" "了" "我们"', "'的', '了', '我们'"])
def test_a_line_may_hold_several_words(saved, line):
    assert words_in(saved(line)) == read_stop_words(saved(line)) == ["的", "了", "我们"]


def test_a_column_of_words_beats_one_of_names_and_a_key_that_may_be_either_is_refused(saved):
    assert (
        words_in(saved("name,word\n床品,凉豆被", "a.csv"))
        == words_in(saved('[{"name": "床品", "words": ["凉豆被"]}]'))
        == WORDS[:1]
    )
    with pytest.raises(InputError, match="key 凉豆被: it may be a word"):
        read_entries(saved('{"凉豆被": ["凉被"]}'))


def test_an_item_is_one_entry_with_its_details(saved):
    assert read_entries(saved('["word", "iPhone 15", "华为Mate 60", ["中将", 0, "n"]]')) == [
        *map(LexiconEntry, ["word", "iPhone 15", "华为Mate 60"]),
        LexiconEntry("中将", "n", is_banned=True),
    ]


def test_a_stop_list_keeps_marks_that_look_like_syntax(saved):
    marks = ['"', "'", "#", "-", "--", "---", "//", "1.", "(1)", "［①］", "[", "一.", "a's"]
    assert read_stop_words(saved("\n".join(marks))) == read_stop_words(saved(json.dumps(marks))) == marks
    assert read_stop_words(saved('的\n了\n","\n""""\n和', "a.csv")) == [*'的了,"和']
    assert read_stop_words(saved('# 注释\n"的"\n","\n""""\n"the"', "a.csv")) == ["的", ",", '"', "the"]


def test_an_older_index_reads_its_lists_as_it_did(saved):
    assert reader_for(2, False)(saved("- 凉豆被"), None) == [LexiconEntry("- 凉豆被")]
    assert reader_for(2, True)(saved('"的"'), None) == ['"的"']
    assert [each.word for each in reader_for(3, False)(saved("凉豆被\n云母\n的\n- 女儿红\n一、二"), None)][3:] == [
        "女儿红",
        "一",
        "二",
    ]


def test_the_library_takes_a_table_or_paths_for_what_they_are(saved):
    path = saved("我们\n的")
    for given in ([path], (str(path),), pd.DataFrame({"word": ["我们", "的"]}), pd.Series(["我们", "的"])):
        assert Segmenter.load(stop_words=given).cut("我们的枕头") == ["枕头"]
    assert "凉豆被" in Segmenter.load(words=[saved("凉豆被")]).cut("买了凉豆被")
    for given in (TABLE, TABLE.to_dict("list"), ["的", path], ["凉豆被 5 n", "云母芯枕 5 n"], [Path("no")], ["no.txt"]):
        with pytest.raises((TypeError, InputError)):
            Segmenter.load(words=given)
