"""The pipeline that joins the five interfaces."""

import contextlib
import sys
import time
from collections.abc import Iterator
from typing import Any, TypeVar

import attrs

from hpwcore import budget
from hpwcore.arrays import Ints
from hpwcore.bounds import number_above
from hpwcore.dataset import Dataset
from hpwcore.errors import BudgetError, InputError, PluginError
from hpwcore.execution import Progress, Run, positive_integer
from hpwcore.guarantee import Goal, Guarantee
from hpwcore.hierarchy import Hierarchy
from hpwcore.network import BuildStats, Network
from hpwcore.overlay import Overlay
from hpwcore.pair_list import PairList
from hpwcore.pairs import Pairs
from hpwcore.progress import reporter
from hpwcore.proof import for_router, prove
from hpwcore.registry import Registry, default_registry
from hpwcore.spaces import Space, VectorSpace
from hpwcore.stages import Stages, assemble, resolve, suggested_metric
from hpwcore.tree import Tree
from hpwcore.triangle import check_triangle, require_symmetry

DEFAULT_STRETCH = 2.0
_Record = TypeVar("_Record")


@attrs.frozen(kw_only=True)
class Pipeline:
    """A choice of backends and a goal, ready to build networks.

    Each backend is a name, a spec such as `"minkowski:p=3"`, or an object; None picks the default.

    Attributes:
        metric: Also any function of two items. By default what the data suggest, else `euclidean`.
        tree: `kd-ball`, or `bisector` without coordinates. Under `classic`: `quadtree`, or `net-tree`.
        wspd: `certified`; `exact` for a precomputed matrix; `classic` when a separation is given.
        stretch: The most that a route may exceed the direct distance, as a factor. By default 2.
        separation: The paper's s, in place of a stretch.
        registry: Where names are looked up; by default among the installed plugins.
    """

    metric: Any = None
    tree: Any = None
    wspd: Any = None
    representatives: Any = "heavy-path"
    router: Any = "heavy-path"
    stretch: float | None = None
    separation: float | None = None
    registry: Registry | None = None

    def __attrs_post_init__(self) -> None:
        self._goal()
        if self.metric is not None:
            self.stages(self.metric)
        for kind, given in self._given(None).items():
            if given is not None:
                resolve(kind, given, self.registry or default_registry())

    def build(
        self,
        data: Any,
        *,
        max_edges: int | None = None,
        workers: int | None = None,
        progress: Progress | bool | None = None,
    ) -> Network:
        """Build the network of an array of points, a `Dataset`, a DataFrame, or whatever the metric takes.

        Args:
            max_edges: Refuse a larger network, early if possible. By default, what memory allows.
            workers: Threads to use; by default all cores. The network does not depend on it.
            progress: True for a display on standard error, or a function `(stage, done, total)`.
        """
        dataset = self._dataset(data)
        stages = self.stages(dataset.metric if self.metric is None else self.metric)
        goal = attrs.evolve(self._goal(), build_path=stages.router.follows == "build-path")
        with reporter(progress) as report:
            job = _Job(stages, Run(workers, report))
            space = job.bind(dataset, max_edges)
            tree = job.grow_tree(space)
            hierarchy = job.label(tree)
            chunks, guarantee = job.decompose(hierarchy, goal)
            overlay = job.tabulate(hierarchy, chunks)
        return Network(
            overlay,
            stages.router,
            for_router(guarantee, stages.router),
            backends=stages.records,
            names=dataset.names,
            nodes=(hierarchy.first, hierarchy.last),
            stats=BuildStats(job.seconds, space.evaluations),
        )

    def stages(self, metric: Any) -> Stages:
        """The backends that would run under this metric, with the defaults filled in."""
        return assemble(self._given(metric), self._goal(), self.registry or default_registry())

    def _given(self, metric: Any) -> dict[str, Any]:
        kinds = "metric", "tree", "chooser", "builder", "router"
        return dict(zip(kinds, (metric, self.tree, self.representatives, self.wspd, self.router), strict=True))

    def _goal(self) -> Goal:
        if self.separation is None:
            stretch = DEFAULT_STRETCH if self.stretch is None else self.stretch
            return Goal(stretch=number_above(stretch, 1, "The stretch"))
        if self.stretch is not None:
            raise InputError("Give a stretch or a separation, not both.")
        return Goal(separation=number_above(self.separation, 2, "The separation"))

    def _dataset(self, data: Any) -> Dataset:
        if isinstance(data, Dataset):
            return data
        if isinstance(data, str) or hasattr(data, "__fspath__"):
            raise InputError(f"To build from a file, read it first: hpw.build(hpw.read({str(data)!r})).")
        pandas = sys.modules.get("pandas")
        if pandas and isinstance(data, pandas.DataFrame) and not callable(self.metric):
            from hpwcore.reading import from_frame

            return from_frame(data)
        return Dataset(data, metric=suggested_metric(data))


