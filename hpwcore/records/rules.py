"""The rules that an owner lays down for a network's links, and how they are read from names."""

import collections
import difflib
import functools
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Flags, Ints
from hpwcore._util.execution import positive_integer
from hpwcore.errors import InputError

_ROW = re.compile(r"(row:)?(0|[1-9][0-9]{0,17})")


@attrs.frozen
class Rules:
    """What a planned network must obey besides its stretch and its hops. Vertices are row numbers.

    Attributes:
        max_degree: The most links that a vertex may have, unless it stands in `caps`.
        caps: Pairs of a row and the most links that this row may have.
        no_transit: The rows that send and receive, but never forward for others.
        required: The pairs of rows that must be linked.
        forbidden: Groups of rows. No two rows of a group may be linked, as if their distance were a gap.
    """

    max_degree: int | None = None
    caps: tuple[tuple[int, int], ...] = ()
    no_transit: tuple[int, ...] = ()
    required: tuple[tuple[int, int], ...] = ()
    forbidden: tuple[tuple[int, ...], ...] = ()

    @classmethod
    def of(
        cls,
        n: int,
        names: Sequence[str] | None = None,
        *,
        max_degree: Any = None,
        no_transit: Any = None,
        required: Any = None,
        forbidden: Any = None,
    ) -> Self:
        """The rules for n vertices, from the options of `build`. A vertex is a name or a row number.

        `max_degree` is one number for all, or a mapping from vertices, in which the key None stands for the others.

        >>> Rules.of(3, ["ams", "fra", "pi"], max_degree={"pi": 1}, required=[("fra", 0)])
        Rules(max_degree=None, caps=((2, 1),), no_transit=(), required=((0, 1),), forbidden=())

        Raises:
            InputError: If a vertex is unknown, an option has the wrong form, or two rules contradict each other.
        """
        vertices = _Vertices(n, names)
        by_vertex = dict(max_degree.items()) if hasattr(max_degree, "items") else {None: max_degree}
        general, caps = by_vertex.pop(None, None), dict[int, int]()
        for vertex, given in by_vertex.items():
            row = vertices.row(vertex, "max_degree")
            cap = positive_integer(given, f"max_degree of {vertex_title(names, row)}")
            if caps.setdefault(row, cap) != cap:
                raise InputError(f"max_degree gives {vertex_title(names, row)} both {caps[row]} and {cap}. Give one.")
        rules = cls(
            None if general is None else positive_integer(general, "max_degree (--max-degree)"),
            tuple(sorted(caps.items())),
            vertices.rows([no_transit] if _is_vertex(no_transit) else no_transit, "no_transit"),
            tuple(sorted({vertices.pair(pair) for pair in _listed(required, "required")})),
            _groups(vertices.group(group) for group in _listed(forbidden, "forbidden")),
        )
        rules.require_consistent(n, names)
        return rules

    @classmethod
    def from_json(cls, value: Mapping[str, Any], n: int) -> Self:
        """The inverse of `as_json`, checked as `of` checks its options."""
        caps = {None: value["max_degree"], **dict(value["caps"])}
        return cls.of(n, max_degree=caps, **{rule: value[rule] for rule in ("no_transit", "required", "forbidden")})

    def as_json(self) -> dict[str, Any]:
        """The fields as plain numbers and lists."""
        return {
            "max_degree": self.max_degree,
            "caps": [list(cap) for cap in self.caps],
            "no_transit": list(self.no_transit),
            "required": [list(pair) for pair in self.required],
            "forbidden": [list(group) for group in self.forbidden],
        }

    def __bool__(self) -> bool:
        return bool(self.words())

    def words(self) -> frozenset[str]:
        """The names of the options that are in use. A planner must `provide` each."""
        used = {name for name, value in attrs.asdict(self, recurse=False).items() if value}
        return frozenset("max_degree" if name == "caps" else name for name in used)

    def moved(self, new_row: Any) -> "Rules":
        """The rules after old row r has become `new_row[r]`. What they say of a row that left (-1) is dropped."""

        def staying(rows: Iterable[int]) -> tuple[int, ...]:
            return tuple(sorted(int(new_row[row]) for row in rows if new_row[row] >= 0))

        return Rules(
            self.max_degree,
            tuple(sorted((int(new_row[row]), cap) for row, cap in self.caps if new_row[row] >= 0)),
            staying(self.no_transit),
            tuple(sorted((ends[0], ends[1]) for ends in map(staying, self.required) if len(ends) == 2)),
            _groups(map(staying, self.forbidden)),
        )

    def degree_limits(self, n: int) -> Ints:
        """The most links that each of n rows may have; n - 1 where there is no cap."""
        limits = np.full(n, min(self.max_degree or n, n - 1), np.int32)
        for row, cap in self.caps:
            limits[row] = min(cap, n - 1)
        return limits

    def transit(self, n: int) -> Flags:
        """Whether each of n rows may forward for others."""
        forwards = np.ones(n, np.bool_)
        forwards[list(self.no_transit)] = False
        return forwards

    def forbids(self, pairs: Any) -> Flags:
        """Whether each of these (k, 2) pairs of rows may not be linked."""
        ends = np.asarray(pairs, np.int64).reshape(-1, 2).tolist()
        groups_of = collections.defaultdict(set)
        for index, group in enumerate(self.forbidden):
            for row in group:
                groups_of[row].add(index)
        return np.array([not groups_of[a].isdisjoint(groups_of[b]) for a, b in ends], np.bool_)

    def require_consistent(self, n: int, names: Sequence[str] | None = None) -> None:
        """Raise `InputError` if no network on n vertices can obey these rules, whatever its distances."""
        title = functools.partial(vertex_title, names)
        if (banned := self.forbids(self.required)).any():
            a, b = self.required[int(banned.argmax())]
            raise InputError(f"The link from {title(a)} to {title(b)} is both required and forbidden. Drop one rule.")
        limits, asked = self.degree_limits(n), np.bincount(np.array(self.required, np.int64).ravel(), minlength=n)
        if (asked > limits).any():
            row = int((asked > limits).argmax())
            raise InputError(
                f"required gives {title(row)} {asked[row]} links, but max_degree allows it {limits[row]}. "
                "Raise its cap, or require fewer links."
            )
        if (ends := int(limits.sum(dtype=np.int64))) < 2 * (n - 1):
            raise InputError(
                f"max_degree leaves room for {ends // 2:,} links, and it takes {n - 1:,} to join {n:,} vertices. "
                "Raise max_degree (--max-degree)."
            )


