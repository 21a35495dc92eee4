"""The public way to build a network: `Pipeline` holds the options, and `build` is its short form."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import attrs

from hpwcore._util.execution import Progress
from hpwcore.construction import defaults
from hpwcore.construction.backends import resolve, stated_metric
from hpwcore.construction.driver import construct, new_source, running
from hpwcore.construction.goals import RULES, checked_goal, checked_links
from hpwcore.construction.plan import make_plan
from hpwcore.construction.stages import Plan
from hpwcore.errors import InputError, RouterWarning
from hpwcore.model.pair_list import PairList
from hpwcore.network import Network
from hpwcore.plugin.spec import Default
from hpwcore.reading import as_dataset
from hpwcore.reading.datasets.stated_metric import measures_edges
from hpwcore.records.dataset import Dataset
from hpwcore.records.guarantee import TOLERANCE, Goal
from hpwcore.registry import Registry, default_registry
from hpwcore.updates.sources import with_spares

DEFAULT_STRETCH = defaults.STRETCH
_RUN_OPTIONS = "max_edges", "workers", "progress"
_ANY_LINKS = Default("any")


def _reusable(rule: Any) -> Any:
    """A rule that is given as an iterator would be empty by the second build."""
    return tuple(rule) if isinstance(rule, Iterator) else rule


@attrs.frozen(kw_only=True)
class Pipeline:
    """A choice of backends and a goal, ready to build networks.

    Each backend is given as a name, as a spec with options such as `"minkowski:p=3"`, or as an object. None picks the
    default. In a rule, a vertex is given by its name or its row number, and any rule picks `links="planned"`.

    Attributes:
        metric: The distance, which may also be any function of two items. The default is what the data suggest, or
            else `euclidean`.
        tree: How the items are clustered. The default is `kd-ball`, or `bisector` for items without coordinates.
            A builder may prefer another: `classic` uses `quadtree` or `net-tree`.
        wspd: The builder, which decides which clusters are linked. The default is `certified`, or `exact` for a
            matrix, or `classic` with a `separation`, or `relay` with `survive`. `relay` needs far fewer edges.
        representatives: The chooser, which picks the item that stands for each cluster.
        router: What moves the messages. The default is `heavy-path`, or `balls` on given or greedy links.
        stretch: The most that a route may exceed the direct distance, as a factor. The default is 2.
        separation: Build the paper's network in place of meeting a stretch: any two linked clusters lie at least this
            many times their larger diameter apart.
        max_hops: The most hops that a route may take. Unless `wspd` or planned links are chosen, the builder is `hubs`
            or `relay`, whichever makes fewer edges.
        links: Which items may be linked. With `"any"`, any two may be. `"given"` takes all the edges of a graph.
            `"greedy"` takes few of those edges or, if the data are no graph, few of all pairs. `"planned"` searches
            for the fewest that keep the rules below, and is for up to a few thousand items.
        survive: With 1, spare links are added, so that the guarantee still holds after any one vertex is lost: see
            `Network.without`. The build works out each loss in turn, so it is much slower.
        planner: The backend that chooses planned links. The default is `local-search`.
        max_degree: The most links that a vertex may have: one number for all, or a mapping such as `{"pi": 3}`, in
            which the key None stands for all other vertices.
        no_transit: The vertices that send and receive, but never forward for others.
        required: The pairs of vertices that must be linked.
        forbidden: Pairs, or larger groups, of vertices of which no two may be linked.
        largest_part: Of a graph in several parts, keep the largest. `Network.names` says which vertices those are.
        registry: Where names of backends are looked up. The default is among the installed plugins.
    """

    metric: Any = None
    tree: Any = None
    wspd: Any = None
    representatives: Any = defaults.CHOOSER
    router: Any = defaults.TABLE_ROUTER
    stretch: float | None = None
    separation: float | None = None
    max_hops: int | None = None
    links: str = _ANY_LINKS
    survive: int = 0
    planner: Any = None
    max_degree: Any = None
    no_transit: Any = attrs.field(default=None, converter=_reusable)
    required: Any = attrs.field(default=None, converter=_reusable)
    forbidden: Any = attrs.field(default=None, converter=_reusable)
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
        network = build_network(dataset, stages, self.registry, max_edges, workers, progress, self._rules())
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
        return dataset, suggested if self.metric is None or measures_edges(stated, dataset) else self.metric

    def stages(self, metric: Any) -> Plan:
        """The backends that would run under this metric, with the defaults filled in.

        Raises:
            BackendError: If one is unknown, has wrong options, or cannot work with the others.
        """
        return make_plan(self._given(metric), self._goal(), self.registry or default_registry())

    def _given(self, metric: Any) -> dict[str, Any]:
        """The backends by kind. The default router depends on the links, so it is left open."""
        router = None if isinstance(self.router, Default) and self.links != "any" else self.router
        on_tree = {"tree": self.tree, "chooser": self.representatives, "builder": self.wspd}
        return {"metric": metric, **on_tree, "planner": self.planner, "router": router}

    def _rules(self) -> dict[str, Any]:
        return {rule: getattr(self, rule) for rule in RULES if getattr(self, rule) is not None}

    def _goal(self) -> Goal:
        options = attrs.asdict(self, recurse=False)
        links = checked_links(self.links, [name for name in options if not isinstance(options[name], Default | None)])
        bounds = self.stretch, self.separation, self.max_hops, self.survive
        return checked_goal(links, *bounds, least_separation=self._LEAST_SEPARATION)


def build_network(
    dataset: Dataset,
    plan: Plan,
    registry: Registry | None,
    max_edges: int | None,
    workers: int | None,
    progress: Progress | bool | None,
    rules: Mapping[str, Any] | None = None,
) -> Network:
    """Carry out a plan: what `Pipeline.build` and `build_baseline` share."""
    source = with_spares(new_source(plan, dataset.names, rules or {}), dataset.names)
    with running(max_edges, workers, progress) as run:
        parts = construct(dataset, source, run)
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

    Give a `separation`, which may be any number above 0, for a well-separated pair decomposition. Without one, the
    pairs only keep a stretch, and are not well separated. A separation picks the paper's trees by default, but
    `tree="kd-ball"`, or `tree="bisector"` without coordinates, gives far fewer pairs.

    It takes `build`'s other options too. It costs a build, and raises what `build` does, or `InputError`
    under a builder such as `relay`, whose entries are not pairs.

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
