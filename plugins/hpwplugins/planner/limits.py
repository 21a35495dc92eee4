"""The limit on hops that the allowed links can meet, or the refusal of a goal that they cannot."""

from typing import Any

import numpy as np

from hpwcore import InputError, Problem, Run
from hpwplugins.planner.state import NOBODY, new_net, usual_hops
from hpwplugins.planner.sweeps import route_everyone

USUAL_PATIENCE, MOST_PATIENCE = 3, 200


def settle_limits(problem: Problem, run: Run) -> tuple[int, int]:
    """The limit on hops, and the patience with which all allowed links together meet it.

    Raises:
        InputError: If they do not meet the goal.
    """
    n, usual = len(problem), usual_hops(len(problem))
    if not problem.has_gaps:
        return min(problem.max_hops or usual, n - 1), USUAL_PATIENCE
    run.begin("Checking the allowed links")
    for hops in [problem.max_hops] if problem.max_hops else [usual, n]:
        for patience in USUAL_PATIENCE, MOST_PATIENCE:
            net = new_net(problem, problem.lengths < np.inf, min(hops, n - 1), patience, grows=False)
            verdicts = route_everyone(net, run, gives_up=True)
            failed = verdicts[verdicts["stranded"] != NOBODY]
            if not len(failed):
                return net.max_hops, patience
            if not failed[0]["is_tangled"]:
                break
    raise refusal(problem, failed[0])


def refusal(problem: Problem, verdict: Any) -> InputError:
    """The error for a destination that the allowed links cannot serve."""
    pair = f"from {problem.title(verdict['stranded'])} to {problem.title(verdict['target'])}"
    loss = "" if verdict["lost"] == NOBODY else f" after the loss of {problem.title(verdict['lost'])}"
    if problem.max_hops is None:
        return InputError(
            f"No path of allowed links leads {pair}{loss} through vertices that may forward, so survive cannot be "
            "met. Allow another link, let another vertex forward, or leave out survive (--survive)."
        )
    goal = f"max_hops={problem.max_hops} and stretch {problem.stretch:g}"
    remedy = "Raise max_hops (--max-hops) or the stretch, or allow more links."
    if verdict["is_tangled"]:
        return InputError(
            f"The planner found no next hops that keep {goal} {pair}{loss} and for all other sources too. "
            f"Each has a path, so this is no proof that there are none. {remedy}"
        )
    return InputError(f"No path of allowed links {pair} keeps {goal}{loss}. {remedy}")
