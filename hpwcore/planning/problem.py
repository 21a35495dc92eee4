"""From a space, a goal and perhaps an earlier network to a planner's `Problem`."""

from collections.abc import Sequence

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.errors import InputError
from hpwcore.model.detours import Detours, allowed_lengths
from hpwcore.model.overlay import Overlay
from hpwcore.model.spaces import Space
from hpwcore.planning.interface import Previous, Problem
from hpwcore.planning.proof import follow_all
from hpwcore.planning.tables import next_hops_of
from hpwcore.records.guarantee import Goal, Guarantee
from hpwcore.records.rules import Rules


@attrs.frozen(eq=False)
class Earlier:
    """The planned network that an update or a loss starts from.

    Attributes:
        rows: For each new row, the old one, or -1.
        tolerate: The stretch up to which nothing is to change.
        fixed: Whether a vertex is lost from a network that was to survive it, so that no link may be added.
    """

    overlay: Overlay
    guarantee: Guarantee
    rows: Ints
    tolerate: float | None = None
    fixed: bool = False

    def row_of_label(self) -> Ints:
        """The new row of each old label; -1 for a vertex that has left."""
        rows, staying = np.full(len(self.overlay), -1, np.int32), np.flatnonzero(self.rows >= 0)
        rows[self.overlay.labels[self.rows[staying]]] = staying
        return rows


def pose(
    space: Space, goal: Goal, rules: Rules, names: Sequence[str] | None, earlier: Earlier | None, run: Run
) -> Problem:
    """The problem. Raises `InputError` if the rules contradict each other or the allowed links."""
    n, stretch, max_hops = len(space), goal.stretch, goal.max_hops
    rules.require_consistent(n, names)
    lengths, transit = allowed_lengths(space, rules, run), rules.transit(n)
    has_gaps = space.links is not None or bool(rules.forbidden)
    if earlier is not None and earlier.fixed:
        stretch, max_hops = earlier.guarantee.stretch, earlier.guarantee.hops
    elif earlier is not None and earlier.tolerate is not None:
        stretch = earlier.tolerate
    assert stretch is not None
    problem = Problem(
        lengths=lengths,
        distances=Detours(lengths, transit).matrix(run) if has_gaps else np.where(lengths < np.inf, lengths, 0),
        has_gaps=has_gaps,
        stretch=float(stretch),
        max_hops=max_hops,
        max_degree=rules.degree_limits(n),
        transit=transit,
        required=np.array(rules.required, np.int32).reshape(-1, 2),
        survive=goal.survive,
        previous=None if earlier is None else _previous(earlier, lengths),
        names=names,
    )
    _require_possible(problem, rules)
    return problem


def _require_possible(problem: Problem, rules: Rules) -> None:
    for a, b in problem.required.tolist():
        if problem.lengths[a, b] == np.inf:
            raise InputError(
                f"required asks for a link from {problem.title(a)} to {problem.title(b)}, which the data do not "
                "have. Give its length, or drop the rule."
            )
    if problem.distances.max() == np.inf:
        a, b = divmod(int(problem.distances.argmax()), len(problem))
        causes = " and ".join(sorted(rules.words() & {"forbidden", "no_transit"}))
        raise InputError(
            f"Under {causes}, no path of allowed links joins {problem.title(a)} to {problem.title(b)}. "
            "Let another vertex forward, or allow another link."
        )


def _previous(earlier: Earlier, lengths: Floats) -> Previous:
    n, old, row_of_label = len(lengths), earlier.overlay, earlier.row_of_label()
    tails, heads = row_of_label[old.graph.owners()], row_of_label[old.graph.neighbours]
    today = np.where((tails >= 0) & (heads >= 0), lengths[tails, heads], np.inf)
    is_link = np.zeros((n, n), np.bool_)
    is_link[tails[today < np.inf], heads[today < np.inf]] = True

    old_hops = next_hops_of(old.tables)
    # Tables from a file may go round in circles, which a planner need not expect.
    old_hops[follow_all(old_hops, None)[1] < 0] = -1
    staying = np.flatnonzero(row_of_label >= 0)
    next_hops = np.full((n, n), -1, np.int32)
    renamed = np.append(row_of_label, np.int32(-1))[old_hops[np.ix_(staying, staying)]]
    next_hops[np.ix_(row_of_label[staying], row_of_label[staying])] = renamed
    next_hops[~is_link[np.arange(n), next_hops]] = -1
    return Previous(
        links=np.argwhere(np.triu(is_link)).astype(np.int32),
        next_hops=next_hops,
        is_unchanged=n == len(old) == len(staying) and np.array_equal(today, old.edge_lengths()),
        is_tolerant=earlier.tolerate is not None,
        is_fixed=earlier.fixed,
    )
