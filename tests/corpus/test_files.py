"""Files as people save them, through the layer that the jobs' workers run."""

import bz2
import gzip
import io
import json
import lzma
import sys
from contextlib import suppress
from itertools import permutations

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cijie import InputError
from cijie.corpus.options import ReadOptions
from cijie.corpus.reader import read_stream
from cijie.files.compression import decompress
from cijie.files.decoding import decode_chunks
from cijie.files.lines import line_blocks, split_on
from cijie.files.textfile import decode_text, read_lines
from tests.corpus.dumps import dump, page
from tests.corpus.reading import documents, records, source_of, texts

SIMPLIFIED = ["我们在图书馆研究生命的起源，发现了新问题。", "今天北京的天气很好，学生和老师都来了。"]
TRADITIONAL = ["我們在圖書館研究生命的起源，發現了新問題。", "今天臺北的天氣很好，學生和老師都來了。"]
COMPRESSORS = {
    "plain": bytes,
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
}
COMPRESSORS["zstd"] = lambda data: pa.compress(data, "zstd", asbytes=True)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("lines", "encoding"),
    [
        *((SIMPLIFIED, each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk")),
        *((TRADITIONAL, each) for each in ("big5", "gbk", "utf-16-le")),
        ([*SIMPLIFIED, "𠮷野家收€"], "gb18030"),
        ([*TRADITIONAL, "這裡收€～‧恒"], "cp950"),
        ([*TRADITIONAL, "佢哋嚟咗深水埗①"], "big5hkscs"),
    ],
)
def test_the_encoding_and_line_ends_are_detected(lines, encoding, line_end):
    content = line_end.join([*lines, ""]).encode(encoding)
    assert texts("a.txt", content) == lines
    assert decode_text(content, "a.txt") == "\n".join(lines)


@pytest.mark.parametrize(
    "content",
    [
        "Le café est déjà fermé.".encode("cp1252"),
        ("오늘은 날씨가 좋아서 친구들과 함께 공원에 산책을 갔습니다. " * 5).encode("euc-kr"),
        "今日はとても良い天気ですね。散歩に行きましょう。".encode("shift_jis"),
        "闹钟".encode("gbk"),
    ],
)
def test_an_unsure_encoding_is_refused(content):
    with pytest.raises(InputError, match=r"encoding of a\.txt is unsure.*--encoding"):
        texts("a.txt", content)


def test_a_named_encoding_is_used_but_not_against_the_evidence():
    assert texts("a.txt", "闹钟".encode("gbk"), encoding="GB2312") == ["闹钟"]
    assert texts("a.txt", SIMPLIFIED[0].encode("utf-16-be"), encoding="utf-16") == SIMPLIFIED[:1]
    for named in ("gbk", "big5", "utf-16"):
        assert texts("a.txt", "闹钟", encoding=named) == ["闹钟"]


def test_short_files_are_not_misread():
    assert decode_text("学习".encode("gbk"), "a") == "学习"  # also valid UTF-8
    for text in ("café", "Москва", "😀", "中\x00国", "𠮷", "plain\x00text"):
        assert decode_text(text.encode(), "a") == text


def test_the_encoding_is_decided_where_ascii_ends():
    content = ("plain\n" * 30_000 + "\n".join(TRADITIONAL)).encode("big5")
    assert texts("a.txt", content)[-2:] == texts("a.gz", gzip.compress(content))[-2:] == TRADITIONAL


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_an_invalid_byte_is_a_bad_record_that_keeps_its_bytes(encoding):
    bad = "坏了".encode(encoding)[:-1]
    content = b"\n".join([SIMPLIFIED[0].encode(encoding), bad, SIMPLIFIED[1].encode(encoding)])
    with pytest.raises(InputError, match=r"a\.txt, line 2: byte 0x.. is not valid"):
        texts("a.txt", content)
    first, skipped, last = records("a.txt", content, on_bad_record="skip")
    assert ([first["text"], last["text"]], skipped["place"], skipped["raw"]) == (SIMPLIFIED, "line 2", bad)


@pytest.mark.parametrize("codec", COMPRESSORS)
def test_compression_is_known_by_content_and_every_member_is_read(codec):
    content = b"".join(COMPRESSORS[codec](f"{line}\n".encode()) for line in SIMPLIFIED)
    assert texts("语料 1.TXT.GZ", content) == SIMPLIFIED


@pytest.mark.parametrize("codec", ["gzip", "bz2", "zstd", "xz"])
@pytest.mark.parametrize("lines", [3, 60_000])
def test_a_truncated_file_is_an_error(codec, lines):
    content = COMPRESSORS[codec]("".join(f"第{number**3}行\n" for number in range(lines)).encode())
    with pytest.raises(InputError, match=f"a is truncated or damaged {codec}"):
        texts("a", content[:-5])


@given(st.lists(st.binary(max_size=60), min_size=1, max_size=4), st.integers(2, 40), st.integers(0, 3))
def test_gzip_members_are_whole_however_the_chunks_fall(members, size, padding):
    content = io.BytesIO()
    for member in members:
        with gzip.GzipFile("a long name", "wb", fileobj=content) as file:
            file.write(member)
        content.write(bytes(padding))
    data = content.getvalue()
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    assert b"".join(decompress(chunks, "a", size)) == b"".join(members)


def test_a_cut_or_a_changed_byte_never_passes_for_other_gzip_content():
    first, second = (gzip.compress(line.encode() * 3) for line in SIMPLIFIED)
    data, whole = first + second, gzip.decompress(first + second)
    for damaged in [data[:size] for size in range(2, len(data)) if size != len(first)] + [data + b"x", data + b"more"]:
        with pytest.raises(InputError, match="a is truncated or damaged gzip"):
            list(decompress([damaged], "a"))
    for at in range(2, len(data)):
        with suppress(InputError):  # a header's time, for one, is not checked
            assert b"".join(decompress([data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]], "a")) == whole


