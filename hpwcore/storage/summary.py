"""What a file's metadata say of its network, which can be read without touching an array."""

import math
from collections.abc import Iterable, Mapping
from typing import Self, get_args

import attrs

from hpwcore._util.arrays import MAX_POINTS, Floats
from hpwcore.construction.parts import BuildStats
from hpwcore.errors import InputError
from hpwcore.model.scheme import KnownPaths
from hpwcore.model.spaces import VectorSpace
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import LINKS, Goal, Guarantee
from hpwcore.records.rules import Rules
from hpwcore.storage.container import Container
from hpwcore.storage.fields import Damage, Fields, require

SCHEME_PREFIX = "scheme_"
"""What the names of a scheme's arrays start with."""


def version_for(goal: Goal | None, arrays: Iterable[str]) -> int:
    """The lowest version of the format whose readers understand a file with this goal and these arrays."""
    if goal is not None and goal.links == "planned":
        # An earlier reader would ignore the rules, and so break them in an update or under another router.
        return 3
    # A reader of version 1 would ignore `via` and a scheme's arrays, and so misroute.
    return 2 if any(name == "via" or name.startswith(SCHEME_PREFIX) for name in arrays) else 1


@attrs.frozen
class Norm:
    """How stored coordinates are measured: see `VectorSpace`."""

    p: float
    radius: float

    def space(self, points: Floats, data: object = None) -> VectorSpace:
        """The space of points that came from a file."""
        try:
            return VectorSpace(points, self.p, self.radius, data)
        except InputError:
            raise Damage("its coordinates or their norm are invalid") from None


@attrs.frozen
class Summary:
    """A file's metadata, checked, for a file whose arrays have the types and shapes that they must.

    Attributes:
        follows: `Scheme.known_paths` of the scheme for which the guarantee was stated.
        proven: What holds whatever the router: see `Router.prepare`.
        has_tables: False if the tables only list the neighbours.
        norm: None unless coordinates are stored.
        in_python: `Space.in_python`, so that it is known before the metric is bound.
    """

    n_points: int
    n_edges: int
    hop_limit: int
    guarantee: Guarantee
    backends: Mapping[str, BackendRecord]
    stats: BuildStats
    follows: str | None
    norm: Norm | None
    in_python: bool
    proven: Guarantee
    goal: Goal | None
    has_tables: bool
    on_links: bool

    @classmethod
    def read(cls, container: Container) -> Self:
        """Check the metadata, without touching an array."""
        fields = container.metadata
        # Reading the rules takes memory for each vertex, so their number must first be borne out by an array.
        container.expect("order", "<i4", fields.count("n_points"))
        backends, guarantee = fields.fields("backends"), _guarantee(fields.fields("guarantee"))
        follows = fields.text("follows", *get_args(KnownPaths)) if fields.has("follows") else None
        summary = cls(
            n_points=fields.count("n_points"),
            n_edges=fields.count("n_edges"),
            hop_limit=fields.count("hop_limit"),
            guarantee=guarantee,
            backends={kind: _record(backends.fields(kind)) for kind in backends},
            stats=_stats(fields.fields("stats")),
            follows=follows,
            norm=_norm(fields.fields("norm")) if fields.has("norm") else None,
            in_python=fields.members.get("in_python") is True,
            proven=_guarantee(fields.fields("proven")) if fields.has("proven") else _proven(guarantee, follows),
            goal=_goal(fields.fields("goal"), fields.count("n_points")) if fields.has("goal") else None,
            has_tables=fields.members.get("has_tables", "baseline" not in backends.members) is True,
            on_links=fields.members.get("on_links") is True,
        )
        summary._check_sizes(container)
        return summary

    def _check_sizes(self, container: Container) -> None:
        n, ends = self.n_points, 2 * self.n_edges
        require(1 <= n <= MAX_POINTS, "its number of points is out of range")
        require(self.hop_limit <= 2 * n + 1, "its hop limit is out of range")
        for name in "labels", "up":
            container.expect(name, "<i4", n)
        container.expect("offsets", "<i8", n + 1)
        # The checksum does not cover the version, so the content must bear it out.
        require(container.version == version_for(self.goal, container), "its version does not match its content")
        if "via" in container:
            require(self.has_tables, "it has next hops, but no tables")
            container.expect("entries", "<i4", *container.expect("via", "<i4", None), 2)
            container.expect("graph_offsets", "<i8", n + 1)
            container.expect("neighbours", "<i4", ends)
        else:
            container.expect("entries", "<i4", ends, 2)
        if "positions" in container:
            container.expect("positions", "<f8", n, None)
        if self.norm is not None:
            container.expect("coordinates", "<f8", n, None)
        if self.norm is None or self.on_links or "weights" in container:
            container.expect("weights", "<f8", ends)
        if "nodes" in container:
            container.expect("nodes", "<i4", 2, None)
        if "names_offsets" in container:
            container.expect("names_offsets", "<i8", n + 1)


def _guarantee(fields: Fields) -> Guarantee:
    ratios = {key: fields.number(key) for key in ("stretch", "spanning", "separation") if fields.has(key)}
    return Guarantee(hops=fields.count("hops") if fields.has("hops") else None, basis=fields.text("basis"), **ratios)


def _proven(guarantee: Guarantee, follows: str | None) -> Guarantee:
    """For a file that does not say: the guarantee is that of the tables only if the router follows them."""
    return guarantee if follows in ("tables", "build-path") else attrs.evolve(guarantee, stretch=None, hops=None)


def _goal(fields: Fields, n: int) -> Goal:
    links = fields.text("links", *LINKS)
    goal = Goal(
        stretch=fields.number("stretch") if fields.has("stretch") else None,
        separation=fields.number("separation") if fields.has("separation") else None,
        build_path=fields.members.get("build_path") is True,
        max_hops=fields.count("max_hops") if fields.has("max_hops") else None,
        links=links,
        survive=fields.count("survive"),
        rules=_rules(fields.fields("rules"), n) if links == "planned" else Rules(),
    )
    in_range = 1 <= (goal.stretch or 1) < math.inf and (goal.separation or 0) < math.inf and goal.survive <= 1
    require(in_range and 0 not in (goal.stretch, goal.separation, goal.max_hops), "its goal is out of range")
    require(links == "any" or goal.stretch, "its goal lacks a stretch")
    require(not (goal.stretch and goal.separation), "its goal has both a stretch and a separation")
    return goal


def _rules(fields: Fields, n: int) -> Rules:
    try:
        return Rules.from_json(fields.members, n)
    except (KeyError, TypeError, ValueError):
        raise Damage("its rules are invalid") from None


def _record(fields: Fields) -> BackendRecord:
    origin = {key: fields.text(key) for key in ("provider", "version") if fields.has(key)}
    return BackendRecord(fields.text("name"), fields.fields("options").members, **origin)


def _stats(fields: Fields) -> BuildStats:
    seconds = fields.fields("seconds")
    counts = {key: fields.count(key) for key in ("evaluations", "unlisted_edges") if fields.has(key)}
    return BuildStats({stage: seconds.number(stage) for stage in seconds}, **counts)


def _norm(fields: Fields) -> Norm:
    return Norm(fields.number("p"), fields.number("radius"))
