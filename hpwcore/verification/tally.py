"""Sums and extremes over routes, each held against its direct distance in the direction taken."""

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.model.overlay import Overlay

_DISTANCES_A_TASK = 1 << 18


@attrs.frozen
class Tally:
    """An extreme is `(value, source, target)`, in labels."""

    routes: int = 0
    delivered: int = 0
    stretch_sum: float = 0.0
    hop_sum: float = 0.0
    stretch: tuple[float, int, int] = (1.0, 0, 0)
    hops: tuple[int, int, int] = (0, 0, 0)
    lost: tuple[int, int] | None = None

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.routes + other.routes,
            self.delivered + other.delivered,
            self.stretch_sum + other.stretch_sum,
            self.hop_sum + other.hop_sum,
            max(self.stretch, other.stretch),
            max(self.hops, other.hops),
            self.lost or other.lost,
        )


def judge(overlay: Overlay, sources: Ints, targets: Ints, lengths: Floats, hops: Ints, run: Run) -> Tally:
    """The tally of at least one route, from the lengths and hops that a scheme gave."""
    from hpwcore.kernels.checks import auditing

    lengths, hops = (
        np.require(np.reshape(values, len(sources)), kind, ["C", "W"])
        for values, kind in ((lengths, np.float64), (hops, np.int32))
    )
    routes, delivered, stretch_sum, hop_sum, stretch, worst, longest, lost = auditing.judge(
        _direct_distances(overlay, sources, targets, run), sources, targets, lengths, hops
    )

    def ends(index: int) -> tuple[int, int]:
        return sources.item(index), targets.item(index)

    most_hops = (int(hops[longest]), *ends(longest)) if delivered else (0, 0, 0)
    return Tally(
        routes, delivered, stretch_sum, hop_sum, (stretch, *ends(worst)), most_hops, ends(lost) if lost >= 0 else None
    )


def _direct_distances(overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> Floats:
    from hpwcore.kernels.compiler.views import directed, measure

    if overlay.require_space("Verifying").links is not None or overlay.has_detours:
        # A view of a graph is dear to make, and its space knows when searches are cheaper.
        return overlay.direct_distances(overlay.order[sources], overlay.order[targets], run)
    view, found = directed(overlay.view), np.empty(len(sources))
    run.map_slices(lambda part: measure(view, sources[part], targets[part], found[part]), len(found), _DISTANCES_A_TASK)
    return found
