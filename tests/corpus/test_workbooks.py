import datetime
import io
import zipfile

import pytest

from cijie import InputError
from cijie.files.sheets.number_formats import shown
from tests.corpus.reading import documents, excel, kept, read, records, texts, workbook, zipped

A, B, C = "学校今天举行了运动会，同学们都很高兴。", "今年汽车销量增长很快。", "明天有小雨，请带伞。"
every_kind = pytest.mark.parametrize("kind", ["xlsx", "strict", "xls"])


@pytest.mark.parametrize(
    ("stored", "code", "text"),
    [
        ("1", "00000", "00001"),
        ("123456", "00000", "123456"),
        ("13800138000", "000\\-0000-0000", "138-0013-8000"),
        ("7", '"NO."000', "NO.007"),
        ("0.125", "0.0%", "12.5%"),
        ("19.9", "0.00_ ", "19.90"),
        ("3.14159", "0.00", "3.14159"),
        ("1234567.5", "[$¥-804]#,##0.00", "¥1,234,567.50"),
        ("-5", "0.00_);[Red]\\(0.00\\)", "(5.00)"),
        ("-5", "0;[Red]0", "-5"),
        ("0", '_ * #,##0.00_ ;_ * \\-#,##0.00_ ;_ * "-"??_ ;_ @_ ', "0"),
        ("2", '[=1]"男";[=2]"女"', "女"),
        ("3", '[=1]"男";[=2]"女"', "3"),
        ("5", 'General"元"', "5元"),
        ("5", '0"天"', "5天"),
        ("0.30000000000000004", "General", "0.3"),
        ("1234567890123456789", "", "1234567890123456789"),
        ("1.2345E+17", "0.00E+00", "123450000000000000"),
        ("1E-7", "@", "0.0000001"),
        ("1500", "0.0,", "1500"),
        ("0.5", "# ?/?", "0.5"),
        ("0.5", "h:mm", "12:00:00"),
        ("1.5", "[h]:mm", "36:00:00"),
        ("20240305", "yyyy-mm-dd", "20240305"),
        ("45356", '[DBNum1][$-804]yyyy"年"m"月"d"日";@', datetime.datetime(2024, 3, 5)),
        ("59", "d", datetime.datetime(1900, 2, 28)),
    ],
)
def test_a_number_is_as_its_format_shows_it_with_all_its_digits(stored, code, text):
    assert shown(stored, code, False) == text


@every_kind
def test_a_kept_cell_is_what_excel_shows(kind):
    rows = [
        ["id", "day", "when", "label", "ok", "text"],
        [(1, "00000"), (45356, 31), (45356, 22), "差评", True, "一_x000D_二😀"],
        [(2, "00000"), (45357, 58), (45356.41666666666, 22), None, False, B],
    ]
    content = excel(kind, {"甲": rows}, merged=[(1, 3, 3, 3)])
    assert documents("a", content) == [("00001", None, "一_x000D_二😀"), ("00002", None, B)]
    assert kept("a", content, "all").to_pydict() == {
        "day": ["2024-03-05", "2024-03-06"],
        "when": ["2024-03-05 00:00:00", "2024-03-05 10:00:00"],
        "label": ["差评", "差评"],
        "ok": ["TRUE", "FALSE"],
    }


