import pytest

from cijie import InputError
from tests.corpus.reading import documents, html_table, kept, read, texts

A, B, C = "学校今天举行了运动会，同学们都很高兴。", "今年汽车销量增长很快。", "明天有小雨，请带伞。"


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (f"msg_id,type,message\n1,image,{A}\n2,text,{B}\n3,text,{C}\n", "message"),
        (f"type,review\n图片,{A}\n文本,{B}\n图片,{C}\n", "review"),
        (f",type,review\n0,图片,{A}\n1,文本,{B}\n2,图片,{C}\n", "review"),
        (f"导出,,\nn;type;review\n0;图片;{A}\n1;内容;{B}\n2;图片;{C}\n", "review"),
    ],
)
def test_a_data_cell_is_never_the_header(content, column):
    with pytest.raises(InputError, match=f"looks like data: .*--text-column; its columns are: .*{column}"):
        texts("a.csv", content)
    assert texts("a.csv", content, text_column=column) == [A, B, C]


def test_nor_is_a_part_of_a_text():
    with pytest.raises(InputError, match="looks like data"):
        texts("a.csv", f"id,say\n1,a;text;b\n2,{A}\n")


def test_a_header_that_is_in_doubt_can_be_named():
    content = f"客服部,内部\n星级,text\n1,{A}\n"
    with pytest.raises(InputError, match="--header-line 2"):
        texts("a.csv", content)
    assert documents("a.csv", content, header_line=2) == [("a.csv:3", None, A)]
    assert texts("a.csv", f"text\n{A}\ntext\n") == [A, "text"]


@pytest.mark.parametrize("column", [None, "1", "2"])
@pytest.mark.parametrize("content", [f"1,{A}\n2,{B}\n", f"1,text,{A}\n2,text,{B}\n", "2,好\n1,坏\n"])
def test_a_table_without_a_header_is_told_the_way_in(content, column):
    with pytest.raises(InputError, match="--no-header"):
        texts("a.csv", content, text_column=column)


def test_columns_without_a_header_are_numbered():
    assert documents("a.csv", f"7;{A}\n8;一,二\n", header_line=0, text_column="2", id_column="1") == [
        ("7", None, A),
        ("8", None, "一,二"),
    ]
    assert documents("a.tsv", f"{A}\n{B}\n", header_line=0) == [("a.tsv:1", None, A), ("a.tsv:2", None, B)]
    assert texts("a.csv", f",0,1\n0,甲,{A}\n", text_column="1") == [A]  # as pandas names them


@pytest.mark.parametrize(
    "lines",
    [
        ["书名\t某某传", "正文\t第一章", f"\t{A}", f"\t{B}"],
        ["正文\t第一章", f"\t{A}", f"\t{B}"],
        ["第一卷\t正文", A, f"甲\t{B}", C],
    ],
)
def test_prose_with_tabs_is_no_table(lines):
    assert texts("a.txt", "\n".join(lines)) == lines


@pytest.mark.parametrize(
    ("name", "header", "row"),
    [("a.tsv", "text", "{1}"), ("a.csv", "text", "{1}"), ("a.csv", "id,text", "{},{}"), ("a.csv", "text,n", "{1},{0}")],
)
def test_stray_quotes_never_merge_rows_unasked(name, header, row):
    lines = ['"这个很好', A, '屏幕是15"', B]
    content = "\n".join([header, *(row.format(*each) for each in enumerate(lines))])
    with pytest.raises(InputError, match=r"line 2: a quotation mark joins it to the lines up to 4.*--quoting none"):
        texts(name, content)
    assert texts(name, content, quoting="none") == lines
    assert len(texts(name, content, quoting="double")) == 2


def test_a_quoted_field_may_hold_lines_with_commas():
    assert texts("a.csv", f'id,text\n1,"你好\n好的,谢谢"\n2,{A}\n') == ["你好\n好的,谢谢", A]


@pytest.mark.parametrize("rows_before", [0, 5000])
@pytest.mark.parametrize(
    ("written", "text"),
    [
        (r'"他说\"你好\"然后走了"', '他说"你好"然后走了'),
        (r'"他说\"好\""', '他说"好"'),
        (r'"\"甲\",C:\\乙\\"', '"甲",C:\\乙\\'),
        ('"\\"甲\n\\"乙"', '"甲\n"乙'),
        (r'"甲,C:\乙\"', "甲,C:\\乙\\"),
        (r'"甲\""乙\\"', '甲\\"乙\\\\'),
    ],
)
def test_backslashes_escape_only_where_the_rows_show_it(written, text, rows_before):
    content = "id,text\n" + "0,一\n" * rows_before + f'1,{written}\n2,D:\\丙\n3,"丁,"\n'
    assert texts("a.csv", content)[rows_before:] == [text, "D:\\丙", "丁,"]


