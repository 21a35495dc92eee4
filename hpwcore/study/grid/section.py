"""Reads one table of a study file, with errors that say where."""

import contextlib
import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from hpwcore.errors import HpwError, InputError
from hpwcore.plugin.discovery import suggest

_Value = TypeVar("_Value")


@contextlib.contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place in front of any error of ours."""
    try:
        yield
    except HpwError as error:
        error.args = (f"{place}: {error}",)
        raise


def one_of(value: Any, choices: Collection[str], noun: str) -> str:
    """`value`, or an error with the closest of the choices."""
    if isinstance(value, str) and value in choices:
        return value
    hint = suggest(str(value).lower(), choices)
    raise InputError(f"Unknown {noun} {value!r}.{hint} Choose from: {', '.join(choices)}.")


def text(value: Any) -> str:
    """A value that must be a string."""
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"Give text in quotes, not {value!r}.")
    return value


def flag(value: Any) -> bool:
    """A value that must be a boolean."""
    if not isinstance(value, bool):
        raise InputError(f"Give true or false, not {value!r}.")
    return value


class Section:
    """A table whose keys are all among `allowed`."""

    def __init__(self, table: Any, allowed: Collection[str]) -> None:
        if not isinstance(table, Mapping):
            raise InputError(f"Give a table of keys and values, not {table!r}.")
        for key in table:
            one_of(key, allowed, "key")
        self._table = {key: value for key, value in table.items() if value is not None}

    def __contains__(self, key: str) -> bool:
        return key in self._table

    def get(self, key: str, check: Callable[[Any], _Value], default: _Value) -> _Value:
        """One checked value."""
        with located(key):
            return check(self._table[key]) if key in self else default

    def each(self, key: str, check: Callable[[Any], _Value], default: Iterable[_Value] = ()) -> list[_Value]:
        """The checked values of a key that takes one or a list. One that is given twice counts once."""
        if key not in self:
            return list(default)
        with located(key):
            checked = [check(value) for value in listed(self._table[key])]
        return [value for index, value in enumerate(checked) if value not in checked[:index]]

    def entries(self, key: str, parse: Callable[[Any], _Value]) -> list[_Value]:
        """An array of tables, each parsed."""
        parsed = []
        for number, table in enumerate(listed(self._table.get(key, [])), 1):
            with located(f"[[{key}]] number {number}"):
                parsed.append(parse(table))
        return parsed

    def variants(self, keys: Iterable[str], check: Callable[[Any], Any]) -> list[tuple[str, dict[str, Any]]]:
        """Every combination of these keys' values, each with a label of the values that tell it apart."""
        axes = {key: self.each(key, check) for key in keys if key in self}
        for key, values in axes.items():
            if not values:
                raise InputError(f"{key}: The list is empty. Give a value, or leave the key out.")
        combinations = (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))
        return [(" ".join(f"{key}={one[key]}" for key in axes if len(axes[key]) > 1), one) for one in combinations]


def listed(value: Any) -> list[Any]:
    """The values of a key that takes one or a list."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return list(value) if isinstance(value, list | tuple | range) else [value]
