"""What a network is made of, without its methods: what the driver returns, and what storage reads and writes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.construction.edge_list import require_bounds
from hpwcore.errors import PluginError
from hpwcore.interfaces import Router, Stage
from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import Scheme
from hpwcore.model.table_scheme import TableScheme
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.dataset import Positions
from hpwcore.records.guarantee import Goal, Guarantee
from hpwcore.records.history import History
from hpwcore.records.relays import Spares
from hpwcore.registry import Registry


@attrs.frozen
class BuildStats:
    """What a build cost.

    Attributes:
        seconds: Time by stage, with any compilation: metric, tree, chooser, builder, tables; or baseline, or
            planner; and router, for one that makes tables of its own.
        evaluations: Distances computed; None for coordinates, where they are too cheap to count.
        unlisted_edges: For a graph, how many of the network's edges are not edges of the input; else None.
    """

    seconds: Mapping[str, float] = attrs.Factory(dict)
    evaluations: int | None = None
    unlisted_edges: int | None = None


class Prepared(NamedTuple):
    """A scheme, with the overlay and the router that it is good for."""

    overlay: Overlay
    router: Router
    scheme: Scheme

    @classmethod
    def of(cls, overlay: Overlay, router: Router, scheme: Any) -> "Prepared":
        """What a router returned for an overlay, checked. A `TableScheme` brings the overlay to use."""
        if not isinstance(scheme, Scheme) or not isinstance(scheme.guarantee, Guarantee):
            raise PluginError(f"prepare and restore must return a hpwcore.Scheme with a Guarantee, not {scheme!r}.")
        require_bounds(scheme.guarantee)
        return cls(scheme.overlay if isinstance(scheme, TableScheme) else overlay, router, scheme)


@attrs.frozen(eq=False, slots=False, repr=False)
class Parts:
    """The fields of a `Network`, which documents the public ones.

    Attributes:
        proven: What holds of the edges and tables whatever the router: see `Router.prepare`. By default the guarantee.
        prepared: The router's scheme. It is made again if the overlay or the router has been replaced.
        stored_items: The items of a network that was loaded without its metric, for `with_metric` and `save`.
        spares: The spare links of a builder's network that survives a loss.
        history: What an update needs to know of how the network was made.
        stages: The backends that were passed as objects, kept for an update. The others are looked up in `registry`.
    """

    overlay: Overlay
    router: Router
    guarantee: Guarantee
    backends: Mapping[str, BackendRecord] = attrs.field(factory=dict, kw_only=True)
    names: Sequence[str] | None = attrs.field(default=None, kw_only=True)
    nodes: tuple[Ints, Ints] | None = attrs.field(default=None, kw_only=True)
    stats: BuildStats = attrs.field(factory=BuildStats, kw_only=True)
    goal: Goal | None = attrs.field(default=None, kw_only=True)
    positions: Positions | None = attrs.field(default=None, kw_only=True)
    proven: Guarantee | None = attrs.field(default=None, kw_only=True)
    prepared: Prepared | None = attrs.field(default=None, kw_only=True)
    stored_items: Any = attrs.field(default=None, kw_only=True)
    spares: Spares | None = attrs.field(default=None, kw_only=True)
    history: History = attrs.field(factory=History, kw_only=True)
    stages: Mapping[str, Stage] = attrs.field(factory=dict, kw_only=True)
    registry: Registry | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        prepared = self._prepare()
        for name, value in with_scheme(self.overlay, prepared).items():
            object.__setattr__(self, name, value)

    def _prepare(self) -> Prepared:
        overlay, router, earlier, proven = self.overlay, self.router, self.prepared, self.proven or self.guarantee
        if earlier is not None and earlier.router is router:
            if earlier.overlay is overlay:
                return earlier
            arrays = earlier.scheme.arrays()
            if not arrays or _same_edges(earlier.overlay, overlay):
                return Prepared.of(overlay, router, router.restore(overlay, proven, arrays))
        return prepare(overlay, router, proven, overlay.run())


def prepare(overlay: Overlay, router: Router, proven: Guarantee, run: Run) -> Prepared:
    """A router's scheme for an overlay, checked."""
    return Prepared.of(overlay, router, router.prepare(overlay, proven, run))


def with_scheme(overlay: Overlay, prepared: Prepared) -> dict[str, Any]:
    """The fields that change when an overlay gets a scheme."""
    if prepared.overlay is overlay:
        return {"prepared": prepared}
    # The router has made labels and tables, so the tree's nodes and the builder's proof are void.
    return {
        "prepared": prepared,
        "overlay": prepared.overlay,
        "nodes": None,
        "spares": None,
        "proven": prepared.scheme.guarantee,
    }


def _same_edges(one: Overlay, other: Overlay) -> bool:
    if one.order is not other.order or not np.array_equal(one.graph.edges(), other.graph.edges()):
        return False
    return np.array_equal(one.edge_lengths(), other.edge_lengths())
