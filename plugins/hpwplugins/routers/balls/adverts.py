"""Who hears of each apex, and which next hops will do there."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Ints
from hpwcore.kernels import inline, kernel, pointer, select, wide
from hpwplugins.routers.balls.arcs import Arcs
from hpwplugins.routers.balls.chains import Chains
from hpwplugins.routers.balls.dijkstra import Ball, explore, forget

OWNER, HEARER, HOPS = range(3)
"""The columns of an advert. `HOPS` says which of the hearer's neighbours will do as a hop toward the owner.

If positive, its bit k allows the hearer's arc number `k * stride`. If negative, `~hops` is the only neighbour.
"""
ANY_HOP = 0
"""The hops in the advert that an owner sends to itself.

Smaller apexes cover all of the owner's apex but its own label, for which it never forwards a message.
"""
_BITS = 31
_ADVERTS_A_CALL = 1 << 16


class Plan(NamedTuple):
    """All that decides the adverts.

    Attributes:
        detour: A hop will do if it is at most this many times as long as the progress that it makes.
    """

    core: Arcs
    chains: Chains
    radii: Floats
    detour: float


def advertise(plan: Plan, ball: Ball, owners: slice) -> Iterator[Ints]:
    """The adverts of consecutive labels, in their order, as arrays with a row for each hearer."""
    owner = owners.start
    while owner < owners.stop:
        adverts = np.empty((plan.core.n + _ADVERTS_A_CALL, 3), np.int32)
        owner, count = _advertise(plan, ball, owner, owners.stop, adverts)
        yield adverts[:count]


@inline
def stride(core: Arcs, v: int) -> int:
    """The step between the arcs that v chooses among. It is 1 unless v has more arcs than there are bits."""
    return wide(core.offsets[v + 1] - core.offsets[v] + _BITS - 1) // _BITS


@kernel
def _advertise(plan: Plan, ball: Ball, owner: int, stop: int, adverts: Ints) -> tuple[int, int]:
    count = 0
    while owner < stop and count < _ADVERTS_A_CALL:
        up, members = wide(plan.chains.up[owner]), 2
        _write(adverts, count, owner, owner, ANY_HOP)
        if plan.chains.in_core[owner]:
            # The search goes on until it has reached `up`, which must hear of this apex. Rounding could leave `up`
            # just outside a radius.
            members = explore(plan.core, ball, owner, plan.radii[owner], up, up, wide(up >= 0))
            for k in range(1, members):
                v = wide(ball.members[k])
                _write(adverts, count + k, owner, v, _hops(plan.core, ball, v, 1 / plan.detour))
            forget(ball, members)
        else:
            _write(adverts, count + 1, owner, up, ~owner)
        owner, count = owner + 1, count + members
    return owner, count


@inline
def _hops(core: Arcs, ball: Ball, v: int, least_gain: float) -> int:
    heads, lengths, distance = pointer(core.heads, 0), pointer(core.lengths, 0), pointer(ball.distance, 0)
    here, parent, hops, bit = distance[v], ball.parent[v], 0, 1
    slot, step = core.offsets[v], stride(core, v)
    while slot < core.offsets[v + 1]:
        there = distance[wide(heads[slot])]
        # Each allowed hop leads to an earlier member of the ball, so no message circles.
        will_do = (heads[slot] == parent) | ((there < here) & (there + least_gain * lengths[slot] <= here))
        hops |= select(will_do, bit, 0)
        slot, bit = slot + step, 2 * bit
    return hops if hops else ~wide(parent)


@inline
def _write(adverts: Ints, row: int, owner: int, hearer: int, hops: int) -> None:
    advert = pointer(adverts, 3 * row)
    advert[OWNER], advert[HEARER], advert[HOPS] = owner, hearer, hops
