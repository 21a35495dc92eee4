"""Theta and Yao graphs: every point is joined to one point in each of k equal cones around it."""

import abc
from typing import ClassVar, Self

import attrs
import numpy as np

from hpwcore import BackendError, Guarantee, Run, Space
from hpwcore.baselines import DEFAULT_STRETCH, Baseline, Spanner, require_edges
from hpwplugins.baselines import cone_bounds
from hpwplugins.baselines.cone_search import neighbours_by_cone
from hpwplugins.baselines.copies import Places
from hpwplugins.cones import MAX_CONES, cone_count

_SAMPLE = 16


@attrs.frozen
class _ConeGraph(Baseline):
    """Without `cones`, it has the fewest whose published bound meets the stretch."""

    cones: int | None = attrs.field(default=None, converter=attrs.converters.optional(cone_count))
    needs = frozenset({"plane"})
    by_distance: ClassVar[bool]

    @abc.abstractmethod
    def guarantee(self, cones: int) -> Guarantee:
        """What is proven of that many cones, under this baseline's own router."""

    def for_stretch(self, stretch: float | None) -> Self:
        if stretch is None and self.cones is not None:
            return self
        return attrs.evolve(self, cones=self._fewest_cones(stretch or DEFAULT_STRETCH))

    def connect(self, space: Space, run: Run) -> Spanner:
        cones, places = self.cones or self._fewest_cones(DEFAULT_STRETCH), Places.of(space)
        arcs, count = [], 0
        for found in neighbours_by_cone(places.points, cones, self.by_distance, run):
            arcs.append(found)
            count += len(found)
            # An edge is found at most twice, once from each end.
            require_edges(count // 2, run)
            if len(arcs) == _SAMPLE:
                # Refuse a hopeless graph early: at least half of all cones are as full as the sample's emptiest.
                require_edges(min(map(len, arcs)) * cones // 4, run)
        return Spanner(places.edges(np.concatenate(arcs)), self.guarantee(cones))

    def _fewest_cones(self, stretch: float) -> int:
        for cones in range(2, MAX_CONES + 1) if self.cones is None else [self.cones]:
            if (bound := self.guarantee(cones).stretch) is not None and bound <= stretch:
                return cones
        proven = "no stretch is proven" if bound is None else f"the proven stretch is {bound:.6g}"
        remedy = "Raise the stretch." if self.cones is None else "Give either the cones or the stretch."
        raise BackendError(f"A stretch of {stretch} is out of reach: with {cones:,} cones, {proven}. {remedy}")


@attrs.frozen
class Theta(_ConeGraph):
    """In each cone, the point whose projection on the bisector comes first. A stretch is met by Theta routing."""

    by_distance: ClassVar[bool] = False

    @property
    def router(self) -> str:
        return f"theta:cones={self.for_stretch(None).cones}"

    def guarantee(self, cones: int) -> Guarantee:
        routing, spanning = cone_bounds.theta_routing_ratio(cones), cone_bounds.theta_spanning_ratio(cones)
        if spanning is None:
            return Guarantee(basis=f"The Theta graph of {cones} cones is not a spanner.")
        source = cone_bounds.THETA_SOURCES.get(cones, cone_bounds.THETA_SOURCE)
        limit = "" if routing else " Theta routing has no proven ratio below 7 cones."
        return Guarantee(routing, spanning, basis=f"Published for the Theta graph of {cones} cones ({source}).{limit}")


@attrs.frozen
class Yao(_ConeGraph):
    """In each cone, the nearest point; among equals, the first along the bisector."""

    by_distance: ClassVar[bool] = True

    def guarantee(self, cones: int) -> Guarantee:
        spanning = cone_bounds.yao_spanning_ratio(cones)
        if spanning is None:
            return Guarantee(basis=f"The Yao graph of {cones} cones is not a spanner.")
        source = cone_bounds.YAO_SOURCES.get(cones, cone_bounds.YAO_SOURCE)
        return Guarantee(spanning, spanning, basis=f"Published for the Yao graph of {cones} cones ({source}).")
