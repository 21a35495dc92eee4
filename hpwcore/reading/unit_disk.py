"""The graph that links every two points within a radius."""

import decimal
import math
from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats, Longs, as_points
from hpwcore._util.budget import require_memory
from hpwcore.bounds import number_above
from hpwcore.construction.backends import metric_spec, resolve
from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.construction.metric_input import MetricSpec
from hpwcore.errors import InputError
from hpwcore.model.spaces import VectorSpace
from hpwcore.plugin.spec import Default
from hpwcore.reading.datasets.items import counted, describe
from hpwcore.reading.datasets.parts import settle_parts
from hpwcore.reading.memory.objects import as_dataset
from hpwcore.records.dataset import Dataset, Positions
from hpwcore.registry import Registry, default_registry

# The memory per edge: the pair from the search, its length, and both arcs before and after sorting.
_BYTES_AN_EDGE = 112
_SAMPLE = 2048
_NEIGHBOURS = 8
# Neighbours on a grid of spacing 0.1 are a rounding error more or less than 0.1 apart.
_SLACK = 1 + 1e-12


def unit_disk(
    points: Any,
    radius: float,
    *,
    metric: Any = None,
    largest_part: bool = False,
    registry: Registry | None = None,
) -> Dataset:
    """The unit disk graph, which joins every two points within `radius` by an edge as long as their distance.

    Build on it with `links="given"` or `"greedy"`. The result keeps the names, and holds the points as `positions`.
    Copies of a point are joined by edges of length 0. Time and memory are about linear in the points and the edges.

    Args:
        points: An (n, d) array, a data frame, or a `Dataset` of points.
        radius: In the metric's unit, which is km for latitude and longitude. The tolerance is a relative 1e-12.
        metric: A norm or an arc length, such as `"manhattan"` or `"haversine"`. By default what the data suggest.
        largest_part: If the graph falls into parts, keep the largest.
        registry: Where the metric's name is looked up.

    Raises:
        InputError: If the items have no coordinates, or the graph falls into parts. The error then gives the
            least radius that connects it.
        BudgetError: If the edges would not fit in memory.

    >>> unit_disk([[0, 0], [3, 4], [3, 5]], radius=5).data.toarray().tolist()
    [[0.0, 5.0, 0.0], [5.0, 0.0, 1.0], [0.0, 1.0, 0.0]]
    """
    from scipy.sparse.csgraph import connected_components

    radius = number_above(radius, 0, "The radius")
    given, space, spec = _bind(points, metric, registry or default_registry())
    unit = " km" if is_in_kilometres(space) else ""
    graph = _graph(space, radius)
    count, part = connected_components(graph, connection="strong")
    if count > 1 and not largest_part:
        raise InputError(
            f"At a radius of {radius:g}{unit}, the points fall into {count:,} parts, of which the largest has "
            f"{np.bincount(part).max():,} of {len(space):,}. The least radius that connects them is "
            f"{_rounded_up(_connecting_radius(space, part))}{unit}. Give at least that (--radius), or keep the "
            "largest part with --largest-part (in Python, largest_part=True)."
        )
    content = f"{counted(graph.nnz // 2, 'edge')} between {counted(len(space), 'point')} within {radius:g}{unit}"
    description = describe("unit disk graph", f"{content} ({spec})", METRIC_FOR["edges"], [])
    positions = Positions(as_points(given.data), "degrees" in spec.takes, radius, str(spec))
    description = "; ".join(filter(None, [given.description, description]))
    dataset = Dataset(graph, given.names, METRIC_FOR["edges"], description, positions=positions, reading=given.reading)
    dataset = dataset.read_with(suggested=str(given.metric), largest_part=largest_part)
    return dataset if count == 1 else settle_parts(dataset, keep_largest=True)


def is_in_kilometres(space: object) -> bool:
    """Whether a space is a sphere whose radius is the Earth's in kilometres."""
    return 6350 < getattr(space, "radius", 0) < 6400


def _bind(points: Any, metric: Any, registry: Registry) -> tuple[Dataset, VectorSpace, MetricSpec]:
    """The dataset, its space, and the metric's spec."""
    given = as_dataset(points, None if metric is None else metric_spec(*resolve("metric", metric, registry)))
    suggested = Default(given.metric) if isinstance(given.metric, str) else given.metric
    backend, record = resolve("metric", suggested if metric is None else metric, registry)
    space = backend.bind(given.data) if "coordinates" in backend.provides else None
    if not isinstance(space, VectorSpace):
        raise InputError(
            f"A unit disk graph needs points under a norm or on a sphere, and the metric here is {record}. "
            "Give coordinates and a metric such as euclidean or haversine, or leave out the radius (--radius)."
        )
    if given.names is not None and len(given.names) != len(space):
        raise InputError(f"There are {len(given.names)} names for {len(space)} items. Give one each.")
    return given, space, metric_spec(backend, record)


