"""The verifier: it trusts neither the builder nor the stored lengths, only the tables and the metric."""

import itertools
import math

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.budget import require_memory
from hpwcore._util.execution import Run, positive_integer
from hpwcore.errors import InputError
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import NotAnEdgeError, Scheme
from hpwcore.records.guarantee import TOLERANCE, Guarantee
from hpwcore.verification.paths import follow_some
from hpwcore.verification.rules import broken_rule
from hpwcore.verification.sampling import anchors_of, hard_pairs, nearest_pairs, table_pairs, uniform_pairs
from hpwcore.verification.tally import Tally, judge

_ROUTES_A_TASK = 1 << 19
_SAMPLE_BYTES = 48


@attrs.frozen
class Witness:
    """Two vertices between which the network fails, and how."""

    source: int
    target: int
    reason: str


@attrs.frozen
class Verification:
    """What `Network.verify` found. Stretch and hops are over the messages that were delivered.

    Attributes:
        ok: The tables are sound, the rules are kept, and every message arrived within the guarantee.
        exhaustive: Whether all ordered pairs were routed, or a sample.
        mean_stretch: Over all pairs, or over the sample's uniformly drawn part; likewise `mean_hops`.
        witness: A failure, if there is one.
    """

    ok: bool
    max_stretch: float
    mean_stretch: float
    max_hops: int
    mean_hops: float
    exhaustive: bool
    n_routes: int
    n_delivered: int
    witness: Witness | None = None

    def __bool__(self) -> bool:
        return self.ok


def verify(
    overlay: Overlay,
    scheme: Scheme,
    guarantee: Guarantee,
    run: Run,
    exhaustive: bool | None,
    samples: int,
    seed: int,
) -> Verification:
    """See `Network.verify`."""
    overlay.require_space("Verifying")
    samples = positive_integer(samples, "samples")
    require_memory(_SAMPLE_BYTES * samples, f"A sample of {samples:,} routes", "Ask for fewer, or for all pairs.")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be an integer from 0 up, not {seed!r}.")
    if exhaustive not in (None, False, True):
        raise InputError(f"exhaustive must be True, False or None, not {exhaustive!r}.")
    if exhaustive is None:
        exhaustive = len(overlay) <= scheme.exhaustive_limit
    run.begin("Checking the tables")
    overlay, fault = _remeasured(overlay, run)
    if fault is not None:
        return _unsound(overlay, fault)
    run.begin("Routing")
    try:
        walked, fault = follow_some(overlay, scheme, seed, run)
        if fault is not None:
            return _unsound(overlay, fault)
        if exhaustive:
            total = typical = _route_all(overlay, scheme, run)
        else:
            total, typical = _route_sample(overlay, scheme, samples, seed, run)
        fault = broken_rule(overlay, scheme, run)
    except NotAnEdgeError as error:
        return _unsound(overlay, (error.label, error.label, str(error)))
    fault = fault or _breach(total, guarantee) or _breach(walked, guarantee)
    return Verification(
        ok=fault is None,
        max_stretch=total.stretch[0],
        mean_stretch=typical.stretch_sum / typical.delivered if typical.delivered else 1.0,
        max_hops=total.hops[0],
        mean_hops=typical.hop_sum / typical.delivered if typical.delivered else 0.0,
        exhaustive=bool(exhaustive),
        n_routes=total.routes,
        n_delivered=total.delivered,
        witness=None if fault is None else _witness(overlay, *fault),
    )


_Fault = tuple[int, int, str]


def _witness(overlay: Overlay, source: int, target: int, reason: str) -> Witness:
    return Witness(overlay.order.item(source), overlay.order.item(target), reason)


def _unsound(overlay: Overlay, fault: _Fault) -> Verification:
    """The verdict on a network whose routes cannot even be measured."""
    return Verification(False, math.nan, math.nan, 0, math.nan, False, 0, 0, _witness(overlay, *fault))


def _remeasured(overlay: Overlay, run: Run) -> tuple[Overlay, _Fault | None]:
    """The overlay with lengths fresh from the metric, and the first flaw in its tables or stored lengths."""
    from hpwcore.kernels.compiler.views import directed
    from hpwcore.kernels.routing.lengths import weigh_edges

    space, fault = overlay.require_space("Verifying"), overlay.fault(run)
    if fault is not None or (overlay.weights is None and space.symmetric):
        return overlay, fault
    if space.symmetric or overlay.on_links:
        weights = overlay.measure_edges(run)
    else:
        weights = weigh_edges(directed(space.view(overlay.order, run)), overlay.graph, run, both_ways=True)
    stored = overlay.edge_lengths(run)
    if not (agree := np.isclose(stored, weights, rtol=TOLERANCE, atol=0)).all():
        slot = int(np.argmin(agree))
        reason = f"the edge is stored with length {stored[slot]:g}, but the metric gives {weights[slot]:g}"
        ends = overlay.graph.owners().item(slot), overlay.graph.neighbours.item(slot)
        fault = *ends, "the edge is not one of the allowed links" if np.isnan(weights[slot]) else reason
    return attrs.evolve(overlay, weights=weights), fault


def _route_sample(overlay: Overlay, scheme: Scheme, samples: int, seed: int, run: Run) -> tuple[Tally, Tally]:
    """The tally of the whole sample, and of its uniformly drawn half."""

    def route(sources: Ints, targets: Ints) -> Tally:
        lengths, hops = scheme.route_many(overlay, sources, targets, run)
        return judge(overlay, sources, targets, lengths, hops, run)

    random = np.random.default_rng(seed)
    anchors = anchors_of(overlay, random)
    typical = route(*uniform_pairs(overlay, (samples + 1) // 2, anchors, random))
    nearest = route(*nearest_pairs(overlay, run))
    # Each hard pair gives four routes. They fill the sample up, unless the nearest neighbours leave little of it.
    n_hard = max((samples // 2 - nearest.routes) // 4, (samples + 15) // 16)
    total = typical + nearest + route(*hard_pairs(overlay, n_hard, anchors, random))
    if scheme.known_paths in ("tables", "build-path"):
        total = sum(itertools.starmap(route, table_pairs(overlay, anchors, run)), total)
    return total, typical


def _route_all(overlay: Overlay, scheme: Scheme, run: Run) -> Tally:
    n, inside = len(overlay), run.serial(quiet=True)
    everyone = np.arange(n, dtype=np.int32)

    def work(part: slice) -> Tally:
        targets = range(n)[part]
        rows = zip(targets, *scheme.route_to_each(overlay, targets, inside), strict=True)
        return sum(
            (judge(overlay, everyone, np.full(n, q, np.int32), lengths, hops, inside) for q, lengths, hops in rows),
            Tally(),
        )

    step = max(1, min(_ROUTES_A_TASK // n, n // 8))
    return sum((run.serial() if scheme.in_python else run).map_slices(work, n, step), Tally())


def _breach(tally: Tally, guarantee: Guarantee) -> _Fault | None:
    (stretch, *stretched), (hops, *longest) = tally.stretch, tally.hops
    if tally.lost is not None:
        return *tally.lost, "the message is not delivered"
    if guarantee.stretch is not None and stretch > guarantee.stretch * (1 + TOLERANCE):
        return stretched[0], stretched[1], f"the route has stretch {stretch:.10g}, above {guarantee.stretch:.10g}"
    if guarantee.hops is not None and hops > guarantee.hops:
        return longest[0], longest[1], f"the route has {hops} hops, above {guarantee.hops}"
    return None
