"""Spark's daemon for Python workers, started by way of this package so that it imports pyspark unzipped."""

import gc
import os
from typing import Any

from pyspark import daemon

from cijie.environment.garbage import collect_seldom

_worker = daemon.worker


def _quiet_worker(*arguments: Any, **named: Any) -> Any:
    """Exit quietly if the JVM disconnects, as it does when a job fails or is interrupted. The driver reports why."""
    gc.freeze()  # Spark collects garbage after each task, and need not look through the modules again
    try:
        return _worker(*arguments, **named)
    except ConnectionError:
        os._exit(1)


if __name__ == "__main__":
    os.environ.setdefault("PYTHON_DAEMON_KILL_WORKER_ON_FLUSH_FAILURE", "1")  # or the daemon prints a traceback
    collect_seldom()
    daemon.worker = _quiet_worker
    daemon.manager()
