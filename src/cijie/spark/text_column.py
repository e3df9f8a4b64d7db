"""The text column of the user's DataFrame."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from cijie.errors import InputError


def text_of(df: DataFrame, name: str) -> Column:
    """The column, with an empty text for null."""
    if name not in df.columns or not isinstance(df.schema[name].dataType, StringType):
        raise InputError(f"the DataFrame has no string column {name!r}; its columns are {', '.join(df.columns)}")
    return F.coalesce(F.col(f"`{name.replace('`', '``')}`"), F.lit(""))
