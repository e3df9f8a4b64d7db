"""Many arrays as one argument. Passing each of them to a kernel would take longer than cutting a sentence."""

from functools import partial
from typing import Any

from numba.core.types.containers import StructRef
from numba.experimental import structref

from cijie.kernels.jit import entry_point, kernel


@structref.register
class _BoxType(StructRef):  # type: ignore[misc]
    pass


class Box(structref.StructRefProxy):  # type: ignore[misc]
    """A struct that holds a tuple of arrays, which a kernel reads as `box.content`."""


structref.define_proxy(Box, _BoxType, ["content"])


@kernel
def boxed(content: Any) -> Any:
    return Box(content)


class Boxed:
    """Like `specialised`, for a kernel whose first argument is a `Box`.

    The first `call` replaces that method with the machine code, so later calls have no Python frame.
    """

    def __init__(self, compiled: Any, *content: Any) -> None:
        self._compiled, self._content = compiled, content

    def call(self, *rest: Any) -> Any:
        box = boxed(self._content)
        vars(self)["call"] = partial(entry_point(self._compiled, box, *rest), box)
        return self.call(*rest)
