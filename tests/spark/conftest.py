import pytest

from cijie.cli.main import main


@pytest.fixture
def cijie(spark, capsys):
    """Run a command on the tests' Spark session. Gives what it printed; `status` is the exit status to expect."""

    def run(*arguments, status=0):
        actual = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert actual == status, printed.err
        if status:
            assert [
                line for line in printed.err.splitlines() if line.startswith("error: ")
            ] == printed.err.splitlines()[-1:]
        return printed.err if status else printed.out + printed.err

    return run


@pytest.fixture
def tiny_splits(spark, monkeypatch):
    """Treat every file as a large one, and split it finely."""
    monkeypatch.setattr("cijie.spark.reading.scans.WHOLE_FILE_BYTES", 0)
    spark.conf.set("spark.sql.files.maxPartitionBytes", 1500)
    yield
    spark.conf.unset("spark.sql.files.maxPartitionBytes")
