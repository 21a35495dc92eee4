"""Compiles kernels ahead of their first use: for `hpw warm`, and when the wheel is built.

Nobody keeps a list of kernels. `rehearsals` runs every registered backend on tiny inputs, which compiles whatever
it calls. `worker` does that in one process, and `pool` runs a worker on each core.
"""

from hpwcore.warming.pool import Warmed, warm, warm_for_wheel

__all__ = ["Warmed", "warm", "warm_for_wheel"]
