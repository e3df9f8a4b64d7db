"""Every example of docs/warehouse.md runs."""

import re
import shlex
from pathlib import Path

import duckdb
import pandas
import polars

from cijie import Segmenter
from tests.support import documents

PAGE = (Path(__file__).parents[2] / "docs" / "warehouse.md").read_text("utf-8")
PATHS = re.compile(r"""(?<=["' ])(stats|new-stats|model|segmented|rising\.csv)(?=["'/ \n])""")


def test_the_examples_run(spark, cijie, tmp_path):
    def placed(code):
        return PATHS.sub(rf"{tmp_path}/\1", code)

    texts = documents(30)
    rows = [(at, text, f"2026-12-0{1 + at % 3}") for at, text in enumerate(texts)]
    spark.catalog.dropTempView("posts")
    spark.createDataFrame(rows, "id int, body string, dt string").write.saveAsTable("posts", partitionBy="dt")
    (commands,) = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
    for command in placed(commands).replace("\\\n", "").splitlines():
        _, script, *options = shlex.split(command)
        cijie(Path(script).stem.replace("_", "-"), *options)
    expected = list(map(Segmenter.load(tmp_path / "stats").cut, texts))
    assert sorted(row.tokens for row in spark.table("post_tokens").collect()) == sorted(expected[::3])
    assert "keyness" in pandas.read_csv(tmp_path / "rising.csv")

    names = {"spark": spark, "pandas": pandas, "polars": polars, "duckdb": duckdb}
    for code in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(placed(code), names)
    assert dict(names["words"].collect())["的"] == sum(tokens.count("的") for tokens in expected)
    for name, column in (("tokens", "tokens"), ("tagged", "tokens"), ("features", "words")):
        assert [row[column] for row in names[name].orderBy("id").collect()] == expected
    assert names["stream"].isStreaming

    cijie("segment", "--input-table", "posts", "--text-column", "body", "--learn", "--output", tmp_path / "segmented")
    first, *others = [eval(placed(code), names) for code in re.findall(r"\| `(.*segmented.*)` \|", PAGE)]
    assert [first.count(), *map(len, others)] == [30] * 4
