"""`make test-checked`: a pytest plugin that compiles the kernels to stop at a signed overflow or a bad index.

Both are undefined in numba, so a kernel that has one can pass every test on one processor and be wrong on another.
"""

import os
from pathlib import Path

from llvmlite.ir import Function, FunctionType, IntType, IRBuilder, VoidType

os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["CIJIE_CACHE"] = str(Path(__file__).parent.parent / ".pytest_cache" / "cijie-checked")


def trap_if(module):
    """A function of its own, since numba's loops do not expect an addition to branch."""
    if "trap_if" not in module.globals:
        function = Function(module, FunctionType(VoidType(), [IntType(1)]), "trap_if")
        function.linkage = "internal"
        builder = IRBuilder(function.append_basic_block())
        with builder.if_then(function.args[0], likely=False):
            builder.call(module.declare_intrinsic("llvm.trap", fnty=FunctionType(VoidType(), [])), [])
        builder.ret_void()
    return module.globals["trap_if"]


def trapping(name):
    plain = getattr(IRBuilder, name)

    def operation(builder, first, second, *arguments, flags=(), **options):
        if "nsw" in flags:  # numba's promise to the optimiser that there is no signed overflow
            checked = getattr(builder, f"s{name}_with_overflow")(first, second)
            builder.call(trap_if(builder.module), [builder.extract_value(checked, 1)])
        return plain(builder, first, second, *arguments, flags=flags, **options)

    return operation


for each in ("add", "sub", "mul"):
    setattr(IRBuilder, each, trapping(each))
