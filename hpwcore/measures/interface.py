"""What a measure is, and what it is given."""

import abc
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from hpwcore._util.arrays import Floats
from hpwcore._util.execution import Progress, Run
from hpwcore.measures.columns import Column
from hpwcore.measures.traffic import Traffic

if TYPE_CHECKING:
    from hpwcore.network import Network


@attrs.frozen(kw_only=True)
class Effort:
    """How much work goes into each figure. A study file sets it under `[measure]`.

    Attributes:
        exhaustive: Up to how many points all routes are followed, and the hop diameter is exact whatever that costs.
        routes: Beyond that, about how many routes are sampled.
        sources: And from how many vertices at most the search for the hop diameter starts.
        messages: On how many messages at most the load is counted. By default, as many as take a second or two.
        mst: Up to how many points a figure may measure the distance of every pair, as the minimum spanning tree does.
        repeats: How often a study times the build; the fastest counts.
        threads: The threads that may be used.
    """

    exhaustive: int = 2_000
    routes: int = 20_000
    sources: int = 100
    messages: int | None = None
    mst: int = 30_000
    repeats: int = 1
    threads: int = 1


class Survey(Run):
    """The `Run` that a measure gets: it also says what was asked, and collects what is not a column.

    Attributes:
        seed: For any sample that the measure draws.
        traffic: The messages and their demands; None if every ordered pair counts alike.
        is_later: Whether the network has later distances than those that it was built for.
        memo: For results that depend on the items alone. A study shares it among the networks on one dataset.
        progress: The caller's function, to pass on to methods such as `Network.route_many`.
        arrays: Add arrays here, by name, to have them in `Measurements.arrays`.
        breaches: Add a sentence here if the network breaks its guarantee. A study then marks the run `violated`.
        unsound: Set it if the network cannot be trusted at all. No further measure then runs.
    """

    def __init__(
        self,
        net: "Network",
        *,
        effort: Effort | None = None,
        seed: int = 0,
        traffic: Traffic | None = None,
        is_later: bool = False,
        memo: dict[str, Any] | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.effort = effort or Effort()
        super().__init__(self.effort.threads, progress, inline=net.overlay.run().inline)
        self.seed, self.traffic, self.is_later, self.progress = seed, traffic, is_later, progress
        self.memo = {} if memo is None else memo
        self.arrays: dict[str, Floats] = {}
        self.breaches: list[str] = []
        self.unsound = False


class Measure(abc.ABC):
    """Computes figures of a built network. They become columns of `Network.measure` and of a study's results.

    Attributes:
        columns: The name of each figure, with its title or, to say more about it, a `Column`.
        uses_distances: If false, it gets the network as it was built even when later data are measured.
        activity: What it does, for progress displays and error messages: a phrase such as `"counting crossings"`.
    """

    columns: ClassVar[Mapping[str, str | Column]] = {}
    uses_distances: ClassVar[bool] = True
    activity: ClassVar[str | None] = None

    @abc.abstractmethod
    def measure(self, net: "Network", run: Survey) -> Mapping[str, Any]:
        """A number for each of `columns`. It must not change the network."""
