"""Named tuples that kernels pass by their address.

Numba spreads a tuple over the arguments of every call. With dozens of arrays and many steps, the calls then cost more
than the work. An addressed one is one word, at the price of a load for each field that is read.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox


class AddressType(types.Type):  # type: ignore[misc]
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"address({bundle})")

    @property
    def key(self) -> Any:
        return self.bundle

    @property
    def mangling_args(self) -> tuple[str, tuple[int]]:
        """A symbol that spelt out all the fields would run to thousands of characters."""
        return self.bundle.instance_class.__name__, (self._code,)


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: AddressType) -> None:
        super().__init__(manager, kind, manager.lookup(kind.bundle).get_value_type().as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = AddressType

    def generic_resolve(self, kind: AddressType, name: str) -> Any:
        return kind.bundle[kind.bundle.fields.index(name)] if name in kind.bundle.fields else None


def _field(context: Any, builder: Any, kind: AddressType, address: Any, name: str) -> Any:
    value = builder.load(cgutils.gep_inbounds(builder, address, 0, kind.bundle.fields.index(name)))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _unboxed(kind: AddressType, value: Any, python: Any) -> Any:
    """It stands on the stack of the call from Python."""
    native = python.unbox(kind.bundle, value)
    return NativeValue(cgutils.alloca_once_value(python.builder, native.value), native.is_error, native.cleanup)


register_model(AddressType)(_Model)
infer_getattr(_Fields)
lower_getattr_generic(AddressType)(_field)
unbox(AddressType)(_unboxed)
