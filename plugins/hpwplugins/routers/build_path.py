"""The paper's BuildPath, which needs the pair that separates the two ends and so is not local."""

from typing import ClassVar, Literal, cast

import attrs
import numpy as np

from hpwcore import Floats, Ints, Overlay, Router, Run, Tables, TableScheme

_ROUTES_A_TASK = 1 << 14


@attrs.frozen(slots=False)
class BuildPath(Router):
    """`BuildPath(p, r(a))`, the edge to `r(b)`, then `BuildPath(r(b), q)`, for the pair {a, b} of p and q.

    From a representative down, the tables follow BuildPath. So the path is the tables' route from r(a) to p
    in reverse, and then theirs from r(a) to q, where r(a) is the vertex at which a local route stops climbing.
    """

    follows: ClassVar[Literal["build-path"]] = "build-path"
    keeps_to_edges: ClassVar[bool] = True
    exhaustive_limit: ClassVar[int] = 20_000

    def path(self, overlay: Overlay, source: int, target: int) -> Ints:
        ends = np.array([[source], [target]], np.int32)
        crossing = int(_crossings(overlay, ends[0], ends[1], Run(1, inline=True))[0])
        back = TableScheme.path(overlay, crossing, source)
        if back[-1] != source:
            return np.array([source], np.int32)
        return np.concatenate([back[:0:-1], TableScheme.path(overlay, crossing, target)])

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        crossings = _crossings(overlay, sources, targets, run)
        back, onward = (TableScheme.route_many(overlay, crossings, ends, run) for ends in (sources, targets))
        return back[0] + onward[0], back[1] + onward[1]


def _crossings(overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> Ints:
    from hpwcore.kernels import find_crossings

    crossings = np.empty(len(sources), np.int32)

    def work(part: slice) -> None:
        find_crossings(cast(Tables, overlay.tables), sources[part], targets[part], overlay.hop_limit, crossings[part])

    run.map_slices(work, len(sources), _ROUTES_A_TASK)
    return crossings
