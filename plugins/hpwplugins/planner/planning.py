"""The steps of a plan, of an update and of a loss, in order."""

import contextlib

import numpy as np

from hpwcore import InputError, Previous, Problem, Routing, Run
from hpwplugins.planner.greedy import add_greedy_links
from hpwplugins.planner.limits import MOST_PATIENCE, settle_limits
from hpwplugins.planner.search import NO_LINKS, CapError, LinkSearch, mask_of
from hpwplugins.planner.state import NOBODY, Net, links_of, new_net
from hpwplugins.planner.sweeps import route_everyone, straighten_all


def plan(problem: Problem, effort: float, seed: int, run: Run) -> Routing:
    """The answer to a problem of at least two vertices."""
    previous = problem.previous
    if previous is not None and previous.is_fixed:
        return _answer(_reroute_after_loss(problem, previous, run))
    limits = settle_limits(problem, run)
    if previous is not None and 2 * len(previous.links) >= len(problem):
        # A new plan may meet caps for which the old links leave no way.
        with contextlib.suppress(CapError):
            net = new_net(problem, mask_of(len(problem), problem.required, previous.links), *limits)
            _update(problem, previous, net._replace(is_steady=True), effort, seed, run)
            return _answer(net)
    net = new_net(problem, mask_of(len(problem), problem.required), *limits)
    _plan_afresh(problem, net, effort, seed, run)
    return _answer(net)


def _answer(net: Net) -> Routing:
    return Routing(links_of(net), net.routes["next"], net.max_hops)


def _plan_afresh(problem: Problem, net: Net, effort: float, seed: int, run: Run) -> None:
    run.begin("Finding the first links")
    add_greedy_links(net, run)
    search = LinkSearch(problem, net, seed, run)
    search.mend()
    search.prune(links_of(net))
    search.meet_caps()
    search.improve(effort)
    search.seek_symmetry(NO_LINKS)
    search.finish(straightens=True)


def _update(problem: Problem, previous: Previous, net: Net, effort: float, seed: int, run: Run) -> None:
    n = len(problem)
    net.routes["next"] = previous.next_hops
    search = LinkSearch(problem, net, seed, run)
    search.set_limits(problem.max_degree, n)
    search.mend()
    links = links_of(net)
    is_new = ~np.isin(links @ [n, 1], previous.links @ [n, 1])
    search.prune(links[is_new])
    # Under `tolerate`, and on the same data, every old link stays and so does every next hop that serves.
    may_tidy = not previous.is_tolerant and (bool(is_new.any()) or not previous.is_unchanged)
    if may_tidy:
        search.prune(links[~is_new])
    search.meet_caps()
    if may_tidy and 2 * is_new.sum() > len(previous.links):
        search.improve(effort)
    if may_tidy:
        search.seek_symmetry(previous.links)
    search.finish(straightens=may_tidy)


def _reroute_after_loss(problem: Problem, previous: Previous, run: Run) -> Net:
    """Repeat what the plan's last pass did for this loss, which therefore succeeds."""
    n = len(problem)
    net = new_net(
        problem, mask_of(n, problem.required, previous.links), problem.max_hops or n, MOST_PATIENCE, grows=False
    )
    net.routes["next"] = previous.next_hops
    verdicts = route_everyone(net, run)
    if len(failed := verdicts[verdicts["stranded"] != NOBODY]):
        raise InputError(
            f"The remaining links give no route from {problem.title(failed[0]['stranded'])} to "
            f"{problem.title(failed[0]['target'])} within the guarantee. The network was altered: update it."
        )
    straighten_all(net, run)
    return net
