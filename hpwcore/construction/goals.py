"""From the caller's options to a `Goal`, refusing those that are out of range or do not belong together."""

import numbers
from collections.abc import Collection
from typing import Any

from hpwcore._util.execution import positive_integer
from hpwcore.bounds import number_above
from hpwcore.construction import defaults
from hpwcore.errors import InputError
from hpwcore.plugin.spec import Default
from hpwcore.records.guarantee import LINKS, Goal

RULES = "max_degree", "no_transit", "required", "forbidden"
"""The options that lay down rules for planned links."""
_OF_A_PLANNER = "planner", *RULES
_OF_A_TREE = "tree", "wspd", "representatives", "separation"


def checked_links(links: Any, given: Collection[str]) -> str:
    """The kind of links for the options that were `given`. Unless the caller chose one, a rule picks planned links."""
    if not isinstance(links, str) or links not in LINKS:
        raise InputError(f"links (--links) must be planned, any, given or greedy, not {links!r}.")
    planning = [option for option in _OF_A_PLANNER if option in given]
    if planning and links != "planned" and not isinstance(links, Default):
        raise InputError(
            f"{planning[0]} does not apply to links={links!r}, as only a planner keeps rules. "
            'Use links="planned" (--links planned), which on a graph keeps to its edges, '
            f"or leave out {_spelt(planning[0])}."
        )
    kind = "planned" if planning else str(links)
    for option in () if kind == "any" else _OF_A_TREE:
        if option in given:
            raise InputError(
                f"{option} does not apply to {kind} links: it belongs to networks that are built on a tree. "
                f"Leave out {_spelt(option)} or {_spelt(planning[0] if isinstance(links, Default) else 'links')}."
            )
    if "max_hops" in given and kind in ("given", "greedy"):
        raise InputError(
            f'max_hops does not apply to {kind} links. Use links="planned" (--links planned): the planner also keeps '
            "to the input's edges, and can limit the hops."
        )
    return kind


def checked_goal(
    links: str, stretch: Any, separation: Any, max_hops: Any, survive: Any, *, least_separation: float
) -> Goal:
    """The goal, but for its rules, which are read once the vertices are known."""
    hops = None if max_hops is None else positive_integer(max_hops, "max_hops")
    if not isinstance(survive, numbers.Integral) or survive not in (0, 1):
        raise InputError(f"survive (--survive) must be 0 or 1, not {survive!r}: one loss at a time is provided for.")
    if separation is not None and stretch is not None:
        raise InputError("Give a stretch or a separation, not both.")
    if separation is not None:
        separation = number_above(separation, least_separation, "The separation")
    elif links in ("given", "planned") and isinstance(stretch, numbers.Real) and stretch is not True and stretch == 1:
        # These can route along shortest paths. Any other network would need an edge for every pair.
        stretch = 1.0
    else:
        stretch = number_above(defaults.STRETCH if stretch is None else stretch, 1, "The stretch")
    return Goal(stretch, separation, max_hops=hops, links=links, survive=int(survive))


def _spelt(option: str) -> str:
    return f"{option} (--{option.replace('_', '-')})"