@pytest.mark.parametrize("line", ["; 注释  \n", "[a:] " * 40 + "\n", "[ti:歌]  \n", " " * 600 + "\n"])
def test_many_lines_like_the_start_of_subtitles_do_not_stall_the_guess(line):
    assert texts("a.txt", line * 100 + SIMPLIFIED[0])[-1] == SIMPLIFIED[0]


@given(st.text("a中\r\n<>", max_size=30), st.integers(1, 5), st.sampled_from(["\n", "<>"]))
def test_the_size_of_chunks_changes_nothing(text, size, separator):
    data = text.encode()
    decoded = decode_chunks((data[at : at + size] for at in range(0, len(data), size)), "utf-8")
    *pieces, last = io.StringIO(text, newline=None).read().split(separator)
    assert list(split_on(decoded, separator)) == pieces + [last] * bool(last)


def test_text_has_stable_ids_and_no_blank_documents():
    assert documents("a.txt", "一\n\n \n二\u2028三") == [("a.txt:1", None, "一"), ("a.txt:4", None, "二\u2028三")]
    assert documents("a.txt", "一\r\n二\r\n", format="text-file") == [("a.txt", None, "一\n二")]


def test_json_lines_take_any_ids_null_text_and_any_header_case():
    rows = [{"ID": 7, " Text ": "一", "title": "题"}, {"text": None, "id": 8.0}, {"正文": "三", "id": None}]
    content = "\n\n".join(map(json.dumps, rows))
    assert documents("wiki_00", content) == [("7", "题", "一"), ("8", None, ""), ("wiki_00:5", None, "三")]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('{"text": "一', "not valid JSON"),
        ("[1]", "not a JSON object"),
        ('{"id": 2}', "columns are: id"),
        ('{"text": ["一"]}', "its text is a JSON list"),
        ('{"text": "\\ud83d"}', "half of a surrogate pair"),
        ('{"text": "%s"}' % ("长" * 999), "longer than --max-document-mb"),
    ],
)
def test_a_bad_json_record_is_named_by_its_line(line, reason):
    with pytest.raises(InputError, match=rf"a\.jsonl, line 2: .*{reason}.*--on-bad-record skip"):
        texts("a.jsonl", f'{{"text": "好"}}\n{line}\n', max_document_mb=0.001)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", 'id,title,text\n1,题,"一,\n""二"""\n2,,三\n'),
        ("a.CSV", '\ufeff新闻汇总\r\n\r\n ID ; Title ;TEXT;\r\n1;题;"一,\r\n""二""";\r\n;;;\r\n2;;三;\r\n'),
        ("a.csv", 'sep=;\ntext;id;title\n"一,\n""二""";1;题\n三;2;\n'),
        ("a.csv", 'id, title, text\n1, 题, "一,\n""二"""\n2, , 三\n'),
        ("a.tsv", 'id\ttitle\ttext\n1\t题\t"一,\n""二"""\n2\t\t三'),
        ("a.txt", '编号\t标题\t正文\n1\t题\t"一,\n""二"""\n2\t\t三'),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(name, content):
    assert documents(name, content) == [("1", "题", '一,\n"二"'), ("2", None, "三")]


