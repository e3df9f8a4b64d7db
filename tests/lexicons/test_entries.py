import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie import InputError
from cijie.kernels.hash_trie import ABSENT
from cijie.lexicons.earlier_formats import read_first_format
from cijie.lexicons.entries import LexiconEntry, read_entries, read_lexicon, read_stop_words
from cijie.lexicons.growing import GrowingLexicon
from cijie.lexicons.trie import NO_ENTRY, Trie, compile_lexicon, step


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="words.txt"):
        (tmp_path / name).write_text(content, "utf-8")
        return tmp_path / name

    return saved


@pytest.mark.parametrize("read", [read_lexicon, read_first_format])
@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("云计算", LexiconEntry("云计算")),
        ("云计算 5", LexiconEntry("云计算")),
        ("云计算\t5\tn", LexiconEntry("云计算", "n")),
        ("云计算 nz", LexiconEntry("云计算", "nz")),
        ("Edu Trust认证 2000", LexiconEntry("Edu Trust认证")),
        ("machine learning", LexiconEntry("machine learning")),
        ("iPhone 15 1", LexiconEntry("iPhone 15")),
        ("Apple, Inc. 3 nt", LexiconEntry("Apple, Inc.", "nt")),
        ("农、林、牧、渔业 7", LexiconEntry("农、林、牧、渔业")),
        ("一点 n ck 一/m 点/q", LexiconEntry("一点", "n", (("一", "m"), ("点", "q")))),
        ("中将 0", None),
        ("", None),
    ],
)
def test_jiebas_dictionary_format_is_read(saved, read, line, entry):
    assert read(saved(line)) == ([entry] if entry else [])


@pytest.mark.parametrize(
    "content",
    [
        "云计算,n\n大数据,n",
        "云计算,5\n大数据,3,nz",
        "云计算，5\n大数据；3",
        "云计算,,\n大数据,,\n,,",
        "云计算,\n大数据,",
        '"云计算","5"\n"大数据","3"',
        "云计算\t名词\n大数据 名词",
        "云计算 100 专有名词\n大数据,动词",
        "云计算 nz 100\n大数据 n 5 nz 3",
        "云计算\tnz\t100\n大数据\tn\t5\t",
        "云计算/n\n大数据/nz 5",
        "云计算、大数据",
        "云计算；大数据；",
        "云计算，大数据",
        "云计算|大数据",
        "云计算\u200b\n\ufeff大\u00ad数据\u3000",
        "\u200b云计算\u00a05\n⼤数据",
        "word,freq\n云计算,5\n大数据,3",
        "词语\t词频\t词性\n云计算\t5\tn\n大数据\t3\tn",
        "词语 词频\n云计算 5\n大数据 3",
        ",类别,词条,count\n0,技术,云计算,5\n1,技术,大数据,3",
        "0,云计算\n1,大数据",
        "word\n云计算\n大数据",
        "# 我的词表\n云计算\n\n大数据",
    ],
)
def test_lists_are_read_as_people_keep_them(saved, content):
    assert [entry.word for entry in read_lexicon(saved(content))] == ["云计算", "大数据"]


def test_a_saying_keeps_its_comma_and_a_common_word_is_no_header(saved):
    words = ["词语", "不入虎穴，焉得虎子", "1,280", "云计算", "C++"]
    assert [entry.word for entry in read_lexicon(saved("\n".join(words)))] == words
    assert read_lexicon(saved("词语\n云计算", "words.csv")) == [LexiconEntry("云计算")]


@pytest.mark.parametrize("content", ["不错 0", "不错,0", "不错 a 0", "不错\t0.0\ta", "词,词频\n不错,0"])
def test_frequency_0_bans_a_word(saved, content):
    assert [(entry.word, entry.is_banned) for entry in read_entries(saved(content))] == [("不错", True)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("云计算 大数据 区块链", "is not one word"),
        ("100 云计算", "is not one word"),
        ("云计算\t一种计算模式", "no frequency or part of speech"),
        ('{"云计算": 5, "大数据"', "looks like JSON"),
        ("一点 n ck 一/m 个/q", "after ck come"),
    ],
)
def test_a_line_that_is_not_understood_is_named(saved, line, message, caplog):
    assert read_lexicon(saved(f"北京\n{line}\n")) == [LexiconEntry("北京")]
    assert re.search(f"words.txt, line 2: .*{message}", caplog.text)
    with pytest.raises(InputError, match=f"words.txt, line 2: .*{message}"):
        read_lexicon(saved(f"北京\n{line}\n{line}"))


def test_a_stop_list_may_hold_marks(saved):
    assert read_stop_words(saved("的\n,\n、\n# \n[\n了、和\n吗 5\n啊 呀")) == [*"的,、#[了和吗啊呀"]


def entry_of(trie, word):
    letters = [trie.table.character_nodes[min(ord(each), len(trie.table.character_nodes) - 1)] for each in word]
    node = letters[0]
    for letter in letters[1:]:
        node = step(trie, node, letter) if node != ABSENT else ABSENT
    return trie.entries[node]


short_words = st.lists(st.text("们們a中𠀀", min_size=1, max_size=4), max_size=20)


@given(short_words, short_words)
def test_both_kinds_of_trie_equal_a_dictionary(words, others):
    expected, growing = {}, GrowingLexicon({"們": "们"})
    for place, word in enumerate(words):
        expected[word.replace("們", "们")] = place
        growing.update([word], [place])
        assert entry_of(growing.trie, word) == place
    at_once = GrowingLexicon({"們": "们"})
    at_once.update(words, range(len(words)))
    for trie in (Trie.from_arrays(compile_lexicon(words, {"們": "们"})), growing.trie, at_once.trie):
        for word in words + others:
            assert entry_of(trie, word) == expected.get(word.replace("們", "们"), NO_ENTRY)


@pytest.mark.parametrize("title", ["words", "items", "key terms", "the keys"])
def test_the_name_of_a_sheet_does_not_matter(tmp_path, title):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in (("词频", "词语", "备注"), (5, "云计算", "技术")):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert [entry.word for entry in read_entries(tmp_path / "list.xlsx")] == ["云计算"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.json", '[{"id": 0, "word": "云计算"}, {"id": 1, "word": "区块链"}]'),
        ("a.jsonl", '{"word": "云计算", "no": 0}\n{"word": "区块链", "no": 1}'),
        ("a.csv", "id,word\n0,云计算\n1,区块链"),
        ("a.tsv", "word\tid\n云计算\t0\n区块链\t1"),
    ],
)
def test_a_column_with_a_short_name_is_no_entry_and_no_frequency(saved, name, content):
    assert read_entries(saved(content, name)) == [LexiconEntry("云计算"), LexiconEntry("区块链")]


@pytest.mark.parametrize("line", ["甲乙、丙丁、\u2002、", "甲乙、\u2002、丙丁", "甲乙、丙丁、\u2002"])
def test_a_field_of_unusual_spaces_is_no_entry(saved, line):
    assert read_entries(saved(line)) == [LexiconEntry("甲乙"), LexiconEntry("丙丁")]
