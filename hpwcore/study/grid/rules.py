"""The planner's rules as axes of a study. Most rules are lists themselves, so an axis of them is a list of lists."""

import hashlib
from collections.abc import Mapping
from typing import Any

import attrs

from hpwcore._util.execution import positive_integer
from hpwcore.errors import InputError
from hpwcore.study.grid.section import listed

# How many lists deep one value of each rule is, and such a value.
_FORMS = {
    "max_degree": (0, '8, "none" or {pi = 3, "*" = 8}'),
    "no_transit": (1, '["laptop", 7]'),
    "required": (2, '[["ams", "fra"]]'),
    "forbidden": (2, '[["laptop", "phone"]]'),
}
_LONGEST_LABEL = 24


@attrs.frozen
class Rule:
    """One value of a rule, as `Pipeline` takes it. As text it is one short word, for the name of a run."""

    value: Any

    def __str__(self) -> str:
        label = _spelt(self.value).replace(" ", "_") or "none"
        if len(label) <= _LONGEST_LABEL:
            return label
        return f"{len(self.value)}-entries-{hashlib.sha256(ascii(self.value).encode()).hexdigest()[:4]}"


def with_rules(table: Any) -> Any:
    """A backend's entry, in which each rule has become a list of `Rule` objects."""
    if not isinstance(table, Mapping):
        return table
    return {key: _axis(key, value) if key in _FORMS and value is not None else value for key, value in table.items()}


def _axis(key: str, given: Any) -> list[Rule]:
    depth, example = _FORMS[key]
    values = listed(given) if _depth(given) > depth else [given]
    try:
        return [Rule(_caps(value) if depth == 0 else _vertices(value, depth)) for value in values]
    except InputError as error:
        raise InputError(
            f"{key}: {error} One value is as in {example}, and a list of such values is an axis."
        ) from error


def _caps(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {None if key == "*" else key: positive_integer(cap, "A cap") for key, cap in value.items()}
    return None if value == "none" else positive_integer(value, "A cap")


def _vertices(value: Any, depth: int) -> Any:
    if depth > 1 and not _is_list(value):
        raise InputError(f"{value!r} is not a list.")
    if depth > 0:
        items = [_vertices(item, depth - 1) for item in listed(value)]
        if depth > 1 and any(len(item) < 2 for item in items):
            raise InputError("Each inner list needs two vertices.")
        return items
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{value!r} is neither a name nor a row number.")
    return value


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, listed(value)), default=0) if _is_list(value) else 0


def _spelt(value: Any, joints: str = ",-") -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{'*' if key is None else key}:{cap}" for key, cap in value.items())
    if isinstance(value, list):
        return joints[0].join(_spelt(item, joints[1:]) for item in value)
    return "" if value is None else str(value)
