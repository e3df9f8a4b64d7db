"""Work that is repeated in the background, by threads that can be ended for a moment, so that a fork copies none."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from weakref import WeakSet

_started = WeakSet["Periodic"]()


class Periodic:
    """Calls `action` after each of the pauses, in seconds, until it is stopped. A failure waits for the next call."""

    def __init__(self, action: Callable[[], object], pauses: Iterator[float]) -> None:
        self._action, self._pauses, self._is_stopped = action, pauses, False
        self._due = time.monotonic() + next(pauses)
        self._start_thread()
        _started.add(self)

    def stop(self, waits: bool = True) -> None:
        self._is_stopped = True
        self._end_thread(waits)

    def _start_thread(self) -> None:
        self._is_ending = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(self._is_ending,), daemon=True)
        self._thread.start()

    def _end_thread(self, waits: bool) -> None:
        self._is_ending.set()
        if waits:
            self._thread.join()

    def _run(self, is_ending: threading.Event) -> None:
        while not is_ending.wait(self._due - time.monotonic()):
            with suppress(Exception):
                self._action()
            self._due = time.monotonic() + next(self._pauses)


@contextmanager
def paused() -> Iterator[None]:
    """No such thread runs in the block. Each keeps its schedule."""
    running = list(_started)
    for each in running:
        each._end_thread(waits=True)
    try:
        yield
    finally:
        for each in running:
            if not each._is_stopped:
                each._start_thread()
