"""`cijie words` for spark-submit. Run it with --help for the options."""

from cijie.cli.main import job

if __name__ == "__main__":
    job("words")
