"""How the router's work is cut up, for progress and Ctrl-C."""

from collections.abc import Callable
from typing import Any, TypeVar

from hpwcore import Run
from hpwplugins.routers.balls.arcs import Arcs

_Result = TypeVar("_Result")
# A task explores at most about this many arcs, even if each of its balls is the whole graph.
_ARCS_A_TASK = 1 << 27


def searches_a_task(arcs: Arcs) -> int:
    """Few enough for Ctrl-C and for balance between workers, and enough to hide Python's share."""
    return max(1, min(_ARCS_A_TASK // (len(arcs.heads) + 1), 256))


def step(run: Run, work: Callable[..., _Result], *arguments: Any) -> _Result:
    """`run.call` for one step among many, which must not report that the stage is done."""
    return run.child(quiet=True).call(work, *arguments)
