"""Other kinds of spanner, built as ordinary networks so that the same code measures them and ours."""

import warnings
from typing import Any

from hpwcore._util.execution import Progress
from hpwcore._util.progress import reporter
from hpwcore.bounds import number_above
from hpwcore.construction.backends import resolve
from hpwcore.construction.edge_list import require_edges
from hpwcore.construction.plan import make_plan
from hpwcore.construction.stages import GraphStages
from hpwcore.errors import BackendError, GuaranteeWarning, InputError
from hpwcore.interfaces import Baseline, Spanner
from hpwcore.measures.stretch import StretchFactor, worst_pair
from hpwcore.network import Network
from hpwcore.own_graph import OwnGraph, is_graph
from hpwcore.pipeline import DEFAULT_STRETCH, Pipeline, build_network
from hpwcore.records.guarantee import TOLERANCE, Goal
from hpwcore.registry import Registry, default_registry

__all__ = ["DEFAULT_STRETCH", "Baseline", "Spanner", "build_baseline", "require_edges", "stretch_factor"]


def build_baseline(
    data: Any,
    baseline: Any,
    *,
    metric: Any = None,
    router: Any = None,
    stretch: float | None = None,
    largest_part: bool = False,
    registry: Registry | None = None,
    max_edges: int | None = None,
    workers: int | None = None,
    progress: Progress | bool | None = None,
) -> Network:
    """Build a baseline's network. Its labels are the row numbers, and its tables list the neighbours.

    A router that makes tables, such as `balls`, brings labels of its own.

    Args:
        data: Whatever `build` takes. So are `metric`, `largest_part`, `registry`, `max_edges`, `workers`
            and `progress`.
        baseline: A spec such as `"theta:cones=8"`, or a `Baseline`. Or your own graph: an (m, 2) array of rows or
            names, a NetworkX graph, or a SciPy sparse matrix. The metric gives its edges their lengths.
        router: By default the baseline's own, whose bare name also stands for it with its options.
        stretch: What the baseline's own router is to meet. The graph does not depend on `router`. A baseline that
            does not prove this stretch still builds, with a `GuaranteeWarning`.

    Raises:
        BackendError: If the baseline or the router cannot work on these items.
        BudgetError: If the graph would pass `max_edges` or the memory.

    >>> build_baseline([[0, 0], [1, 0], [2, 0.1]], "path-greedy", stretch=1.5).edges.tolist()
    [[0, 1], [1, 2]]
    """
    goal = Goal(stretch=None if stretch is None else number_above(stretch, 1, "The stretch"))
    dataset, metric = Pipeline(metric=metric, largest_part=largest_part, registry=registry).read(data)
    if baseline is None:
        raise BackendError('The baseline None is not a hpwcore.baselines.Baseline. Give a spec, such as "path-greedy".')
    if is_graph(baseline):
        is_measured = "measured" in resolve("metric", metric, registry or default_registry())[0].provides
        baseline = OwnGraph(baseline, dataset.names, is_measured)
    plan = make_plan({"metric": metric, "baseline": baseline, "router": router}, goal, registry or default_registry())
    network = build_network(dataset, plan, registry, max_edges, workers, progress)
    if goal.stretch is not None:
        assert isinstance(plan, GraphStages)
        _warn_of_shortfall(network, goal.stretch, plan.has_own_router)
    return network


def stretch_factor(
    points: Any,
    edges: Any = None,
    *,
    metric: Any = None,
    assume_metric: bool = False,
    registry: Registry | None = None,
    workers: int | None = None,
    progress: Progress | bool | None = None,
) -> StretchFactor:
    """The largest ratio, over all pairs of items, of their shortest path in a graph to their direct distance.

    It is also called the spanning ratio or the dilation. The result is exact at any size. Under a metric that is known
    to keep the triangle inequality, most pairs are ruled out in groups. Otherwise every pair is measured.

    Args:
        points: Whatever `build` takes, as are `metric`, `registry`, `workers` and `progress`. Or a `Network`, alone.
        edges: The graph, in any form that `build_baseline` takes.
        assume_metric: Take the triangle inequality on trust, as for a function of your own. If it does not hold, the
            value is still that of the pair, but another pair may have a larger one.

    Raises:
        InputError: If the data cannot be used, or the edges do not fit them.

    >>> stretch_factor([[0, 0], [3, 0], [3, 4]], [(0, 1), (1, 2)])
    StretchFactor(value=1.4, pair=(0, 2))
    """
    if isinstance(points, Network) != (edges is None) or (edges is None and metric is not None):
        raise InputError("Give points with their edges and any metric, or else a Network alone.")
    with reporter(progress) as report:
        options: dict[str, Any] = {"metric": metric, "registry": registry, "workers": workers, "progress": report}
        network = points if edges is None else build_baseline(points, edges, **options)
        return worst_pair(network.overlay, network.overlay.run(workers, report), assume_metric=assume_metric)


def _warn_of_shortfall(network: Network, asked: float, has_own_router: bool) -> None:
    # Under another router, all that remains of the baseline's proof is its bound on the shortest paths.
    proven = network.guarantee.stretch if has_own_router else network.guarantee.spanning
    if proven is None or proven > asked * (1 + TOLERANCE):
        found = "no stretch" if proven is None else f"stretch {proven:g}"
        warnings.warn(
            f"The baseline {network.backends['baseline']} proves {found}, not the {asked:g} asked for. "
            "Leave out the stretch, or use the baseline path-greedy, which meets any.",
            GuaranteeWarning,
            stacklevel=3,
        )
