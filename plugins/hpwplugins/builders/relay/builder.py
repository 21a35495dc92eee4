"""The relay backend: its options, and the steps of a build or an update."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import attrs
import numpy as np

from hpwcore import BackendError, Goal, Graph, Guarantee, Hierarchy, Precedent, Relays, Run, ViaTables, WSPDBuilder
from hpwplugins.builders.relay.forecast import forecast
from hpwplugins.builders.relay.gaps import BallGaps, BoxGaps, FlatGaps, measure_gaps
from hpwplugins.builders.relay.merging import finish_tables
from hpwplugins.builders.relay.problem import AIM, Problem, describe_problem
from hpwplugins.builders.relay.tasks import waves
from hpwplugins.builders.relay.tuning import choose_tuning
from hpwplugins.builders.relay.workers import Workers, join_all

_BASIS = "Relayed: every entry's first hop leads on, by entries that were settled before it, within both bounds."


def _check_gaps(builder: Any, field: Any, gaps: Any) -> None:
    if gaps not in ("auto", "bounds", "exact"):
        raise BackendError(f"The relay builder's gaps must be auto, bounds or exact, not {gaps!r}.")


@attrs.frozen
class Relay(WSPDBuilder):
    """Lets an entry name a neighbour that its vertex already has, so that few entries cost an edge.

    Attributes:
        gaps: How the distance between two clusters is bounded. `"bounds"` uses their boxes or balls, and needs the
            triangle inequality. `"exact"` assumes nothing, and takes n^2 / 2 distances and 16 n^2 bytes. `"auto"` is
            exact for a matrix, for a few items without coordinates, and where a triangle is found to be broken.
    """

    gaps: Literal["auto", "bounds", "exact"] = attrs.field(default="auto", validator=_check_gaps)
    provides = frozenset({"via", "max_hops", "any-tree", "survive"})

    @property
    def needs(self) -> frozenset[str]:
        return frozenset({"stretch", "triangle"} if self.gaps == "bounds" else {"stretch"})

    @staticmethod
    def rehearsals() -> Iterator[dict[str, Any]]:
        """Builds with each kind of gaps, of just enough items to get a forecast."""
        line = np.arange(1.0, 5_001)[:, np.newaxis]
        yield {"data": line}
        yield {"data": line.tolist(), "metric": math.dist, "wspd": "relay:gaps=bounds"}

    def widest(self, goal: Goal) -> float:
        # A pair is tried only if the distance between its sides fits the stretch times their gap.
        assert goal.stretch is not None
        return 1 - 1 / goal.stretch

    def decompose(self, hierarchy: Hierarchy, goal: Goal, run: Run) -> Relays:
        """The tables. In low dimension they take near-linear time, and about 1 kB an item while they are built.

        Raises:
            BudgetError: If the edges pass `run.max_edges`, or the entries or exact gaps do not fit in memory.
        """
        return self.revise(hierarchy, goal, _no_precedent(), run)

    def revise(self, hierarchy: Hierarchy, goal: Goal, precedent: Precedent, run: Run) -> Relays:
        """The same, keeping each old hop that still passes, and taking a link at hand before a new one.

        On unchanged distances and an unchanged tree, the tables are the old ones.
        """
        assert goal.stretch is not None
        hops = hop_bound(hierarchy, goal)
        problem = describe_problem(hierarchy, goal.stretch, hops, choose_tuning(hierarchy.space, goal), run)
        workers, assumption = self._find_relays(hierarchy, problem, precedent, run)
        run.begin("Filling the tables")
        tables = finish_tables(problem, workers, run)
        return Relays(tables, Guarantee(goal.stretch, goal.stretch, hops, _BASIS).noting(assumption))

    def _find_relays(
        self, hierarchy: Hierarchy, problem: Problem, precedent: Precedent, run: Run
    ) -> tuple[Workers, str]:
        """The holder of all entries, and what their guarantee assumes."""
        gaps, assumption = measure_gaps(hierarchy, problem.leaf, self.gaps, run)
        if isinstance(gaps, BallGaps):
            # The distance to a centre is needed for the gap anyway.
            problem.nodes[:, AIM] = gaps.center
        elif isinstance(gaps, BoxGaps) and problem.tuning.takes_shortcuts:
            gaps = FlatGaps(*gaps)
        expected = forecast(problem, gaps, _no_precedent(), run)
        workers = Workers(problem, gaps, precedent, run)
        run.begin("Finding relays")
        join_all(waves(hierarchy, problem, gaps), workers, expected, run)
        workers.release_buffers()
        return workers, assumption


def hop_bound(hierarchy: Hierarchy, goal: Goal) -> int:
    """`2 lg n + 1`, or the hierarchy's own bound if that is larger; but no more than the goal allows."""
    own = max((len(hierarchy.order) ** 2).bit_length(), hierarchy.hop_bound)
    return own if goal.max_hops is None else min(own, goal.max_hops)


def _no_precedent() -> Precedent:
    offsets, none = np.zeros(1, np.int64), np.empty(0, np.int32)
    return Precedent(Graph(offsets, none), ViaTables(offsets, none.reshape(0, 2), none, none), none, none)
