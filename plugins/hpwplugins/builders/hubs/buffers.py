"""The walk's buffers: made once for each worker, lent to tasks, and grown when the tree is deep."""

import numpy as np

from hpwcore import Space
from hpwcore.kernels import BufferPool
from hpwplugins.builders.hubs.limits import require_entries
from hpwplugins.builders.hubs.ranking import MOST_HUBS_ABOVE
from hpwplugins.builders.hubs.routes import EFFORT, Notes
from hpwplugins.builders.hubs.walk import TOP, HubBuffers

_SPARE_ROWS = 1 << 16
_MEMO_BITS, _PYTHON_MEMO_BITS = 18, 22


def buffer_pool(space: Space) -> BufferPool[HubBuffers]:
    """Sets of buffers. Only their remembered distances outlast a task, and those change no result."""
    n = len(space)
    bits = min(_PYTHON_MEMO_BITS if space.in_python else _MEMO_BITS, (n**2).bit_length() + 1)
    return BufferPool(lambda: _new_buffers(n, 1 << bits if space.coordinates is None else 0))


def _new_buffers(n: int, remembered: int) -> HubBuffers:
    stack, candidates = np.empty(EFFORT, np.int64), np.empty(2 * MOST_HUBS_ABOVE, np.int32)
    notes = Notes(np.zeros(remembered, np.int64), np.zeros(remembered), stack, candidates)
    room = n + _SPARE_ROWS
    plans, rows, joined = (np.empty(shape, np.int32) for shape in ((room, 3), (room, 2), room))
    return HubBuffers(np.zeros(4, np.int64), np.zeros(2), plans, rows, joined, np.empty(n, np.int64), notes)


def with_room(buffers: HubBuffers) -> HubBuffers:
    """The same buffers, with room for one more plan, which may have a row for every label."""
    top, n = int(buffers.cursor[TOP]), len(buffers.seen)
    if top + n < len(buffers.plans):
        return buffers
    require_entries(top + n)
    plans = np.empty((2 * (top + n), 3), np.int32)
    plans[:top] = buffers.plans[:top]
    return buffers._replace(plans=plans)
