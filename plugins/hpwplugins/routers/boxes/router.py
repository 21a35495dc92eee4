"""The router `boxes`, in the manner of Bose et al. (2017): a message carries coordinates, not a label."""

from collections.abc import Iterator
from typing import Any

import attrs

from hpwcore import BackendError, Guarantee, Overlay, Router, Run, Scheme


def _check_reach(router: Any, field: Any, reach: Any) -> None:
    if type(reach) is not int or reach not in (1, 2):
        raise BackendError(f"The boxes router's reach must be 1 or 2, not {reach!r}.")


@attrs.frozen(slots=False)
class BoxRouter(Router):
    """Go to the neighbour whose box holds the destination's coordinates; if there is none, go up.

    A neighbour gets several boxes where one would hold an item of another cluster. So the routes are those of
    `heavy-path` on any tree, and keep its guarantee.

    Attributes:
        reach: With 2, a vertex also holds its neighbours' tables, and skips steps of the climb.
    """

    reach: int = attrs.field(default=1, validator=_check_reach)
    needs = frozenset({"coordinates", "pairs"})

    @staticmethod
    def rehearsals() -> Iterator[dict[str, Any]]:
        """Builds that call the kernels which the plain router does not."""
        yield {"router": "boxes:reach=2"}

    def prepare(self, overlay: Overlay, proven: Guarantee, run: Run) -> Scheme:
        from hpwplugins.routers.boxes.cover import cover_entries
        from hpwplugins.routers.boxes.schemes import OneLocal, TwoLocal

        cover = cover_entries(overlay, run)
        if self.reach == 1:
            return OneLocal(overlay, cover, proven.noting("The boxes send every message where the tables do."))
        return TwoLocal(overlay, cover, proven.noting("A skip makes no route longer, by the triangle inequality."))
