"""The text column of the user's DataFrame."""

from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from cijie.errors import InputError
from cijie.spark.sources import quoted


def text_of(df: DataFrame, column: str | Column) -> Column:
    """A string column, by its name, by a dotted path or as itself. Null becomes an empty text."""
    if isinstance(df, str):
        raise TypeError(f"expected a DataFrame, not the name {df!r}: for a table, pass spark.table({df!r})")
    text = column if not isinstance(column, str) else F.col(quoted(column) if column in df.columns else column)
    try:
        kinds = [field.dataType for field in df.select(text).schema]
    except AnalysisException:
        kinds = []
    if len(kinds) != 1 or not isinstance(kinds[0], StringType):
        raise InputError(f"the DataFrame has no string column {column!r}; its columns are {', '.join(df.columns)}")
    return F.coalesce(text, F.lit(""))
