"""Compiling hot loops with numba."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from cijie.kernels.cache import kernel_folder, writable_place
from cijie.kernels.stored import keep_on_disk

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class Kernel:
    """A numba function.

    Called from Python, it is compiled at its first call and cached on disk. Called from another kernel, it is linked
    into that kernel.
    """

    def __init__(
        self, function: Callable[..., Any], allocates: bool, is_inlined: bool, is_locked: bool = False
    ) -> None:
        update_wrapper(self, function)
        self.py_func, self._allocates, self._is_inlined = function, allocates, is_inlined
        self._is_locked = is_locked

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @cached_property
    def dispatcher(self) -> Any:
        _announce_compiling()
        options = _OPTIONS | {"nogil": not self._is_locked} | ({"_nrt": self._allocates} if _has_nrt_option() else {})
        dispatcher = numba.njit(**options)(self.py_func)
        if not self.py_func.__module__.startswith("cijie."):
            return dispatcher  # the cache's key covers only this package, so it would miss an edit elsewhere
        if keep_on_disk(dispatcher):
            return dispatcher
        # numba's own cache notices a change to a kernel's file, but not to the kernels and constants that it uses.
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(writable_place(kernel_folder()))
        try:
            return numba.njit(**options, cache=True)(self.py_func)
        finally:
            numba.config.CACHE_DIR = previous

    @cached_property
    def _numba_type_(self) -> Any:
        if linked_type := _linker():
            return linked_type(self.py_func, self._allocates, self._is_inlined)
        self._plain = numba.njit(**_OPTIONS)(self.py_func)  # its type holds it only weakly
        return numba.typeof(self._plain)


@cache
def _has_nrt_option() -> bool:
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        return hasattr(CPUTargetOptions, "_nrt")
    return False


@cache
def _linker() -> Callable[..., Any] | None:
    """`linked_type`, or None if it fails on a small test function. It depends on numba's private parts."""
    with suppress(Exception):
        from cijie.kernels.linking import linked_type

        part = Kernel(lambda number: number + 1, allocates=False, is_inlined=True)
        part._numba_type_ = linked_type(part.py_func, False, True)
        if numba.njit(lambda number: 2 * part(number))(20) == 42:
            return linked_type
    log.warning("numba %s differs from the versions that cijie knows, so its kernels are slower.", numba.__version__)
    return None


def kernel(function: Function) -> Function:
    return cast(Function, Kernel(function, allocates=True, is_inlined=False))


def object_kernel(function: Function) -> Function:
    """A kernel that holds the GIL, and so may create Python objects."""
    return cast(Function, Kernel(function, allocates=True, is_inlined=False, is_locked=True))


def inline_kernel(function: Function) -> Function:
    """A kernel that neither allocates nor returns an array, and so runs without reference counting.

    Counting references to array arguments costs more than the work of a small function called for each character.
    """
    return cast(Function, Kernel(function, allocates=False, is_inlined=True))


def outlined_kernel(function: Function) -> Function:
    """An `inline_kernel` that is too large, and called from too many places, to be copied into each."""
    return cast(Function, Kernel(function, allocates=False, is_inlined=False))


def in_numpy(compiled: Any) -> Callable[..., Any]:
    """The uncompiled function of a kernel. If it is plain arithmetic, NumPy can run it on whole arrays."""
    return compiled.py_func


def entry_point(compiled: Any, *examples: Any) -> Callable[..., Any]:
    """A kernel's machine code for the types of `examples`. Calls to it do not check their arguments' types."""
    kinds = (each if isinstance(each, numba.types.Type) else numba.typeof(each) for each in examples)
    return compiled.dispatcher.compile(tuple(kinds))


def specialised(compiled: Any, *first: Any) -> Callable[..., Any]:
    """A kernel with its first arguments given. The others must always have the types that they have in the first call.

    Working out the types of many arrays at each call would take longer than cutting a sentence.
    """
    code = None

    def call(*rest: Any) -> Any:
        nonlocal code
        code = code or entry_point(compiled, *first, *rest)
        return code(*first, *rest)

    return call


@cache
def _announce_compiling() -> None:
    """Say, once, why the first run after installing is slow."""

    class Announcer(event.Listener):  # type: ignore[misc]
        has_logged = False

        def on_start(self, started: Any) -> None:
            if not self.has_logged and str(started.data["dispatcher"].py_func.__module__).startswith("cijie."):
                self.has_logged = True
                log.info("Compiling for this processor. It takes some seconds, and later runs need not.")

        def on_end(self, _ended: Any) -> None:
            pass

    event.register("numba:compile", Announcer())