def test_escapes_rich_text_iso_dates_and_cells_without_references_are_read():
    cells = "<c t='inlineStr'><is><r><t>_x4E00_</t></r><r><t>_xD83D__xDE00_</t></r><rPh><t>yi</t></rPh></is></c>"
    cells += "<c t='d'><v>2024-03-05T00:00:00Z</v></c>"
    with zipfile.ZipFile(io.BytesIO(workbook(甲=[["text", "day"]]))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    content = zipped(
        {name: part.replace("</sheetData>", f"<row>{cells}</row></sheetData>") for name, part in parts.items()}
    )
    assert [(row["text"], row["day"]) for row in records("a", content, keep_columns=("all",))] == [
        ("一😀", "2024-03-05")
    ]


@every_kind
def test_a_hidden_sheet_is_named_and_dates_are_alike_on_the_others(kind):
    sheets = {title: [["text", "when"], [A, (day, 22)]] for title, day in (("甲", 45356), ("乙", 45356.5), ("丙", 1))}
    content = excel(kind, sheets, hidden=["丙"])
    assert kept("a", content, "when").to_pydict() == {"when": ["2024-03-05 00:00:00", "2024-03-05 12:00:00"]}
    assert list(read("a", content)[1].passed_over) == ["a, hidden sheet 丙"]


@every_kind
def test_a_header_may_have_two_levels(kind):
    rows = [["id", "评分", None, "text"], [None, "质量", "物流"], [7, 5, 4, A]]
    content = excel(kind, {"甲": rows}, merged=[(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 1, 3)])
    assert documents("a", content) == [("7", None, A)]
    assert kept("a", content, "all").to_pylist() == [{"质量": "5", "物流": "4"}]


@every_kind
def test_a_formula_without_a_value_is_a_bad_record_where_it_is_wanted(kind):
    content = excel(kind, {"甲": [["text", "n"], ["=B3"], [A, "=LEN(A3)"]]})
    assert texts("a", content, on_bad_record="skip") == [None, A]
    reasons = [row["reason"] for row in records("a", content, on_bad_record="skip", keep_columns=("n",))]
    assert [reason.partition(" is a formula with no saved value")[0] for reason in reasons] == [
        "its text",
        "its column 'n'",
    ]


def test_a_workbook_reads_as_its_csv_does():
    table = [
        ["评论汇总"],
        [],
        ["id", "date", "内容"],
        [1, datetime.datetime(2024, 3, 5), "一_x000D_\n二"],
        [],
        [2.0, None, 35],
    ]
    content = workbook(说明=[["见下一页"]], 评论=table, 空=[])
    assert documents("a.xlsx", content) == [("1", None, "一\n二"), ("2", None, "35")]
    assert kept("a.xlsx", content, "all").to_pydict() == {"date": ["2024-03-05", None]}
    assert list(read("a.xlsx", content)[1].passed_over) == [
        "a.xlsx, sheet 说明",
        "a.xlsx, sheet 评论, row 1 (above the header)",
    ]
    assert list(read("a.xlsx", content)[1].empty) == ["a.xlsx, sheet 空"]


def test_every_sheet_and_row_is_read_whatever_size_the_sheet_declares():
    with zipfile.ZipFile(io.BytesIO(workbook(甲=[["text"], [A], [B]], 乙=[["text"], [C]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    content = zipped(
        {name: part.replace(b"<sheetViews", b'<dimension ref="A1"/><sheetViews') for name, part in parts.items()}
    )
    assert documents("a.xlsx", content) == [
        ("a.xlsx/甲:2", None, A),
        ("a.xlsx/甲:3", None, B),
        ("a.xlsx/乙:2", None, C),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(甲=[["问", "答"], [A, B]]), "sheet 甲: .*its columns are: 问, 答"),
        (workbook(甲=[["id", "text"], [1, None], [2, "=A1&A2"]]), "row 3: its text is a formula with no saved value"),
        (workbook(甲=[["text"], [A]])[:-40], "truncated or damaged"),
        (zipped({"xl/workbook.xml": "<x/>"}), "damaged workbook"),
        (zipped({"xl/workbook.xml": "<!DOCTYPE x [<!ENTITY a 'b'>]><x/>"}), "declares XML entities"),
        (workbook(甲=[["text"], ["#N/A"]]), "row 2: its text is Excel's error #N/A"),
        (excel("xls", {"甲": [["text"], [A]]})[:2000], "truncated or damaged workbook"),
    ],
    ids=range(7),
)
def test_a_workbook_that_cannot_be_read_is_named_with_the_cause(content, message):
    with pytest.raises(InputError, match=rf"^a\.xlsx.*{message}"):
        texts("a.xlsx", content)
