"""The one driver of every build, update and loss. `construct` takes four steps:

1. The metric is bound to the data, which gives a space: the items, and the distance between any two.
2. A source joins the items. Each way of finding edges, such as a tree with a builder or a baseline, is one source.
3. The edges' lengths are stored, unless the space can give them cheaply.
4. The router is prepared for the network, and says what is proven of its routes.
"""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from hpwcore._util import budget
from hpwcore._util.execution import Progress, Run, positive_integer
from hpwcore._util.progress import reporter
from hpwcore.construction.clock import Clock, require_instance
from hpwcore.construction.fit import require_plan_fits
from hpwcore.construction.graph_sources import BaselineSource, GivenSource
from hpwcore.construction.parts import BuildStats, Parts, Prepared, prepare, with_scheme
from hpwcore.construction.planned_source import PlannedSource
from hpwcore.construction.promises import require_router_serves
from hpwcore.construction.sources import GraphSource
from hpwcore.construction.stages import GraphStages, Plan, PlannedStages, Stages
from hpwcore.construction.symmetry import check_symmetry, probe_symmetry
from hpwcore.construction.tree_source import TreeSource
from hpwcore.errors import InputError
from hpwcore.interfaces import Metric, Router
from hpwcore.model.links import link_lengths
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space, VectorSpace
from hpwcore.records.dataset import Dataset, Positions
from hpwcore.records.guarantee import Guarantee
from hpwcore.records.history import BuiltTree, History, Reading


@contextlib.contextmanager
def running(max_edges: int | None, workers: int | None, progress: Progress | bool | None) -> Iterator[Run]:
    """The run for a caller's options, with any display of its progress."""
    limit = None if max_edges is None else positive_integer(max_edges, "max_edges")
    with reporter(progress) as report:
        yield Run(workers, report, max_edges=limit)


def new_source(plan: Plan, names: Sequence[str] | None, rules: Mapping[str, Any]) -> GraphSource:
    """The source that carries out a plan from scratch. The `rules` are for a planner: see `PlannedSource`."""
    if isinstance(plan, PlannedStages):
        return PlannedSource(plan, names, rules)
    if isinstance(plan, Stages):
        return TreeSource(plan)
    assert isinstance(plan, GraphStages)
    return GivenSource(plan) if plan.baseline is None else BaselineSource(plan, plan.baseline)


def construct(dataset: Dataset, source: GraphSource, run: Run, space: Space | None = None) -> Parts:
    """Build a network. Whatever a backend returns is checked before a kernel reads it.

    An update passes the `space`, which it has had to `bind` before it could match the rows and pick a source.
    """
    plan, clock = source.plan, Clock(source.plan.records, run)
    space = bind(dataset, plan.metric, clock) if space is None else space
    require_plan_fits(plan, space)
    built = source.connect(space, run)
    clock.seconds |= built.seconds
    with clock.stage("tables", "Measuring the edges"):
        overlay = _weigh(built.overlay, run)
        guarantee = built.guarantee.noting(check_symmetry(space, run))
    # Without tables there are no routes yet, and only the bound on shortest paths holds whatever the router.
    proven = guarantee if overlay.has_tables else attrs.evolve(guarantee, stretch=None, hops=None)
    prepared = _prepare(overlay, plan.router, proven, clock)
    scheme, fields = prepared.scheme, {"overlay": overlay, "nodes": built.nodes, "spares": built.spares}
    # A baseline's proof may cover its own router, which by itself promises nothing.
    promised = guarantee if built.speaks_of_router and not scheme.delivers else scheme.guarantee
    parts = Parts(
        router=plan.router,
        guarantee=promised,
        backends=built.records,
        names=dataset.names,
        stats=BuildStats(clock.seconds, space.evaluations, _unlisted_edges(overlay, space)),
        goal=attrs.evolve(plan.goal, rules=overlay.rules),
        stages={kind: getattr(plan, kind) for kind, record in built.records.items() if record.provider is None},
        positions=checked_positions(dataset, len(space)),
        history=History(_reading(dataset), built.nodes and BuiltTree(overlay.order, built.nodes), built.drift),
        **{**fields, "proven": proven, **with_scheme(overlay, prepared)},
    )
    require_router_serves(plan, parts)
    return parts


def bind(dataset: Dataset, metric: Metric, clock: Clock) -> Space:
    """The space of a dataset, checked. This also settles the run's threads and its default edge budget."""
    with clock.stage("metric", "Checking the input"):
        space = require_instance(metric.bind(dataset.data), Space)  # type: ignore[type-abstract]
        if "coordinates" in metric.provides:
            require_instance(space, VectorSpace)
        probe_symmetry(space)
    if dataset.names is not None and len(dataset.names) != len(space):
        raise InputError(f"There are {len(dataset.names)} names for {len(space)} items. Give one each.")
    clock.run.inline = space.in_python
    clock.run.max_edges = clock.run.max_edges or budget.default_max_edges(len(space), space.in_python)
    return space


def _weigh(overlay: Overlay, run: Run) -> Overlay:
    """Store the edges' lengths if they are a graph's own, or if measuring one again would mean a call into Python."""
    if overlay.on_links or overlay.require_space("Building").in_python:
        return attrs.evolve(overlay, weights=overlay.measure_edges(run))
    return overlay


def _prepare(overlay: Overlay, router: Router, proven: Guarantee, clock: Clock) -> Prepared:
    """The router's scheme. Only a router that makes tables of its own counts as a stage, with a time and progress."""
    if type(router).prepare is Router.prepare:
        return prepare(overlay, router, proven, clock.run)
    with clock.stage("router", "Making the router's tables"):
        return prepare(overlay, router, proven, clock.run)


def _unlisted_edges(overlay: Overlay, space: Space) -> int | None:
    """How many of the network's edges the input graph lacks; None if the input is no graph."""
    if space.links is None or overlay.on_links:
        return None if space.links is None else 0
    ends = overlay.order[overlay.graph.owners()], overlay.order[overlay.graph.neighbours]
    return int(np.isnan(link_lengths(space.links, *ends)).sum()) // 2


def _reading(dataset: Dataset) -> Reading:
    reading = dataset.reading or Reading()
    is_open = reading.suggested is None and isinstance(dataset.metric, str)
    return attrs.evolve(reading, suggested=dataset.metric) if is_open else reading


def checked_positions(dataset: Dataset, n: int) -> Positions | None:
    """Where a dataset of n items is to be drawn, if it says so."""
    if dataset.positions is None:
        return None
    given = Positions(*dataset.positions)
    points, degrees = VectorSpace(given.points).coordinates, bool(given.degrees)
    if len(points) != n or (degrees and (points.shape[1] != 2 or np.abs(points[:, 0]).max() > 90)):
        raise InputError(
            f"The positions have shape {points.shape}, for {n} items. "
            "Give one for each item, and degrees as latitude and longitude."
        )
    return given._replace(points=points, degrees=degrees)
