"""Calling one kernel from another without compiling it twice.

numba optimises a function, and makes its machine code, and then does both again inside each caller, and each caller's
caller. For a deep kernel that is most of the time that compiling takes. Here only the outermost does either.
"""

from collections.abc import Callable
from typing import Any

from numba.core import compiler, types
from numba.core.registry import cpu_target
from numba.core.types.misc import unliteral
from numba.core.typing.templates import AbstractTemplate


def linked_type(function: Callable[..., Any], allocates: bool, is_inlined: bool) -> Any:
    """The numba type that a function has when a kernel calls it."""
    signatures: dict[tuple[Any, ...], Any] = {}

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = object()

        def generic(self, arguments: tuple[Any, ...], _keywords: Any) -> Any:
            arguments = tuple(map(unliteral, arguments))
            if arguments not in signatures:
                result = _lower(function, arguments, allocates, is_inlined)
                cpu_target.target_context.insert_user_function(self.key, result.fndesc, [result.library])
                signatures[arguments] = result.signature
            return signatures[arguments]

    return types.Function(Template)


def _lower(function: Callable[..., Any], arguments: tuple[Any, ...], allocates: bool, is_inlined: bool) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.forceinline, flags.error_model = allocates, is_inlined, "numpy"
    library = cpu_target.target_context.codegen().create_library(function.__qualname__)
    # Should numba rename these two steps, they run as usual, and compiling is only slower.
    library._optimize_final_module = lambda: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    contexts = cpu_target.typing_context, cpu_target.target_context
    return compiler.compile_extra(*contexts, function, arguments, None, flags, {}, library=library)
