"""Compiled kernels on disk, in place of numba's own cache, whose key holds the path and the time of the source file.

A file is a SHA-256 checksum, and then one pickled kernel for one set of argument types.
"""

import hashlib
import pickle
import sys
from contextlib import suppress
from typing import Any

import llvmlite
import numba

from cijie.errors import InputError
from cijie.kernels.cache import kernel_folder, places_of, writable_place
from cijie.storage.local import atomic_write

_DIGEST_BYTES = 32


def keep_on_disk(dispatcher: Any) -> bool:
    """Give a dispatcher this cache. Returns False if numba lacks the private parts that it needs."""
    try:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys
        from numba.core.serialize import dumps

        hooks = dispatcher._cache.load_overload, dispatcher._cache.save_overload, CompileResult._reduce
        processor = dispatcher.targetctx.codegen().magic_tuple()
        dispatcher._cache = _Stored(dispatcher.py_func, processor, dumps, rtsys.initialize, CompileResult._rebuild)
    except (ImportError, AttributeError):
        return False
    return all(map(callable, hooks))


class _Stored:
    """The cache interface that a numba dispatcher calls. If loading or saving fails, the kernel is compiled again."""

    def __init__(self, function: Any, processor: Any, dumps: Any, start_runtime: Any, rebuild: Any) -> None:
        self.cache_path = kernel_folder()
        self._dumps = dumps
        self._start_runtime = start_runtime
        self._rebuild = rebuild
        self._function, self._processor = function, processor

    def _name(self, types: Any) -> str:
        compiler = numba.__version__, llvmlite.__version__, sys.implementation.cache_tag, numba.config.BOUNDSCHECK
        key = hashlib.sha256(repr([*map(str, types), compiler, self._processor]).encode()).hexdigest()[:24]
        return f"{self.cache_path}/{self._function.__module__}.{self._function.__name__}-{key}.kernel"

    def load_overload(self, types: Any, context: Any) -> Any:
        with suppress(OSError):
            for path in places_of(self._name(types)):
                with suppress(Exception):
                    content = path.read_bytes()
                    if hashlib.sha256(content[_DIGEST_BYTES:]).digest() == content[:_DIGEST_BYTES]:
                        # Start only the runtime. numba's own cache also imports all that compiling needs, which takes
                        # a third of a short process's time.
                        self._start_runtime(context)
                        return self._rebuild(context, *pickle.loads(content[_DIGEST_BYTES:]))
        return None

    def save_overload(self, types: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # the code holds addresses that are valid only in this process
            return
        with suppress(OSError, InputError), atomic_write(writable_place(self._name(types))) as file:
            content = self._dumps(compiled._reduce())
            file.write(hashlib.sha256(content).digest() + content)