def _scaled(space: VectorSpace) -> tuple[Floats, int]:
    """The points, divided by a power of two so that no power of a difference overflows, and its exponent."""
    exponent = math.frexp(np.abs(space.coordinates).max())[1] + 1
    return np.ldexp(space.coordinates, -exponent), exponent


def _tree(points: Floats) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points, balanced_tree=False)


def _graph(space: VectorSpace, radius: float) -> Any:
    from scipy import sparse

    n, (points, exponent) = len(space), _scaled(space)
    chord = 2 * math.sin(min(radius / space.radius, math.pi) / 2) if space.radius else radius
    # The search radius is slightly too large, to allow for rounding and underflow. The metric then decides.
    with np.errstate(over="ignore"):
        reach = float(np.ldexp(chord * (1 + 1e-9), -exponent))
    reach = min(max(reach, 1e-290 ** (1 / space.p) if space.p < math.inf else 0), points.shape[1] ** (1 / space.p))
    tree = _tree(points)
    sample = points if n <= _SAMPLE else np.random.default_rng(0).choice(points, _SAMPLE, replace=False)
    expected = (tree.count_neighbors(_tree(sample), reach, space.p) / len(sample) - 1) * n / 2
    remedy = 'Give a smaller radius (--radius), or use links="greedy" (--links greedy) on the points themselves.'
    require_memory(expected * _BYTES_AN_EDGE, f"The {expected:.1e} edges of this unit disk graph", remedy)
    pairs = tree.query_pairs(reach, space.p, output_type="ndarray").astype(np.int32)
    lengths = space.distances(*pairs.T)
    within = lengths <= radius * _SLACK
    lows, highs = pairs[within].T
    return sparse.csr_array((np.tile(lengths[within], 2), (np.r_[lows, highs], np.r_[highs, lows])), shape=(n, n))


def _connecting_radius(space: VectorSpace, part: Any) -> float:
    """The least radius that connects these components: the longest edge of a minimum spanning tree.

    This is Boruvka's method. The shortest edge out of any component is a lower bound on the answer, so all known edges
    within that bound can be added at once. The edges to each point's nearest neighbours leave few components after the
    first round.
    """
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    points, rows = np.unique(_scaled(space)[0], axis=0, return_index=True)
    n, part = len(rows), part[rows]
    nearest = _tree(points).query(points, list(range(1, min(_NEIGHBOURS, n) + 1)), p=space.p)[1]
    lengths = space.distances(rows[:, None], rows[nearest])
    tails, heads, bound = np.arange(n).repeat(nearest.shape[1]), nearest.ravel(), float(lengths[:, :2].max())
    exits = np.empty((2, 0), np.int64)
    while True:
        ends = part[np.c_[np.stack([tails, heads])[:, lengths.ravel() <= bound], exits]]
        joined = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(part.max() + 1,) * 2)
        part = np.unique(connected_components(joined, directed=False)[1][part], return_inverse=True)[1]
        if not part.any():
            return bound
        exits = _ways_out(points, space.p, part)
        bound = max(bound, float(space.distances(*rows[exits]).max()))


def _ways_out(points: Floats, p: float, part: Any) -> Longs:
    """The ends of each component's shortest edge to another component.

    Any two components differ in some bit of their numbers, so one search per bit and side finds all these edges.
    """
    gaps, others = np.full(len(points), math.inf), np.zeros(len(points), np.int64)
    for bit in range(int(part.max()).bit_length()):
        sides = np.flatnonzero((part >> bit) & 1), np.flatnonzero((~part >> bit) & 1)
        for here, there in sides, sides[::-1]:
            found, nearest = _tree(points[there]).query(points[here], p=p)
            better = found < gaps[here]
            gaps[here[better]], others[here[better]] = found[better], there[nearest[better]]
    order = np.lexsort((gaps, part))
    starts = order[np.unique(part[order], return_index=True)[1]]
    return np.stack([starts, others[starts]])


def _rounded_up(radius: float) -> str:
    """The radius rounded up to six digits, so that it still connects the points when the user types it in."""
    context = decimal.Context(prec=6, rounding=decimal.ROUND_CEILING)
    return f"{float(context.create_decimal(radius / math.sqrt(_SLACK))):g}"
