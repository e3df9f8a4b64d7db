"""Running one stage's tasks. Workers end with the stage, and so give their memory back."""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from cijie.environment.periodic import paused
from cijie.errors import JobError

# A forked worker starts with the driver's modules and tables. Forking is unsafe on macOS, and missing on Windows.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_MOST_PROCESSES = 60 if sys.platform == "win32" else sys.maxsize  # Windows waits on at most 63 things at once

# runner(task, tasks, workers) yields each task's number and result.
# The first failure is raised, and no other task starts after it.
Runner = Callable[[Callable[[int], Any], int, int], Iterator[tuple[int, Any]]]


def in_threads(task: Callable[[int], Any], tasks: int, threads: int) -> Iterator[tuple[int, Any]]:
    """The runner for library calls, which must not fork the caller's program, or run it again as spawning does."""
    with ThreadPoolExecutor(threads) as pool:
        yield from enumerate(pool.map(task, range(tasks)))


def in_processes(task: Callable[[int], Any], tasks: int, processes: int) -> Iterator[tuple[int, Any]]:
    context: Any = multiprocessing.get_context(START_METHOD)
    waiting = iter(range(tasks))
    workers = {}
    sent = task if START_METHOD == "fork" else _pickled(task)
    try:
        # The threads that are left are the idle pools of Arrow and OpenBLAS, which have fork handlers of their own.
        with paused(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "This process .* is multi-threaded", DeprecationWarning)
            for _ in range(min(tasks, processes, _MOST_PROCESSES)):
                ours, theirs = context.Pipe()
                workers[ours] = context.Process(target=_serve, args=(sent, theirs), daemon=True)
                workers[ours].start()
                theirs.close()
        busy = dict(zip(workers, waiting, strict=False))
        for pipe, number in busy.items():
            _send(pipe, number)
        while busy:
            for pipe in wait(busy):
                yield busy.pop(pipe), _received(pipe, workers[pipe])
                if (number := next(waiting, -1)) >= 0:
                    busy[pipe] = number
                    _send(pipe, number)
    finally:
        for pipe, worker in workers.items():
            if worker.pid:
                worker.kill()
                worker.join()
            pipe.close()


def _pickled(task: Callable[[int], Any]) -> bytes:
    import cloudpickle

    return cloudpickle.dumps(task)


def _send(pipe: Any, number: int) -> None:
    with suppress(OSError):  # waiting for its answer will tell that the worker has died
        pipe.send(number)


def _received(pipe: Any, worker: Any) -> Any:
    try:
        result, error = pipe.recv()
    except (EOFError, OSError):
        worker.join()
        how = f"was killed by {signal.Signals(-worker.exitcode).name}" if worker.exitcode < 0 else "stopped"
        raise JobError(f"a worker process {how}, most likely for lack of memory: run with fewer --workers") from None
    if isinstance(error, MemoryError):
        raise JobError("a worker process ran out of memory: run with fewer --workers") from error
    if error:
        raise error
    return result


def _serve(task: Callable[[int], Any] | bytes, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the driver stops the workers
    gc.freeze()  # otherwise each collection would copy the pages shared with the driver
    threading.Thread(target=_end_with_the_driver, daemon=True).start()
    run = pickle.loads(task) if isinstance(task, bytes) else task
    with suppress(EOFError, BrokenPipeError):
        while True:
            number = pipe.recv()
            answer: tuple[Any, Exception | None]
            try:
                answer = run(number), None
            except Exception as error:
                error.add_note(traceback.format_exc())
                answer = None, error
            pipe.send(answer)


def _end_with_the_driver() -> None:
    driver: Any = multiprocessing.parent_process()
    driver.join()
    os._exit(1)
