"""Checks a sample of whole paths, since a scheme's batch methods return only lengths and hops.

Each path must follow the network's edges, and have the length that the batch methods report for it.
"""

import math

import numpy as np

from hpwcore._util.execution import Run
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import NotAnEdgeError, Scheme, checked_path
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.verification.tally import Tally, judge

# The numbers of sources and of targets. They are fewer on a large network, where one path may search all of it.
_ENDS, _FEWER_ENDS, _LARGE = 24, 8, 20_000


def follow_some(overlay: Overlay, scheme: Scheme, seed: int, run: Run) -> tuple[Tally, tuple[int, int, str] | None]:
    """Tally some paths. Also returns two labels and a reason if a path leaves the edges or a batch method differs."""
    n, random, inside = len(overlay), np.random.default_rng(seed), run.serial(quiet=True)
    count = min(n, _ENDS if n <= _LARGE and not scheme.in_python else _FEWER_ENDS)
    starts, ends = (random.choice(n, count, replace=False).astype(np.int32) for _ in range(2))
    sources, targets = np.tile(starts, count), ends.repeat(count)
    lengths, hops = np.empty(len(sources)), np.empty(len(sources), np.int32)
    for k, (source, target) in enumerate(zip(sources.tolist(), targets.tolist(), strict=True)):
        try:
            path = checked_path(scheme, overlay, source, target)
        except NotAnEdgeError as error:
            return Tally(), (source, target, str(error))
        lengths[k], hops[k] = overlay.length(path) if path[-1] == target else math.inf, len(path) - 1
    claims = {"route_many": scheme.route_many(overlay, sources, targets, inside)[0]}
    if n <= scheme.exhaustive_limit:
        claims["route_to_each"] = np.array(
            [scheme.route_to_each(overlay, range(q, q + 1), inside)[0][0][starts] for q in ends.tolist()]
        )
    for method, claimed in claims.items():
        if not (agree := np.isclose(np.reshape(claimed, len(lengths)), lengths, rtol=TOLERANCE, atol=0)).all():
            k = int(np.argmin(agree))
            reason = f"the router's path has length {lengths[k]:g}, but its {method} gives {np.ravel(claimed)[k]:g}"
            return Tally(), (sources.item(k), targets.item(k), reason)
    return judge(overlay, sources, targets, lengths, hops, inside), None
