from cijie.cli.main import process

process()