def test_quotation_marks_in_unquoted_tsv_are_text():
    content = 'id\ttext\n1\t"好"他说\n2\t"未完\n3\t完"\n4\t四\n'
    assert texts("a.tsv", content) == ['"好"他说', '"未完', '完"', "四"]


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("a.csv", "id,text\n1,一,二\n", {}, "line 2: it has 3 fields, and the header has 2"),
        ("a.csv", 'id,text\n1,一\n2,"二\n3,三\n', {}, "line 3: its quotes do not pair up"),
        ("a.csv", "问,答\n一,二\n", {}, "--text-column; its columns are: 问, 答"),
        ("a.jsonl", '{"id": 1, "body": "一"}', {"text_column": "text"}, "no column 'text'; its columns are: id, body"),
        ("a.txt", "一", {"text_column": "text"}, "plain text, which has no columns"),
        ("a.zip", b"PK\x03\x04\x00", {}, "truncated or damaged zip"),
        ("a.xml", "<rss>一</rss>", {}, "not a MediaWiki dump"),
        ("a.xml.bz2", "", {}, "failed download"),
        ("a.parquet", b"PAR1" + bytes(20), {}, "not Parquet, or is truncated"),
        ("a", '<doc id="1" title="一">\n一\n', {}, "line 1: its </doc> is missing"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY e "一">]>' + dump([page(1, "一")]), {}, "entities, which are never expanded"),
        ("a.xml", dump([page(1, "一")]).replace("一</text>", "&e;</text>"), {}, "page 页1: it is not well-formed"),
        ("a.xml", dump([page(1, "一")]).replace("</mediawiki>", ""), {}, "is truncated"),
        ("a.xml", dump([page(1, "一")])[:-50], {"on_bad_record": "skip"}, "is truncated"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_with_the_cause(name, content, options, message):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        texts(name, content, **options)


def test_a_dump_gives_its_articles_as_prose():
    pages = [page(1, "[[甲|乙]]<ref>注</ref>是-{zh-hans:软件;zh-hant:軟體}-"), page(2, "模板", namespace=10)]
    pages += [page(3, "#REDIRECT [[页1]]"), page(4, "</page>之后")]
    assert documents("a.xml-p1p4", dump(pages[:3]), variant="zh-hant") == [("1", "页1", "乙 是軟體")]
    assert [row[0] for row in documents("a", dump(pages))] == ["1", "4"]


def test_wikiextractor_docs_are_documents():
    content = '<doc id="5" url="u" title="A&amp;B "甲"">\n甲\n\n一 &lt; 二\n</doc>\n<doc id="6" title="乙">\n</doc>\n'
    assert documents("wiki_00", content) == [("5", 'A&B "甲"', "甲\n一 < 二"), ("6", "乙", "")]


def test_only_wikiextractors_json_is_unescaped():
    rows = [{"url": "https://zh.wikipedia.org/wiki?curid=5", "text": "一 &lt; 二"}, {"text": "一 &lt; 二"}]
    assert texts("wiki_00", "\n".join(map(json.dumps, rows))) == ["一 < 二", "一 &lt; 二"]


def test_a_web_page_gives_its_main_text():
    content = """<!DOCTYPE html><meta charset="gbk"><title>标题</title><script>var 脚本</script>
        <header>网站</header><nav>导航</nav><div class="has-sidebar"><div class="sidebar">侧栏</div>
        <ul><li><a href="/">首页</a> | <a href="/">新闻</a></ul><h1>大标题</h1>
        <p>我们在<b>图书</b>馆<a href="/">研究</a>生命的
        起源&amp;演化<br>第二行<p><ruby>汉<rt>hàn</rt></ruby>字<!-- 注释 --></div><footer>版权</footer>"""
    expected = "大标题\n我们在图书馆研究生命的起源&演化\n第二行\n汉字"
    assert documents("a.HTM", content.encode("gbk")) == [("a.HTM", "标题", expected)]


def test_a_short_article_in_a_wrapper_outweighs_any_number_of_links():
    links = '<li><a href="/"><span>别的文章的标题</span></a>' * 50
    assert texts("a.html", f'<ul>{links}</ul><div class="with-sidebar"><p>今天天气很好。</div>') == ["今天天气很好。"]


def test_a_line_of_a_small_file_has_the_same_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("cijie.files.textfile.MAX_DOCUMENT_MB", 1)
    (tmp_path / "a").write_text("一\n" + "长" * 600_000)
    with pytest.raises(InputError, match="line 2: it is longer than 1 MB"):
        list(read_lines(tmp_path / "a"))


def test_lines_of_a_pipe_are_given_as_they_arrive(monkeypatch):
    class Pipe:
        buffer = property(lambda self: self)

        def read1(self, size):
            return waiting.pop(0)

    waiting = [b"plain\n", f"{SIMPLIFIED[0]}\n".encode("gbk"), b"unread\n"]
    monkeypatch.setattr(sys, "stdin", Pipe())
    lines = read_lines("-")
    assert (next(lines), next(lines), waiting) == ("plain", SIMPLIFIED[0], [b"unread\n"])


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("counts", [(5, 1), (1, 5), (3000, 1)])
@pytest.mark.parametrize(("first", "second"), list(permutations(["utf-8", "gbk", "big5"], 2)))
def test_files_in_different_encodings_may_have_been_joined(first, second, counts, line_end):
    parts = [
        (TRADITIONAL if each == "big5" else SIMPLIFIED) * count
        for each, count in zip((first, second), counts, strict=True)
    ]
    content = line_end.join(
        line.encode(each) for each, part in zip((first, second), parts, strict=True) for line in part
    )
    assert texts("a.txt", content) == decode_text(content, "a.txt").split("\n") == parts[0] + parts[1]


@pytest.mark.parametrize("line", ["好", "最", "矍铄", "谢谢", "ok 好的", "😀", SIMPLIFIED[0] * 30_000], ids=range(7))
def test_a_utf8_line_of_any_length_is_known_in_a_gbk_file(line):
    content = "\n".join([*SIMPLIFIED * 2000, ""]).encode("gbk") + line.encode() + "\n谢谢".encode("gbk")
    assert texts("a.txt", content)[-2:] == texts("a.txt", content, encoding="gbk")[-2:] == [line, "谢谢"]


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        (["瘠薄", "虔敬", "閱歷", "皎潔", "婕编辑", "鎮村級", "谢谢"], "gbk"),
        (["靚衫", "靚仔", "靚女", "靚地", "ㄛ"], "cp950"),
    ],
)
def test_words_that_are_valid_in_another_encoding_by_chance_stay_in_their_files(words, encoding):
    lines = [*TRADITIONAL, *words]
    assert decode_text("\n".join(lines).encode(encoding), "a").split("\n") == lines


