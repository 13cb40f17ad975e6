"""Lighter arrays for kernels that pass large named tuples around.

To Numba an array is seven words, and each look-up allows for a negative index. A flat one is an address and a length.
That makes such kernels quicker both to compile and to run. In Python they stay ordinary arrays.
"""

import operator
from typing import Any, TypeVar

from numba import typeof, types
from numba.extending import NativeValue, lower_builtin, models, register_model, type_callable, typeof_impl, unbox

from taktik_engines.addresses import AddressType

Bundle = TypeVar("Bundle", bound=type)


def flat(bundle: Bundle) -> Bundle:
    """Decorate a named tuple. In kernels its arrays of one dimension then allow only `len` and indices from 0 on."""
    return _registered(bundle, is_addressed=False)


def addressed(bundle: Bundle) -> Bundle:
    """Like `flat`, but kernels pass it, and any that holds it, by its address. They can only read its fields."""
    return _registered(bundle, is_addressed=True)


def _registered(bundle: Bundle, is_addressed: bool) -> Bundle:
    def type_of(values: Any, _: object) -> Any:
        fields = [_flattened(typeof(value)) for value in values]
        kind = types.NamedTuple(fields, bundle)
        return AddressType(kind) if is_addressed or any(isinstance(field, AddressType) for field in fields) else kind

    typeof_impl.register(bundle)(type_of)
    return bundle


class FlatType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"flat({dtype})")

    @property
    def key(self) -> Any:
        return self.dtype


class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: FlatType) -> None:
        super().__init__(manager, kind, [("data", types.CPointer(kind.dtype)), ("length", types.intp)])


def _flattened(kind: Any) -> Any:
    return FlatType(kind.dtype) if isinstance(kind, types.Array) and (kind.ndim, kind.layout) == (1, "C") else kind


def _unboxed(kind: FlatType, value: Any, python: Any) -> Any:
    as_array = types.Array(kind.dtype, 1, "C")
    native = python.unbox(as_array, value)
    array = python.context.make_array(as_array)(python.context, python.builder, native.value)
    fields = python.context.make_helper(python.builder, kind)
    fields.data, fields.length = array.data, array.nitems
    return NativeValue(fields._getvalue(), native.is_error, native.cleanup)


def _is_indexed(array: Any, index: Any) -> bool:
    return isinstance(array, FlatType) and isinstance(index, types.Integer)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.extract_value(values[0], 0), [index], inbounds=True)


def _get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.unpack_value(builder, signature.args[0].dtype, _address(context, builder, signature, values))


def _set(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    item = context.cast(builder, values[2], signature.args[2], signature.args[0].dtype)
    context.pack_value(builder, signature.args[0].dtype, item, _address(context, builder, signature, values))
    return context.get_dummy_value()


register_model(FlatType)(_Model)
unbox(FlatType)(_unboxed)
type_callable(operator.getitem)(lambda _: lambda array, index: array.dtype if _is_indexed(array, index) else None)
type_callable(operator.setitem)(lambda _: lambda array, index, item: types.none if _is_indexed(array, index) else None)
type_callable(len)(lambda _: lambda array: types.intp if isinstance(array, FlatType) else None)
lower_builtin(operator.getitem, FlatType, types.Integer)(_get)
lower_builtin(operator.setitem, FlatType, types.Integer, types.Any)(_set)
lower_builtin(len, FlatType)(lambda context, builder, signature, values: builder.extract_value(values[0], 1))
