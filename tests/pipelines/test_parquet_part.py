import random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cijie.pipelines.engine import Layout
from cijie.pipelines.parquet_part import ParquetPart

SCHEMA = pa.schema({"at": pa.timestamp("s", "+08:00"), "tokens": pa.list_(pa.string()), "url": pa.large_string()})


def written(path, batches, row_group_bytes):
    part = ParquetPart(path, Layout(SCHEMA, row_group_bytes=row_group_bytes))
    for batch in batches:
        part.add(batch)
    part.close()
    return pq.ParquetFile(path)


@pytest.mark.parametrize("row_group_bytes", [40, 3000, 1 << 20])
def test_a_part_reads_as_one_that_arrow_wrote_alone(tmp_path, row_group_bytes):
    draw, words = random.Random(0), ["的", "我们", "图书馆", "自然语言", "中华人民共和国", "a", "https://example.com/a"]
    tokens = [draw.choices(words, k=draw.choice([0, 0, 1, 9])) for _ in range(300)] + [[]] * 10
    rows = pa.record_batch([range(310), tokens, ["a"] * 310], schema=SCHEMA)
    own = written(tmp_path / "own", [rows[:7], rows[7:200], rows[200:300], rows[300:]], row_group_bytes)
    pq.write_table(pa.table(rows), tmp_path / "plain")
    plain = pq.ParquetFile(tmp_path / "plain")
    assert own.schema.equals(plain.schema) and own.read().equals(plain.read())
    assert (own.num_row_groups > 1) == (row_group_bytes < rows.nbytes)
