"""The pipeline that joins the five interfaces."""

import numbers
import warnings
from typing import Any, ClassVar

import attrs

from hpwcore._util.execution import Progress, positive_integer
from hpwcore.bounds import number_above
from hpwcore.construction import defaults
from hpwcore.construction.backends import resolve, stated_metric
from hpwcore.construction.driver import construct, new_source, running
from hpwcore.construction.plan import make_plan
from hpwcore.construction.stages import Plan
from hpwcore.errors import InputError, RouterWarning
from hpwcore.network import Network
from hpwcore.plugin.spec import Default
from hpwcore.reading import as_dataset
from hpwcore.records.dataset import Dataset
from hpwcore.records.guarantee import TOLERANCE, Goal
from hpwcore.records.pair_list import PairList
from hpwcore.registry import Registry, default_registry
from hpwcore.updates.sources import with_spares

DEFAULT_STRETCH = defaults.STRETCH
_RUN_OPTIONS = "max_edges", "workers", "progress"
_LINKS = "any", "given", "greedy"


@attrs.frozen(kw_only=True)
class Pipeline:
    """A choice of backends and a goal, ready to build networks.

    Each backend is a name, a spec such as `"minkowski:p=3"`, or an object; None picks the default.

    Attributes:
        metric: Also any function of two items. By default what the data suggest, else `euclidean`.
        tree: `kd-ball`, or `bisector` without coordinates. Under `classic`: `quadtree`, or `net-tree`.
        wspd: `certified`; `exact` for a precomputed matrix; `classic` when a separation is given.
            `relay` needs far fewer edges.
        router: `heavy-path`; `balls` on given or greedy links.
        stretch: The most that a route may exceed the direct distance, as a factor. By default 2.
        separation: The paper's s, in place of a stretch.
        max_hops: The most hops that a route may take. With no `wspd`, it picks `hubs` or `relay`, whichever
            makes fewer edges.
        links: Which items may be linked: `"any"` two; those that a graph's edges join (`"given"`); or a `"greedy"`
            few of those, or of all pairs where the data are no graph.
        survive: With 1, spare links let the rest keep the guarantee when any one vertex is lost: see
            `Network.without`. It takes `relay`, which it picks, or given or greedy links; and an update a vertex.
        largest_part: Of a graph in several parts, keep the largest; `Network.names` says which vertices those are.
        registry: Where names are looked up; by default among the installed plugins.
    """

    metric: Any = None
    tree: Any = None
    wspd: Any = None
    representatives: Any = defaults.CHOOSER
    router: Any = defaults.TABLE_ROUTER
    stretch: float | None = None
    separation: float | None = None
    max_hops: int | None = None
    links: str = "any"
    survive: int = 0
    largest_part: bool = False
    registry: Registry | None = None
    # The paper proves nothing of routes up to this separation.
    _LEAST_SEPARATION: ClassVar[float] = 2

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

        Raises:
            InputError: If the data cannot be used, or the backends cannot work on them.
            BudgetError: If the network would pass `max_edges` or the memory.
            PluginError: If a backend returns what its interface forbids.
        """
        dataset, stages = self.prepare(data)
        network = build_network(dataset, stages, self.registry, max_edges, workers, progress)
        proven = network.guarantee.stretch or 0
        if self.stretch is not None and stages.router.own_stretch and proven > self.stretch * (1 + TOLERANCE):
            reason = (
                f"The router {stages.records['router']} proves stretch {proven:g}, not the {self.stretch:g} asked for."
            )
            warnings.warn(f"{reason} Raise the stretch, or use the router balls.", RouterWarning, stacklevel=2)
        return network

    def prepare(self, data: Any) -> tuple[Dataset, Plan]:
        """The data as a `Dataset`, and the backends that would run on them.

        Raises:
            InputError: If the data cannot be used, or the backends cannot work together under their metric.
        """
        dataset, metric = self.read(data)
        return dataset, self.stages(metric)

    def read(self, data: Any) -> tuple[Dataset, Any]:
        """The data as a `Dataset`, and the metric that would measure them: this pipeline's, or else the data's own.

        Raises:
            InputError: If the data are in no form that `build` takes.
        """
        stated = (
            None
            if self.metric is None
            else stated_metric(*resolve("metric", self.metric, self.registry or default_registry()))
        )
        dataset = as_dataset(data, stated, largest_part=self.largest_part)
        suggested = Default(dataset.metric) if isinstance(dataset.metric, str) else dataset.metric
        return dataset, suggested if self.metric is None else self.metric

    def stages(self, metric: Any) -> Plan:
        """The backends that would run under this metric, with the defaults filled in.

        Raises:
            BackendError: If one is unknown, has wrong options, or cannot work with the others.
        """
        return make_plan(self._given(metric), self._goal(), self.registry or default_registry())

    def _given(self, metric: Any) -> dict[str, Any]:
        kinds = "metric", "tree", "chooser", "builder", "router"
        # The default router depends on the links.
        router = None if isinstance(self.router, Default) and self.links != "any" else self.router
        return dict(zip(kinds, (metric, self.tree, self.representatives, self.wspd, router), strict=True))

    def _goal(self) -> Goal:
        self._require_links()
        max_hops = None if self.max_hops is None else positive_integer(self.max_hops, "max_hops")
        if not isinstance(self.survive, numbers.Integral) or self.survive not in (0, 1):
            raise InputError(
                f"survive (--survive) must be 0 or 1, not {self.survive!r}: one loss at a time is provided for."
            )
        goal = Goal(max_hops=max_hops, links=self.links, survive=int(self.survive))
        if self.separation is None:
            stretch = DEFAULT_STRETCH if self.stretch is None else self.stretch
            exact = self.links == "given" and isinstance(stretch, numbers.Real) and stretch is not True and stretch == 1
            return attrs.evolve(goal, stretch=1.0 if exact else number_above(stretch, 1, "The stretch"))
        if self.stretch is not None:
            raise InputError("Give a stretch or a separation, not both.")
        return attrs.evolve(goal, separation=number_above(self.separation, self._LEAST_SEPARATION, "The separation"))

    def _require_links(self) -> None:
        if not isinstance(self.links, str) or self.links not in _LINKS:
            raise InputError(f"links (--links) must be any, given or greedy, not {self.links!r}.")
        for option in () if self.links == "any" else ("tree", "wspd", "representatives", "separation", "max_hops"):
            if not isinstance(getattr(self, option), Default | None):
                raise InputError(
                    f"{option} does not apply to {self.links} links: it belongs to networks in which any two items "
                    f"may be linked. Leave out {option} (--{option.replace('_', '-')}) or links (--links)."
                )


def build_network(
    dataset: Dataset,
    plan: Plan,
    registry: Registry | None,
    max_edges: int | None,
    workers: int | None,
    progress: Progress | bool | None,
) -> Network:
    """Carry out a plan: what `Pipeline.build` and `build_baseline` share."""
    source = with_spares(new_source(plan), dataset.names) if plan.goal.survive else new_source(plan)
    with running(max_edges, workers, progress) as run:
        parts = construct(dataset, plan.metric, source, plan.router, run)
    return Network.of(attrs.evolve(parts, registry=registry))


def build(
    data: Any,
    *,
    max_edges: int | None = None,
    workers: int | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Network:
    """Build a network: short for `Pipeline(**options).build(data, ...)`, which list the options and the errors.

    Time and memory grow with the edges, and so with the points, their dimension and `1 / (stretch - 1)`.

    >>> net = build([[0, 0], [3, 4], [3, 5]], stretch=1.5)
    >>> route = net.route(0, 1)
    >>> route.path, route.distance, round(route.stretch, 2)
    ([0, 2, 1], 5.0, 1.37)
    """
    return Pipeline(**_known(options)).build(data, max_edges=max_edges, workers=workers, progress=progress)


class _PairsOnly(Pipeline):
    _LEAST_SEPARATION = 0


def decompose(data: Any, **options: Any) -> PairList:
    """Just the pairs, as a lazy sequence of `(A, B)` arrays of row numbers.

    It takes `build`'s options, and any separation above 0. It costs a build, and raises what `build` does,
    or `InputError` under a builder such as `relay`, whose entries are not pairs.

    >>> [(a.tolist(), b.tolist()) for a, b in decompose([0, 1, 100], separation=4)]
    [([0], [1]), ([0, 1], [2])]
    """
    running = {name: options.pop(name, None) for name in _RUN_OPTIONS}
    return _PairsOnly(**_known(options)).build(data, **running).pairs


def _known(options: dict[str, Any]) -> dict[str, Any]:
    if unknown := options.keys() - attrs.fields_dict(Pipeline).keys():
        allowed = ", ".join([*attrs.fields_dict(Pipeline), *_RUN_OPTIONS])
        raise InputError(f"Unknown option {min(unknown)!r}. Choose from: {allowed}.")
    return options
