"""Ctrl-C, which must stop a job wherever it lands.

Python drops an exception that is raised in a finalizer, and py4j runs one for each Java object. A call to the JVM that
is cut short there makes the next one fail, too.
"""

import signal
import sys
import threading
from typing import Any

_RETRY_SECONDS = 0.02
_was_dropped, _is_reported = threading.Event(), threading.Event()


def keep_interrupts() -> None:
    sys.unraisablehook = _on_unraisable


def was_dropped() -> bool:
    """Whether a failure may only be what an interrupt left behind."""
    return _was_dropped.is_set()


def _on_unraisable(unraisable: Any) -> None:
    if unraisable.exc_type is KeyboardInterrupt:
        _was_dropped.set()
        threading.Thread(target=_interrupt_again, daemon=True).start()
    else:
        sys.__unraisablehook__(unraisable)


def _interrupt_again() -> None:
    """But not while the job is tidying up after a failure."""
    main = threading.main_thread().ident
    while main and not _is_reported.wait(_RETRY_SECONDS):
        if not _is_handling_an_error(main):
            signal.pthread_kill(main, signal.SIGINT)
            return


def _is_handling_an_error(thread: int) -> bool:
    handled: Any = sys._current_exceptions().get(thread)
    return bool(handled[1] if isinstance(handled, tuple) else handled)  # a tuple before Python 3.12


def stop_interrupting() -> None:
    _is_reported.set()
