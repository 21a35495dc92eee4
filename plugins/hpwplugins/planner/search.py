"""The stages of the local search, as Python sees them: each sets its budget, reports progress, and calls a kernel."""

import numpy as np

from hpwcore import Flags, InputError, Ints, Problem, Run, over_budget
from hpwplugins.planner import moves
from hpwplugins.planner.ledger import PROHIBITIVE, new_ledger
from hpwplugins.planner.limits import refusal
from hpwplugins.planner.state import NOBODY, Net, links_of, new_scratch, relink
from hpwplugins.planner.sweeps import route_everyone, straighten_all
from hpwplugins.planner.symmetry import links_for_symmetry

# Work is counted in arcs looked at, about 300 million a second.
_LEAST_WORK_IF_SMALL, _LEAST_WORK_IF_TIGHT, _MOST_WORK = 30_000_000, 200_000_000, 2_000_000_000
_WORK_FOR_A_STEP = 100_000_000
_SMALL = 250
_UNLIMITED = 1 << 62
_MOVES_A_LINK, _MOVES_FOR_A_STEP = 150, 400
_FIRST_TOLL, _TRIES_AT_A_STEP, _MOST_ROUNDS = 2, 3, 20
_FEW_LINKS, _SHARE_FOR_SYMMETRY, _MOST_FOR_SYMMETRY = 5, 0.1, 1_000
NO_LINKS = np.empty((0, 2), np.int32)


def mask_of(n: int, *lists: Ints) -> Flags:
    """Which pairs are among these links, in either direction."""
    is_link, (tails, heads) = np.zeros((n, n), np.bool_), np.concatenate(lists).T
    is_link[tails, heads] = is_link[heads, tails] = True
    return is_link


class CapError(InputError):
    """The search could not meet `max_degree`."""


