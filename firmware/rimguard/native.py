"""The names that viper code needs, with stand-ins so that CPython runs the same source.

MicroPython's compiler knows `const`, `micropython.viper`, `ptr32` and the other casts by their
spelling and never calls what is defined here.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    _Function = TypeVar("_Function", bound=Callable[..., Any])
    _Number = TypeVar("_Number", int, float)

    class micropython:  # noqa: N801
        @staticmethod
        def viper(function: _Function) -> _Function: ...

        @staticmethod
        def native(function: _Function) -> _Function: ...

        stack_use: Callable[[], int]

    # Each is both a type and a cast, which nothing but Any can be.
    ptr8 = Any
    ptr16 = Any
    ptr32 = Any
    uint = int

    def const(value: _Number) -> _Number: ...

else:

    def _unchanged(value: object) -> object:
        return value

    const = ptr8 = ptr16 = ptr32 = uint = _unchanged

    # Not by trying the import: some PyPI packages install a `micropython` that refuses viper.
    if sys.implementation.name == "micropython":
        import micropython
    else:

        class micropython:  # noqa: N801
            native = viper = staticmethod(_unchanged)
