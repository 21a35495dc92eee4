"""Writes a file's metadata as strict JSON, and checks the type of each field when it is read."""

import json
import math
import numbers
from collections.abc import Iterator, Mapping
from typing import Any, Self

import numpy as np

# JSON has no infinity, which the Chebyshev norm needs for its p.
_SPECIAL = "$float"


class Damage(Exception):
    """What is wrong with a file. It never reaches the caller: see `Container.reporting`."""


def require(condition: Any, flaw: str) -> None:
    """Refuse the file unless `condition` holds."""
    if not condition:
        raise Damage(flaw)


def dump_json(value: Any) -> bytes:
    """ASCII that any JSON parser reads. A value that JSON has no form for is written as its text."""
    return json.dumps(_plain(value), allow_nan=False, separators=(",", ":")).encode()


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else {_SPECIAL: str(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(member) for key, member in value.items()}
    return [_plain(member) for member in value] if isinstance(value, list | tuple) else str(value)


def _restore_special(members: dict[str, Any]) -> Any:
    return float(members[_SPECIAL]) if members.get(_SPECIAL) in ("inf", "-inf", "nan") else members


class Fields:
    """A JSON object whose members are checked as they are taken."""

    def __init__(self, members: Any, where: str) -> None:
        require(isinstance(members, dict), f"the field {where!r} is not an object")
        self.members: dict[str, Any] = members
        self._where = where

    @classmethod
    def parse(cls, text: bytes) -> Self:
        """The object that is a file's metadata."""
        try:
            return cls(json.loads(text.decode(), object_hook=_restore_special), "metadata")
        except (ValueError, RecursionError):
            raise Damage("its metadata are not JSON") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self.members)

    def has(self, key: str) -> bool:
        """Whether a member is there, and not null."""
        return self.members.get(key) is not None

    def fields(self, key: str) -> "Fields":
        """An object."""
        return Fields(self.members.get(key), f"{self._where}.{key}")

    def text(self, key: str, *choices: str) -> str:
        """A string, and one of the choices if there are any."""
        value: str = self.members.get(key)  # type: ignore[assignment]
        self._require(isinstance(value, str) and (not choices or value in choices), key)
        return value

    def count(self, key: str) -> int:
        """A whole number, 0 or more."""
        self._require(_is_count(self.members.get(key)), key)
        return int(self.members[key])

    def counts(self, key: str) -> tuple[int, ...]:
        """A list of counts."""
        values = self.members.get(key)
        self._require(isinstance(values, list) and all(map(_is_count, values)), key)
        return tuple(self.members[key])

    def number(self, key: str) -> float:
        """A number, 0 or more, perhaps infinite."""
        value = self.members.get(key)
        self._require(_is_count(value) or (isinstance(value, float) and value >= 0), key)
        return float(self.members[key])

    def _require(self, condition: bool, key: str) -> None:
        require(condition, f"the field {f'{self._where}.{key}'!r} is missing or invalid")


def _is_count(value: Any) -> bool:
    return type(value) is int and 0 <= value < 2**63
