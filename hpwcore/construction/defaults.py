"""Every built-in backend that the core picks when the caller names none. No other module of the core goes by a name.

A name that is a `Default` means the built-in backend even if a plugin offers another of that name.
"""

import math

from hpwcore.interfaces import Metric
from hpwcore.plugin.spec import Default
from hpwcore.records.guarantee import Goal

STRETCH = 2.0
METRIC_FOR = {
    "points": "euclidean",
    "degrees": "haversine",
    "matrix": "precomputed",
    "edges": "graph",
    "words": "levenshtein",
}
"""For each kind of data, the metric that reading suggests."""
TAKES_BY_NAME = {
    **{name: kind for kind, name in METRIC_FOR.items()},
    **dict.fromkeys(["minkowski", "manhattan", "chebyshev", "angular", "sqeuclidean", "cosine", "sklearn"], "points"),
    "hamming": "words points",
}
"""What a metric that does not declare `Metric.takes` is taken to measure. Plugins older than `takes` rely on this."""
METRIC = Default(METRIC_FOR["points"])
CHOOSER = Default("heavy-path")
TABLE_ROUTER = Default("heavy-path")
"""For a network whose builder or planner made its tables."""
GRAPH_ROUTER = Default("balls")
"""For given or greedy links, which come without tables."""
GREEDY_LINKS = Default("path-greedy")
PLANNER = Default("local-search")
ROUTER_FOLLOWING = {
    "tables": TABLE_ROUTER,
    "build-path": Default("build-path"),
    "shortest-path": Default("shortest-path"),
}
"""For each value of `Router.follows`, the router that stands in when a saved network's own is missing."""
COORDINATE_TREE, METRIC_TREE = Default("kd-ball"), Default("bisector")
MEASURES = tuple(map(Default, ("size", "weight", "routes", "spanning", "load")))
"""What `Network.measure` and every study measure, in the order in which they run."""

_RELAY, _HUBS = Default("relay"), Default("hubs")
_MOST_HOPS_OF_HUBS = 3
# With many hops allowed, hubs need fewer edges than relay only in high dimension, when relay has this many per point.
_DENSE = 16


def builder(goal: Goal, metric: Metric) -> Default:
    """The builder that suits a goal."""
    if goal.separation is not None:
        return Default("classic")
    if goal.survive:
        return _RELAY
    if goal.max_hops is not None:
        return _HUBS if goal.max_hops <= _MOST_HOPS_OF_HUBS else _RELAY
    return Default("exact" if "measured" in metric.provides else "certified")


def tree(metric: Metric) -> Default:
    """The tree for a builder that has no `default_tree` of its own."""
    return COORDINATE_TREE if "coordinates" in metric.provides else METRIC_TREE


def rival(goal: Goal, metric: Metric) -> Default | None:
    """A second builder to try: under a limit on hops, only trying both relay and hubs shows which makes fewer edges."""
    return _HUBS if builder(goal, metric) is _RELAY and not goal.survive else None


def rival_goes_first(goal: Goal, n: int) -> bool:
    """Whether the rival is the likelier to win. The edges of the first builder are the budget of the second."""
    return (goal.max_hops or 0) <= math.log2(n) + 1


def rival_may_win(n_edges: int, n: int) -> bool:
    """Whether the rival is worth a try, once the other builder has gone first and made so many edges."""
    return n_edges > _DENSE * n
