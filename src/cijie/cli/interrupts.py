"""Ctrl-C, which must stop a job wherever it lands.

Python drops an exception that is raised in a finalizer, and py4j runs one for each Java object. Elsewhere py4j answers
an interrupt by calling the JVM, which Ctrl-C has stopped too, and raises that failure in its place.
"""

import signal
import sys
import threading
from typing import Any, NoReturn

_RETRY_SECONDS = 0.02  # between tries to send a dropped interrupt again
_arrivals: list[bool] = []  # not an Event, since a signal's handler must not take a lock
_is_reported = threading.Event()


def keep_interrupts() -> None:
    sys.unraisablehook = _on_unraisable
    if is_handled():
        signal.signal(signal.SIGINT, interrupt)


def is_handled() -> bool:
    """Whether cijie may handle Ctrl-C: not in a background job, which ignores it, nor over a program's own handler."""
    return signal.getsignal(signal.SIGINT) in (signal.default_int_handler, interrupt)


def interrupt(*_: Any) -> NoReturn:
    _arrivals.append(True)
    raise KeyboardInterrupt


def has_arrived() -> bool:
    """Whether Ctrl-C was pressed. If so, any later failure is only a side effect of it."""
    return bool(_arrivals)


def _on_unraisable(unraisable: Any) -> None:
    if unraisable.exc_type is KeyboardInterrupt:
        threading.Thread(target=_interrupt_again, daemon=True).start()
    else:
        sys.__unraisablehook__(unraisable)


def _interrupt_again() -> None:
    """Send the main thread a dropped interrupt again, once it is not cleaning up after an exception."""
    main = threading.main_thread().ident
    while main and not _is_reported.wait(_RETRY_SECONDS):
        if not _is_handling_an_error(main):
            if hasattr(signal, "pthread_kill"):
                signal.pthread_kill(main, signal.SIGINT)
            else:
                signal.raise_signal(signal.SIGINT)
            return


def _is_handling_an_error(thread: int) -> bool:
    handled: Any = sys._current_exceptions().get(thread)
    return bool(handled[1] if isinstance(handled, tuple) else handled)  # a tuple before Python 3.12


def stop_interrupting() -> None:
    _is_reported.set()
