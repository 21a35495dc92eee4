"""What a planner is given, and what it returns. Vertices are row numbers throughout."""

import abc
from collections.abc import Sequence
from typing import Any, ClassVar

import attrs

from hpwcore._util.arrays import Flags, Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.interfaces import Stage
from hpwcore.records.rules import vertex_title


@attrs.frozen(eq=False, kw_only=True)
class Previous:
    """The network that an update or a loss starts from, in the new rows.

    Attributes:
        links: The (m, 2) earlier links that are still allowed.
        next_hops: The earlier next hops, as in `Routing`; -1 where the vertex, its destination or the link is new
            or gone.
        is_unchanged: Whether the vertices, the earlier links and their lengths are all as they were.
        is_tolerant: Whether the caller gave `tolerate`, and so wants nothing changed that keeps `Problem.stretch`.
        is_fixed: Whether a vertex was lost from a network that was to survive it. The answer must keep `links`.
    """

    links: Ints
    next_hops: Ints
    is_unchanged: bool = False
    is_tolerant: bool = False
    is_fixed: bool = False


@attrs.frozen(eq=False, kw_only=True)
class Problem:
    """A request for links and next hops among n vertices. A planner must not change its arrays.

    Attributes:
        lengths: The (n, n) length of each link; infinite where none is allowed, and on the diagonal.
        distances: No route from v to q may be longer than `stretch * distances[q, v]`.
        has_gaps: Whether only some links are allowed. The `distances` are then the shortest paths through `transit`
            vertices, and after a loss they are those among the remaining vertices.
        max_hops: The most hops that a route may take; None leaves that to the planner.
        max_degree: The most links that each vertex may have.
        transit: Whether each vertex may forward for others.
        required: The (k, 2) links that the answer must have.
        survive: With 1, the problem that is left after any one loss must have an answer on the same links.
        previous: For an update or a loss, the network to start from.
    """

    lengths: Floats
    distances: Floats
    has_gaps: bool
    stretch: float
    max_hops: int | None
    max_degree: Ints
    transit: Flags
    required: Ints
    survive: int = 0
    previous: Previous | None = None
    names: Sequence[str] | None = None

    def __len__(self) -> int:
        return len(self.lengths)

    def title(self, row: int) -> str:
        """How an error message names a vertex."""
        return vertex_title(self.names, row)


@attrs.frozen(eq=False)
class Routing:
    """A planner's answer.

    Attributes:
        links: (m, 2) rows. They may include links that no route takes.
        next_hops: (n, n) rows: vertex v sends a message for q to `next_hops[q, v]`. The diagonal is ignored.
        hops_after_loss: Under `survive`, the most hops that a route takes after any one loss. By default it is
            `Problem.max_hops`, or else n - 1.
    """

    links: Any
    next_hops: Any
    hops_after_loss: int | None = None


class Planner(Stage, abc.ABC):
    """Chooses links and next hops for `links="planned"`.

    It `provides` the name of each option that it can keep: `max_hops`, `max_degree`, `no_transit`, `required`,
    `forbidden` and `survive`; and `links` if it takes a graph or a matrix with gaps. Any other is refused for it.
    """

    max_points: ClassVar[int] = 1_000
    """A larger input is refused before a distance is measured."""

    @abc.abstractmethod
    def plan(self, problem: Problem, run: Run) -> Routing:
        """The answer, whose every route the core then follows. Only `survive` is taken on trust, until `verify`.

        Raise `InputError`, with the cause, for a problem that it cannot solve, and `over_budget(...)` if the links
        would pass `run.max_edges`.
        """
