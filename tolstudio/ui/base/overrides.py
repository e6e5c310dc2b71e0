"""A guard for the methods that Qt calls."""

from collections.abc import Callable
from functools import wraps
from inspect import isfunction
from typing import Any, TypeVar

C = TypeVar("C", bound=type)


def overrides_of(cls: type) -> list[str]:
    qt = next((base for base in cls.__mro__ if base.__module__.startswith("PySide6")), object)
    return [
        name for name, item in vars(cls).items() if isfunction(item) and name[0] != "_" and hasattr(qt, name)
    ]


def guarded(cls: C) -> C:
    """For every class that overrides a Qt method.

    An exception that Python has not yet turned into an object, such as a KeyError from a dictionary, crashes
    PySide6 6.12 on Python 3.11 as it leaves an override. Catching it once is enough to make it one.
    """

    def guard(method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def call(*arguments: Any, **options: Any) -> Any:
            try:
                return method(*arguments, **options)
            except Exception as error:
                raise error

        return call

    for name in overrides_of(cls):
        setattr(cls, name, guard(vars(cls)[name]))
    return cls