class LinkSearch:
    """The local search on one net, whose links and routes it changes."""

    def __init__(self, problem: Problem, net: Net, seed: int, run: Run) -> None:
        n = len(problem)
        self.problem, self.net, self.run = problem, net, run
        self.scratch, self.ledger = new_scratch(net, edits=64 * n + n * n // 2), new_ledger(net, seed, run.stop)
        self.hosts, self.counts, self.tally = self.ledger.hosts, self.ledger.counts[0], self.scratch.tally[0]

    @property
    def n_links(self) -> int:
        return int(self.net.offsets[-1]) // 2

    def set_limits(self, limits: Ints, toll: int) -> None:
        self.hosts["limit"], self.hosts["toll"] = limits, toll

    def mend(self) -> bool:
        """Add links until every destination has a tree, and one for each loss. Says whether any lacked one."""
        n, verdicts = len(self.problem), route_everyone(self.net, self.run)
        is_whole = verdicts["stranded"] == NOBODY
        self.ledger.targets[:] = np.argsort(is_whole, kind="stable")
        self.hosts["place"][self.ledger.targets] = np.arange(n)
        self.hosts["next_loss"], self.hosts["is_strained"] = 0, verdicts["is_strained"]
        self.counts["pending"], batch = np.count_nonzero(~is_whole), 1
        self.run.begin("Adding links")
        while self.counts["pending"]:
            before, run = self.n_links, self.run.child(gauge=lambda: (n - int(self.counts["pending"]), n))
            self._call(moves.MEND, NO_LINKS, n, _UNLIMITED, run)
            # Pruning takes out far less than half.
            if self.run.max_edges is not None and self.n_links > 2 * self.run.max_edges + n:
                raise over_budget(self.run.max_edges, n)
            if self.counts["pending"] and self.n_links == before:
                self._force_links(batch)
                batch *= 2
        return not is_whole.all()

    def _force_links(self, count: int) -> None:
        """Where the search sees no link that helps, add those nearest to the way of its first witness."""
        witness, problem = self.ledger.witnesses[0], self.problem
        ways = (
            problem.distances[witness["source"], :, np.newaxis] + problem.lengths + problem.distances[witness["target"]]
        )
        ends = links_of(self.net).T
        ways[ends[0], ends[1]] = ways[ends[1], ends[0]] = np.inf
        if not (count := min(count, int(np.count_nonzero(ways < np.inf)))):
            pair = {"stranded": witness["source"], "target": witness["target"], "lost": witness["lost"]}
            raise refusal(problem, pair | {"is_tangled": True})
        self._add(np.column_stack(np.divmod(np.argpartition(ways, count - 1, axis=None)[:count], len(ways))))

    def _add(self, links: Ints) -> None:
        relink(self.net, self.problem, mask_of(len(self.problem), links_of(self.net), links))
        self.hosts["degree"] = np.diff(self.net.offsets)

    def prune(self, links: Ints) -> None:
        """Drop those of these links that are spare, the longest first."""
        links = links[np.argsort(-self.problem.lengths[links[:, 0], links[:, 1]], kind="stable")]
        self._staged("Dropping links", moves.PRUNE, links, len(links), 4 * _MOST_WORK)

    def meet_caps(self) -> None:
        """Lower the degrees that are above their caps. Each step is the same whatever the cap that is aimed at."""
        caps, degrees = self.problem.max_degree, self.hosts["degree"]
        first = degrees[degrees > caps].max(initial=0)
        self.run.begin("Lowering the degrees")
        while (over := degrees > caps).any():
            fullest = int(np.where(over, degrees, 0).argmax())
            met = int(degrees[fullest])
            self.run.report(int(first - met), int(first - caps[fullest]))
            if not any(self._lower_to(np.maximum(caps, met - 1)) for _ in range(_TRIES_AT_A_STEP)):
                raise CapError(
                    f"The planner found no network that keeps max_degree. The least cap that it met is {met}, at "
                    f"{self.problem.title(fullest)}, whose cap is {caps[fullest]}. That is no proof that a lower one "
                    "cannot be met. Raise max_degree (--max-degree), max_hops or the stretch."
                )
        self.set_limits(caps, PROHIBITIVE)

    def _lower_to(self, limits: Ints) -> bool:
        self.set_limits(limits, _FIRST_TOLL)
        excess, run = int(np.maximum(self.hosts["degree"] - limits, 0).sum()), self.run.child(quiet=True)
        work = _WORK_FOR_A_STEP * (1 + len(limits) * excess // 2_000)
        return self._call(moves.RELIEVE, NO_LINKS, _MOVES_FOR_A_STEP * (1 + excess), work, run)

    def improve(self, effort: float) -> None:
        """Look for fewer links, for a time in proportion to what the plan has taken so far."""
        # Where hops or degrees are tight, the first plan is further from the best. A small plan is quick anyway.
        is_tight = self.ledger.hub_bonus or (self.hosts["degree"] == self.problem.max_degree).any()
        least = _LEAST_WORK_IF_TIGHT if is_tight else _LEAST_WORK_IF_SMALL if len(self.problem) <= _SMALL else 0
        work = effort * min(max(least, int(self.tally["work"])), _MOST_WORK)
        if self.n_links >= len(self.problem):
            amount = min(effort * _MOVES_A_LINK * self.n_links, _UNLIMITED)
            self._staged("Looking for fewer links", moves.IMPROVE, NO_LINKS, int(amount), int(min(work, _UNLIMITED)))
        self.prune(links_of(self.net))

    def seek_symmetry(self, favoured: Ints) -> None:
        """Where the limit on hops is the planner's own, let all shortest paths meet it if that takes few links."""
        most = min(
            _FEW_LINKS + int(_SHARE_FOR_SYMMETRY * self.n_links), (self.run.max_edges or _UNLIMITED) - self.n_links
        )
        if self.problem.max_hops is None and len(self.problem) <= _MOST_FOR_SYMMETRY and most > 0:
            self.run.begin("Making the routes symmetric")
            room = self.problem.max_degree - self.hosts["degree"]
            if (links := links_for_symmetry(self.net, room, favoured, most, self.run)) is not None:
                self._add(links)

    def finish(self, *, straightens: bool) -> None:
        """Take shortest paths where they serve, and try every loss on the final trees, as `without` will."""
        self.hosts["horizon"] = np.inf
        rounds = 0
        while rounds < _MOST_ROUNDS:
            if straightens:
                straighten_all(self.net, self.run)
            if not self.problem.survive or not self.mend():
                return
            rounds += bool((self.hosts["degree"] > self.problem.max_degree).any())
            self.meet_caps()
        raise CapError(
            "The planner found no network that keeps max_degree and also survives every loss. That is no proof that "
            "there is none. Raise max_degree (--max-degree), max_hops or the stretch."
        )

    def _staged(self, stage: str, task: int, links: Ints, amount: int, work: int) -> None:
        first_move, first_work = int(self.counts["moves"]), int(self.tally["work"])

        def gauge() -> tuple[int, int]:
            shares = (
                (self.counts["moves"] - first_move) / max(amount, 1),
                (self.tally["work"] - first_work) / max(work, 1),
            )
            return min(100, int(100 * max(shares))), 100

        self.run.begin(stage)
        self._call(task, links, amount, work, self.run.child(gauge=gauge))

    def _call(self, task: int, links: Ints, amount: int, work: int, run: Run) -> bool:
        self.tally["most_work"] = self.tally["work"] + work
        return run.call(moves.search, self.net, self.scratch, self.ledger, task, links, amount)
