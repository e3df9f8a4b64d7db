"""Python objects, for kernels that hold the GIL. Each is made by one call of the stable C API.

An object is represented by its address. A kernel owns the references that it makes, borrows those of its arguments, and
returns 0 if a call of the API has failed.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import StarArgTuple
from numba.core.types.misc import unliteral
from numba.extending import NativeValue, box, intrinsic, models, register_model, unbox

_ADDRESS = ir.IntType(64)


class _Object(types.Type):
    """The numba type of any Python object that a kernel takes or returns."""


OBJECT = _Object("cijie.object")
register_model(_Object)(lambda manager, kind: models.PrimitiveModel(manager, kind, _ADDRESS))
unbox(_Object)(lambda _kind, value, context: NativeValue(context.builder.ptrtoint(value, _ADDRESS)))
box(_Object)(lambda _kind, value, context: context.builder.inttoptr(value, context.pyapi.pyobj))


def _conversion(result: Any) -> Callable[[Any], Any]:
    return intrinsic(lambda _context, value: (result(unliteral(value)), lambda *emitted: emitted[-1][0]))


address_of, object_at = _conversion(types.int64), _conversion(OBJECT)


def _api(name: str, result: str, parameters: str) -> Callable[..., Any]:
    """An intrinsic that calls the C function `name`.

    Each type is a letter: `o` for an object, `n` for a size, `i` for an int, and `v` for void.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds = {"o": context.get_python_api(builder).pyobj, "n": _ADDRESS, "i": ir.IntType(32), "v": ir.VoidType()}
        kind = ir.FunctionType(kinds[result], [kinds[each] for each in parameters])
        given = zip(cgutils.unpack_tuple(builder, arguments[0]), signature.args[0], parameters, strict=True)
        numbers = [(context.cast(builder, value, own, types.int64), each) for value, own, each in given]
        values = [builder.inttoptr(value, kinds["o"]) if each == "o" else value for value, each in numbers]
        returned = builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)
        return builder.ptrtoint(returned, _ADDRESS) if result == "o" else _ADDRESS(0)

    def define(_context: Any, *arguments: Any) -> Any:
        return types.int64(StarArgTuple.from_types(arguments)), emit

    return intrinsic(define)


new_list, new_tuple = _api("PyList_New", "o", "n"), _api("PyTuple_New", "o", "n")
new_instance = _api("PyType_GenericAlloc", "o", "on")  # arguments: a subclass of tuple, and the number of items
new_integer = _api("PyLong_FromSsize_t", "o", "n")
substring = _api("PyUnicode_Substring", "o", "onn")
new_reference_to_item = _api("PySequence_GetItem", "o", "on")
give_to_list = _api("PyList_SetItem", "i", "ono")
give_to_tuple = _api("PyTuple_SetItem", "i", "ono")
new_bytes = _api("PyBytes_FromStringAndSize", "o", "on")
release = _api("Py_DecRef", "v", "o")