def test_a_tables_other_columns_are_kept_as_text_or_named_as_left_out():
    content = f"id,Label,zip,tokens,内容,\n1,体育,007,x,{A},\n2,,010,y,{B},\n"
    assert kept("a.csv", content, "all").to_pydict() == {
        "Label": ["体育", None],
        "zip": ["007", "010"],
        "source_tokens": ["x", "y"],
    }
    assert kept("a.csv", content, "label", "id").to_pydict() == {"source_id": ["1", "2"], "label": ["体育", None]}
    assert list(read("a.csv", content, keep_columns=("zip",))[1].left_out) == ["Label", "tokens"]


@pytest.mark.parametrize(
    "content", [f"review\n{A}\n文本\n", f"评论内容\n{A}\n文本\n", f",0\n0,{A}\n1,文本\n", f"{A}\n文本\n"]
)
def test_a_tables_only_column_is_its_text(content):
    assert texts("a.csv", content) == [A, "文本"]


def test_a_first_row_that_may_be_a_name_or_a_text_is_asked_about():
    with pytest.raises(InputError, match=r"begins with '好用': pass --header-line 1 .* --no-header"):
        texts("a.csv", f"好用\n{A}\n")
    assert texts("a.csv", f"好用\n{A}\n", header_line=1) == [A]
    assert list(read("a.csv", f"good\n{A}\n")[1].passed_over) == ["a.csv, line 1 (the header 'good')"]


@pytest.mark.parametrize(
    "header", ['id,"评分\n(1-5)",text', '"编\n号","评分\n(1-5)",text', '导出,,\nid,"评分\n(1-5)","text\n"']
)
def test_a_header_cell_may_hold_a_line_break(header):
    content = f"{header}\n7,5,{A}\n"
    assert documents("a.csv", content) == [("7", None, A)]
    assert kept("a.csv", content, "评分(1-5)").to_pylist() == [{"评分(1-5)": "5"}]


@pytest.mark.parametrize(
    "subtitle", ["导出时间：今天,部门：客服,制表人：甲", "客服部,,内部", "导出时间,2024-03-05,客服部"]
)
def test_a_subtitle_may_have_several_cells_and_is_named(subtitle):
    content = f"评论汇总,,\n{subtitle}\n星级,商品,内容\n5,枕头,{A}\n"
    assert texts("a.csv", content) == [A]
    assert list(read("a.csv", content)[1].passed_over) == [f"a.csv, line {at} (above the header)" for at in (1, 2)]


@pytest.mark.parametrize("name", ["a.txt", "a.xls", "a"])
@pytest.mark.parametrize(
    "write", [html_table, *(lambda rows, mark=mark: "\n".join(map(mark.join, rows)) for mark in ",;|\t")]
)
def test_a_table_is_one_whatever_its_name(name, write):
    assert documents(name, write([("id", "text"), ("7", A), ("8", B)])) == [("7", None, A), ("8", None, B)]
    assert texts(name, write([("stars", "review"), ("5", A), ("4", B)])) == [A, B]


@pytest.mark.parametrize(
    "lines",
    [
        ["床前明月光,疑是地上霜", "举头望明月,低头思故乡"],
        ["好,内容", A, B, "嗯,对"],
        ["没时间,不去了", "好的,下次吧"],
        ["OK,thanks", "好的,谢谢", "嗯,再见"],
        ["体育\t国足最新消息", "财经\t股市大涨"],
    ],
)
def test_prose_with_commas_is_no_table(lines):
    assert texts("a.txt", "\n".join(lines)) == lines


def test_an_html_table_may_stand_in_another_or_apart_from_its_header():
    header, rows = [("id", "text")], [("7", A), ("8", B)]
    for markup in (html_table([["报表"], [html_table(header + rows)]]), html_table(header) + html_table(rows)):
        assert documents("a.xls", markup) == [("7", None, A), ("8", None, B)]


def test_an_html_table_has_spans_and_line_breaks_and_a_page_stays_a_page():
    table = f"<table><thead><tr><th>label<th>text<tbody><tr><td rowspan=2>差<td>{A}<br>{B}<tr><td>{C} &amp;</table>"
    assert texts("a.xls", table) == texts("a.html", table, text_column="text") == [f"{A}\n{B}", f"{C} &"]
    assert kept("a.xls", table, "label").to_pydict() == {"label": ["差", "差"]}
    assert len(texts("a.html", table)) == 1
    with pytest.raises(InputError, match="no whole HTML table"):
        texts("a.xls", table[:-20])
