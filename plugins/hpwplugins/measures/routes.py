"""Stretch, hops and delivery of the messages that a network's own router moves."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Floats, Ints, Measure, Network, Survey, Verification, require_memory
from hpwcore.measures import TOLERANCE, Traffic, nearest_neighbours, standard_columns, stretch_of
from hpwplugins.measures.messages import sample

_ROUTES_A_TASK = 1 << 17
# Where all routes are followed here, the verifier is needed only for the tables and the stored lengths.
_TOKEN_SAMPLE = 64
# A stretch is kept for the percentiles: once in its batch, and once when they are joined.
_BYTES_A_ROUTE = 16


class _Batch(NamedTuple):
    """What became of some messages. All but the first two fields and `breach` are of those that arrived."""

    n_routes: int
    demand: float
    stretches: Floats
    demands: Floats | None
    hop_sum: float
    max_hops: int
    breach: str | None


class RouteQuality(Measure):
    """The figures are of the traffic, if there is any. The guarantee is tested on other pairs too."""

    columns = standard_columns(
        "max_stretch p99_stretch median_stretch mean_stretch max_hops mean_hops delivery_rate n_routes "
        "routes_exhaustive"
    )
    activity = "routing"

    def measure(self, net: Network, run: Survey) -> dict[str, Any]:
        n, limit = net.n_points, min(run.effort.exhaustive, net.scheme.exhaustive_limit)
        verdict = None if run.is_later else _verify(net, run, exhaustive=n <= limit)
        if run.unsound:
            return {}
        if n <= limit:
            everyone = _send_all(net, run)
        else:
            everyone = [_send(net, sample(n, (run.effort.routes + 1) // 2, None, run.seed), run)]
        counted, exhaustive = everyone, n <= limit
        if run.traffic is not None:
            exhaustive = len(run.traffic.demands) <= max(limit**2, run.effort.routes)
            demanded = run.traffic if exhaustive else sample(n, run.effort.routes, run.traffic, run.seed)
            counted = [_send(net, demanded, run)]
        nearest = [_send(net, _nearest_pairs(net, run), run)] if run.is_later and n > limit else []
        breaches = [_breach_of(verdict), *(batch.breach for batch in (*everyone, *counted, *nearest))]
        # A router that is promised nothing may lose messages: that is a figure, not a fault.
        if net.guarantee.stretch is not None or net.guarantee.hops is not None:
            run.breaches += [breach for breach in breaches if breach][:1]
        figures = _figures(counted) | {"routes_exhaustive": exhaustive}
        return figures if run.traffic else _with_hard_routes(figures, verdict, nearest)


def _verify(net: Network, run: Survey, *, exhaustive: bool) -> Verification:
    # Only the verifier follows the routes after a loss.
    has_losses = net.goal is not None and bool(net.goal.survive)
    samples = _TOKEN_SAMPLE if exhaustive else run.effort.routes
    options: dict[str, Any] = {"seed": run.seed, "workers": run.workers, "progress": run.progress}
    verdict = net.verify(exhaustive=exhaustive and has_losses, samples=samples, **options)
    if math.isnan(verdict.max_stretch):
        run.breaches.append(str(_breach_of(verdict)))
        run.unsound = True
    return verdict


def _breach_of(verdict: Verification | None) -> str | None:
    witness = None if verdict is None else verdict.witness
    return None if witness is None else f"From row {witness.source} to row {witness.target}, {witness.reason}."


def _nearest_pairs(net: Network, run: Survey) -> Traffic:
    ends = np.arange(net.n_points, dtype=np.int32), nearest_neighbours(net.overlay.require_space("Routing"), run)
    return Traffic(np.concatenate(ends), np.concatenate(ends[::-1]), np.ones(2 * net.n_points))


def _send(net: Network, traffic: Traffic, run: Survey) -> _Batch:
    routes = net.route_many(traffic.sources, traffic.targets, workers=run.workers, progress=run.progress)
    distances = net.overlay.direct_distances(traffic.sources, traffic.targets, run)
    return _judge(net, traffic.sources, traffic.targets, traffic.demands, routes.lengths, distances, routes.hops)


def _send_all(net: Network, run: Survey) -> list[_Batch]:
    n, overlay, inside = net.n_points, net.overlay, run.serial(quiet=True)
    require_memory(_BYTES_A_ROUTE * n * n, f"The stretch of all routes among {n:,} points", "Lower `exhaustive`.")

    def work(part: slice) -> _Batch:
        lengths, hops = net.scheme.route_to_each(overlay, range(n)[part], inside)
        sources, targets = np.meshgrid(overlay.order, overlay.order[part])
        apart, distances = sources != targets, overlay.direct_distances(targets, sources, inside)
        lengths, hops = np.reshape(lengths, apart.shape)[apart], np.reshape(hops, apart.shape)[apart]
        return _judge(net, sources[apart], targets[apart], None, lengths, distances[apart], hops)

    return (run.serial() if net.scheme.in_python else run).map_slices(work, n, 1 + _ROUTES_A_TASK // n)


def _judge(
    net: Network, sources: Ints, targets: Ints, demands: Floats | None, lengths: Floats, distances: Floats, hops: Ints
) -> _Batch:
    def breach(k: Any, reason: str) -> str:
        ends = [f"row {row}" if net.names is None else f"{net.names[row]}" for row in (sources[k], targets[k])]
        return f"From {ends[0]} to {ends[1]}, {reason}."

    stretches, arrived, promised, found = stretch_of(lengths, distances), lengths < math.inf, net.guarantee, None
    if not arrived.all():
        found = breach(arrived.argmin(), "the message is not delivered")
    elif promised.stretch is not None and stretches.max(initial=1) > promised.stretch * (1 + TOLERANCE):
        found = breach(
            stretches.argmax(), f"the route has stretch {stretches.max():.10g}, above {promised.stretch:.10g}"
        )
    elif promised.hops is not None and hops.max(initial=0) > promised.hops:
        found = breach(hops.argmax(), f"the route has {hops.max()} hops, above {promised.hops}")
    demand, demands = (len(hops), None) if demands is None else (demands.sum(), demands[arrived])
    hop_sum: Any = hops[arrived].sum() if demands is None else hops[arrived] @ demands
    return _Batch(len(hops), demand, stretches[arrived], demands, hop_sum, hops[arrived].max(initial=0), found)


def _figures(batches: Sequence[_Batch]) -> dict[str, Any]:
    """Of batches without demands, or of one with."""
    n_routes, demands = sum(batch.n_routes for batch in batches), batches[0].demands
    stretches = np.concatenate([batch.stretches for batch in batches])
    if not n_routes:
        ones = dict.fromkeys(["max_stretch", "p99_stretch", "median_stretch", "mean_stretch", "delivery_rate"], 1.0)
        return ones | {"max_hops": 0, "mean_hops": 0.0, "n_routes": 0}
    if not len(stretches):
        return {"delivery_rate": 0.0, "n_routes": n_routes}
    delivered = len(stretches) if demands is None else demands.sum()
    return {
        "max_stretch": stretches.max(),
        "mean_stretch": np.average(stretches, weights=demands),
        **dict(zip(("median_stretch", "p99_stretch"), _quantiles(stretches, demands, [0.5, 0.99]), strict=True)),
        "max_hops": max(batch.max_hops for batch in batches),
        "mean_hops": sum(batch.hop_sum for batch in batches) / delivered,
        "delivery_rate": delivered / sum(batch.demand for batch in batches),
        "n_routes": n_routes,
    }


def _quantiles(values: Floats, demands: Floats | None, shares: list[float]) -> Floats:
    """What `numpy.quantile` gives if the least demand counts as one message. It may sort `values` in place."""
    if demands is None:
        values.sort()
        places = np.multiply(shares, len(values) - 1)
        below, above = values[np.floor(places).astype(int)], values[np.ceil(places).astype(int)]
    else:
        order = values.argsort()
        ends = np.cumsum(demands[order] / max(demands.min(), demands.max() * 1e-12))
        places = np.multiply(shares, ends[-1] - 1)
        # The half keeps rounding in the sums from moving a place to the next value.
        slots = ends.searchsorted([np.floor(places) + 0.5, np.ceil(places) + 0.5]).clip(max=len(order) - 1)
        below, above = values[order[slots]]
    with np.errstate(invalid="ignore"):
        between = below + (places % 1) * (above - below)
    return np.asarray(np.where((below == above) | (places % 1 == 0), below, between), np.float64)


def _with_hard_routes(figures: dict[str, Any], verdict: Verification | None, nearest: list[_Batch]) -> dict[str, Any]:
    """The figures, with the routes that were picked to be hard counted in the worst cases, but in no mean."""
    hard = [(each.n_routes, len(each.stretches), each.stretches.max(initial=1), each.max_hops) for each in nearest]
    if verdict is not None:
        hard.append((verdict.n_routes, verdict.n_delivered, verdict.max_stretch, verdict.max_hops))
    for n_routes, n_delivered, max_stretch, max_hops in hard:
        if n_delivered:
            figures["max_stretch"] = max(figures.get("max_stretch", 1.0), max_stretch)
            figures["max_hops"] = max(figures.get("max_hops", 0), max_hops)
        if not figures["routes_exhaustive"]:
            n_delivered += round(figures["delivery_rate"] * figures["n_routes"])
            figures["n_routes"] += n_routes
            figures["delivery_rate"] = n_delivered / figures["n_routes"]
    return figures