@attrs.define
class _Job:
    """One build's stages. Each times its backend, and checks what it returns before a kernel reads it."""

    stages: Stages
    run: Run
    seconds: dict[str, float] = attrs.Factory(dict)

    def bind(self, dataset: Dataset, max_edges: int | None) -> Space:
        limit = None if max_edges is None else positive_integer(max_edges, "max_edges")
        with self._stage("metric", "Checking the input"):
            space = _expect(self.stages.metric.bind(dataset.data), Space)  # type: ignore[type-abstract]
            if "coordinates" in self.stages.metric.provides:
                _expect(space, VectorSpace)
            require_symmetry(space)
        if dataset.names is not None and len(dataset.names) != len(space):
            raise InputError(f"There are {len(dataset.names)} names for {len(space)} items. Give one each.")
        self.run.inline = space.in_python
        self.run.max_edges = limit or budget.default_max_edges(len(space), space.coordinates is None)
        return space

    def grow_tree(self, space: Space) -> Tree:
        with self._stage("tree", "Building the tree"):
            tree = _expect(self.stages.tree.build(space, self.run), Tree)
            if tree.space is not space:
                raise PluginError("It must return a tree over the space that it was given.")
            return tree.checked(self.run)

    def label(self, tree: Tree) -> Hierarchy:
        with self._stage("chooser", "Choosing representatives"):
            return Hierarchy.of(tree, self.stages.chooser.choose(tree, self.run), self.run)

    def decompose(self, hierarchy: Hierarchy, goal: Goal) -> tuple[list[Ints], Guarantee]:
        builder, run = self.stages.builder, self.run
        with self._stage("builder", "Finding pairs"):
            needed = any("triangle" in stage.needs for stage in (self.stages.tree, builder))
            assumption = check_triangle(hierarchy.space, hierarchy.order, run) if needed else None
            pairs = _expect(builder.decompose(hierarchy, goal, run), Pairs).checked(hierarchy)
            if run.max_edges is not None and len(pairs) > run.max_edges:
                raise budget.over_budget(run.max_edges, len(hierarchy.order))
            return list(pairs.chunks), prove(pairs, hierarchy, goal, run, assumption)

    def tabulate(self, hierarchy: Hierarchy, chunks: list[Ints]) -> Overlay:
        from hpwcore.kernels.filling import fill_tables
        from hpwcore.kernels.lengths import weigh_entries

        space = hierarchy.space
        with self._stage("tables", "Filling the tables"):
            tables = fill_tables(hierarchy, chunks, self.run)
            stored = space.coordinates is None
            weights = weigh_entries(hierarchy.view(self.run), tables, self.run) if stored else None
            return Overlay(tables, hierarchy.order, space, weights, hierarchy.hop_bound)

    @contextlib.contextmanager
    def _stage(self, kind: str, activity: str) -> Iterator[None]:
        self.run.begin(activity)
        started = time.perf_counter()
        try:
            yield
        except PluginError as error:
            raise PluginError(f"The {kind} {self.stages.records.get(kind)} is at fault. {error}") from error
        except MemoryError as error:
            raise BudgetError(
                f"Memory ran out while {activity.lower()}. Raise the stretch, or use fewer points or dimensions."
            ) from error
        self.seconds[kind] = time.perf_counter() - started


def _expect(value: Any, kind: type[_Record]) -> _Record:
    if not isinstance(value, kind):
        raise PluginError(f"It must return a hpwcore.{kind.__name__}, not a {type(value).__name__}.")
    return value


def build(
    data: Any,
    *,
    max_edges: int | None = None,
    workers: int | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Network:
    """Build a network: short for `Pipeline(**options).build(data, ...)`.

    >>> net = build([[0, 0], [3, 4], [3, 5]], stretch=1.5)
    >>> net.route(0, 1).length
    5.0
    """
    if unknown := options.keys() - attrs.fields_dict(Pipeline).keys():
        allowed = ", ".join([*attrs.fields_dict(Pipeline), "max_edges", "workers", "progress"])
        raise InputError(f"Unknown option {min(unknown)!r}. Choose from: {allowed}.")
    return Pipeline(**options).build(data, max_edges=max_edges, workers=workers, progress=progress)


def decompose(data: Any, **options: Any) -> PairList:
    """Just the pairs, as a lazy sequence of `(A, B)` arrays of row numbers. It takes `build`'s options.

    >>> [(a.tolist(), b.tolist()) for a, b in decompose([0, 1, 100], separation=4)]
    [([0], [1]), ([0, 1], [2])]
    """
    return build(data, **options).pairs