def vertex_title(names: Sequence[str] | None, row: int) -> str:
    """How a message names a vertex."""
    return f"row {row}" if names is None else f"{str(names[row])!r} (row {row})"


@attrs.frozen(slots=False)
class _Vertices:
    """Finds the rows that a rule's names and numbers stand for."""

    n: int
    names: Sequence[str] | None

    @functools.cached_property
    def _rows_named(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for row, name in enumerate(() if self.names is None else self.names):
            found.setdefault(str(name), []).append(row)
        return found

    def row(self, vertex: Any, rule: str) -> int:
        if isinstance(vertex, str):
            rows = self._rows_named.get(vertex, [])
            if len(rows) > 1:
                raise InputError(f"{rule} names {vertex!r}, as do rows {rows[0]} and {rows[1]}. Give a row number.")
            if rows:
                return rows[0]
            # Where vertices have names, a bare number in text is more likely a mistyped name than a row.
            if (numbered := _ROW.fullmatch(vertex)) and (numbered[1] or self.names is None):
                return self.row(int(numbered[2]), rule)
        elif _is_vertex(vertex) and 0 <= vertex < self.n:
            return int(vertex)
        close = difflib.get_close_matches(str(vertex), self._rows_named, 3)
        remedy = "Give" if self.names is None else "Give a name as in the data, or"
        hint = f" Did you mean {' or '.join(map(repr, close))}?" if close else ""
        raise InputError(
            f"{rule} names {vertex!r}, but there is no such vertex.{hint} {remedy} a row number from 0 to {self.n - 1}."
        )

    def rows(self, vertices: Any, rule: str) -> tuple[int, ...]:
        return tuple(sorted({self.row(vertex, rule) for vertex in _listed(vertices, rule)}))

    def pair(self, given: Any) -> tuple[int, int]:
        ends = [] if _is_vertex(given) else _listed(given, "required")
        if len(ends) != 2 or len(rows := self.rows(ends, "required")) != 2:
            raise InputError(f"required must list pairs of two different vertices, as in [(0, 1)], not {given!r}.")
        return rows[0], rows[1]

    def group(self, given: Any) -> tuple[int, ...]:
        if _is_vertex(given):
            raise InputError(f"forbidden must list pairs or groups of vertices, as in [(0, 1)], not {given!r}.")
        return self.rows(given, "forbidden")


def _is_vertex(value: Any) -> bool:
    return isinstance(value, str | numbers.Integral) and not isinstance(value, bool)


def _listed(given: Any, rule: str) -> list[Any]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable | None):
        raise InputError(f"{rule} must be a list, not {given!r}.")
    return [] if given is None else given.tolist() if isinstance(given, np.ndarray) else list(given)


def _groups(groups: Iterable[tuple[int, ...]]) -> tuple[tuple[int, ...], ...]:
    return tuple(sorted({group for group in groups if len(group) > 1}))
