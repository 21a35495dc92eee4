"""Specs, which name a backend as `"name:key=value,key=value"`, and the record of what a spec resolved to."""

import contextlib
from collections.abc import Mapping
from typing import Any

import attrs

from hpwcore.errors import BackendError

BUILT_IN = "hpwplugins"
"""The provider of the built-in backends."""

_WORDS = {"true": True, "false": False, "none": None}


class Default(str):
    """A spec that the library chose as a default. It means the built-in backend, even if a plugin has the same name."""


@attrs.frozen
class BackendRecord:
    """Identifies the backend that ran a stage: its name and options, and the plugin and version that provided it.

    `provider` is None for a backend that was passed as an object. `str(record)` is the backend's spec.
    """

    name: str
    options: Mapping[str, Any] = attrs.field(factory=dict, hash=False)
    provider: str | None = None
    version: str | None = None

    def __str__(self) -> str:
        options = ",".join(f"{key}={value}" for key, value in self.options.items())
        return f"{self.name}:{options}" if options else self.name


def parse_spec(text: str) -> tuple[str, dict[str, Any]]:
    """Split a spec into its name and its options; numbers, true, false and none are converted.

    >>> parse_spec("minkowski:p=3")
    ('minkowski', {'p': 3})
    """
    name, _, listed = text.partition(":")
    options: dict[str, Any] = {}
    for option in filter(str.strip, listed.split(",")):
        key, equals, value = (part.strip() for part in option.partition("="))
        if not (key and equals and value) or key in options:
            raise BackendError(
                f"Cannot read {option!r} in {text!r}: give each option once, as name:key=value,key=value."
            )
        options[key] = _parse_value(value)
    return name.strip(), options


def _parse_value(text: str) -> Any:
    # Python would also take these for numbers, but here they are names, as in sklearn:name=infinity.
    if "_" in text or text.lower() in ("nan", "infinity"):
        return text
    for number in (int, float):
        with contextlib.suppress(ValueError):
            return number(text)
    return _WORDS.get(text.lower(), text)