def test_gbk_that_is_also_cyrillic_in_utf8_is_chinese_or_unsure():
    for word in ("谢谢", "谢谢\r\n谢谢", "小小"):
        assert decode_text(word.encode("gbk"), "a") == word.replace("\r", "")
    with pytest.raises(InputError, match=r"unsure.*utf-8"):
        decode_text("写邪".encode("gbk"), "a")  # да
    for text in ("Привет", "25°C", "déjà vu", "a·b"):
        assert decode_text(text.encode(), "a") == text


@given(st.lists(st.binary(max_size=3) | st.sampled_from([b"\n", b"\r", b"\r\n"])))
def test_blocks_hold_whole_lines_and_every_byte(chunks):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cijie.files.lines._LONG_LINE_BYTES", 4)
        blocks = [each if isinstance(each, bytes) else b"".join(each) for each in line_blocks(chunks)]
    assert [line for block in blocks for line in block.splitlines(True)] == b"".join(chunks).splitlines(True)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.txt", ""),
        ("a.jsonl", '{"text": "'),
        ("a.json", '[{"text": "'),
        ("a.csv", "id,text\n" + "1,一\n" * 30 + '2,"'),
        ("a.html", "<p>"),
        ("a.xml", "<mediawiki><page>"),
        ("a.wiki", ""),
        ("a", '<doc id="1" title="一">\n'),
    ],
)
def test_a_record_without_end_is_refused_as_soon_as_it_passes_the_limit(name, start):
    source = source_of(name, (start + "长" * 99).encode(), ReadOptions(max_document_mb=1))
    chunks = iter([start.encode(), *["长".encode() * 300_000] * 1000])
    with pytest.raises(InputError, match="longer than --max-document-mb 1 allows"):
        list(read_stream(chunks, source))
    assert len(list(chunks)) > 970


def test_the_lines_after_one_that_is_too_long_are_read():
    rows = records("a.txt", f"一\n{'长' * 2_000_000}\n三", max_document_mb=1, on_bad_record="skip")
    assert [(row["id"], row["place"]) for row in rows] == [("a.txt:1", None), (None, "line 2"), ("a.txt:3", None)]


@pytest.mark.parametrize("closing", ["", "</div>"])
def test_posts_that_are_named_like_furniture_stay_however_deep(closing):
    page = "<div class=menu>菜单</div>" + "".join(
        f'<div class="post share" id=p{n}>第{n}楼{closing}' for n in range(4000)
    )
    assert texts("a.html", page) == ["\n".join(f"第{n}楼" for n in range(4000))]


@pytest.mark.parametrize("repeated", ["<div>字", "<span><div></span>字", "<ul><li>字", "<p><b id={}>字</p>"])
def test_a_page_that_nests_too_deeply_is_refused(repeated):
    with pytest.raises(InputError, match=r"a\.html, the whole file: .*nest more than 5,000 deep"):
        texts("a.html", "".join(map(repeated.format, range(6000))))


@pytest.mark.parametrize(
    "repeated", ["<p>字", "<li><span>字", "<div><span>字</div>", "<tr><td><font id={}>字", "<br>字"]
)
def test_tags_that_the_next_one_ends_do_not_nest(repeated):
    page = "<table>" * ("<tr>" in repeated) + "".join(map(repeated.format, range(6000)))
    assert texts("a.html", page) == ["\n".join("字" * 6000)]
