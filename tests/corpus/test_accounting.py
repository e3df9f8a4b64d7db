"""Every row that holds anything is a document, a bad record, or in something that is named as passed over."""

import csv
import io
import json
import random

import pytest

from cijie import InputError
from tests.corpus.reading import excel, html_table, read, subrip, tarred, zipped

HEADERS = [["text"], ["review"], ["id", "text"], ["内容", "评分\n(1-5)"], ["问", "答"], None]


class Writer:
    """Files of random shapes. Each row has a mark of its own, and `places` has the names that could excuse it."""

    def __init__(self, seed):
        self.random, self.places = random.Random(seed), {}

    def mark(self, *places):
        mark = f"第{len(self.places)}号"
        self.places[mark] = places
        return mark

    def rows(self, path, title=None, may_calculate=False):
        header, rows = self.random.choice(HEADERS), []
        places = [f"{path}, {unit}{title}" for unit in ("sheet ", "hidden sheet ", "table ")]
        above = f"{path}, line 1 (above the header)", *(f"{each}, row 1 (above the header)" for each in places)
        if header and self.random.random() < 0.3:
            rows += [[self.mark(path, *places, *above)], []]
        rows += [header] * bool(header)
        for _ in range(self.random.randrange(1, 5)):
            cells = [None] * len(header or [0])
            mark = self.mark(path, *places) + self.random.choice(["", "，很好。", '"好"', ",好\n吗"])
            is_formula = may_calculate and self.random.random() < 0.2
            cells[self.random.randrange(len(cells))] = f'="{mark.partition("号")[0]}号"' if is_formula else mark
            rows += [cells + [None] * self.random.randrange(2) * bool(header and header[1:])] + [
                []
            ] * self.random.randrange(2)
        return rows

    def file(self, path):
        kind = self.random.choice(["csv", "xlsx", "xls", "html", "jsonl", "json", "srt"])
        if kind == "csv":
            csv.writer(content := io.StringIO()).writerows(self.rows(path := f"{path}.csv"))
            return path, content.getvalue()
        if kind == "html":
            return f"{path}.xls", html_table([cell or "" for cell in row] for row in self.rows(f"{path}.xls", 1))
        if kind in ("xlsx", "xls"):
            sheets = {title: self.rows(path, title, kind == "xlsx") for title in "甲乙丙"[: self.random.randint(1, 3)]}
            return path, excel(kind, sheets, hidden=self.random.choice(["", "乙"]))
        if kind == "srt":
            return path, subrip([self.mark(path) + self.random.choice(["", "\n\n好", "\n\n9"]) for _ in range(3)])
        shapes = [lambda mark: {"text": mark}, lambda mark: {"text": [mark]}, lambda mark: {"other": mark}, str]
        items = [shape(self.mark(path)) for shape in [shapes[0], *self.random.choices(shapes, k=3)]]
        lines = items if kind == "jsonl" else [self.random.choice([items, {"data": items}])]
        return path, "\n".join(json.dumps(each, ensure_ascii=False) for each in lines)

    def archive(self):
        members = dict(
            self.file(f"a/{self.random.choice(['', '', '', '_'])}{at}") for at in range(self.random.randint(1, 2))
        )
        return self.random.choice([zipped, tarred])({path[2:]: content for path, content in members.items()})


@pytest.mark.parametrize("first", range(0, 400, 200))
def test_every_record_is_accounted_for(first):
    were_read = 0
    for seed in range(first, first + 200):
        writer = Writer(seed)
        try:
            batches, findings = read("a", writer.archive(), on_bad_record="skip", keep_columns=("all",))
        except InputError as error:
            assert str(error).startswith("a/"), seed
            continue
        were_read += 1
        rows = [
            str([each.decode() if isinstance(each, bytes) else each for each in row.values()])
            for batch in batches
            for row in batch.to_pylist()
        ]
        for mark, places in writer.places.items():
            assert any(mark in row for row in rows) or findings.passed_over.keys() & places, (seed, mark)
    assert were_read > 100
