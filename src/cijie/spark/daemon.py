"""Spark's daemon for Python workers, started by way of this package so that it imports pyspark unzipped."""

import gc
import os
from typing import Any

from pyspark import daemon

from cijie.environment.garbage import collect_seldom

_worker = daemon.worker


def _quiet_worker(*arguments: Any, **named: Any) -> Any:
    """When a job fails or is interrupted, the JVM hangs up on its other workers. The driver says why."""
    gc.freeze()  # Spark collects garbage after each task, and need not look through the modules again
    try:
        return _worker(*arguments, **named)
    except ConnectionError:
        os._exit(1)


if __name__ == "__main__":
    os.environ.setdefault("PYTHON_DAEMON_KILL_WORKER_ON_FLUSH_FAILURE", "1")  # or it prints the traceback itself
    collect_seldom()
    daemon.worker = _quiet_worker
    daemon.manager()
