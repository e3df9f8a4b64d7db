"""Recording the warnings of a compilation, so that they can be cached with its tables and logged again."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    notices: list[str] = []

    class Recorder(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            notices.append(record.getMessage())
            if len(logger.handlers) == 1 and not logging.root.handlers and logging.lastResort:
                logging.lastResort.handle(record)  # logging skips its last resort once any handler exists

    logger, recorder = logging.getLogger("cijie"), Recorder(logging.WARNING)
    logger.addHandler(recorder)
    try:
        yield notices
    finally:
        logger.removeHandler(recorder)
