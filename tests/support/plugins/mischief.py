"""A one-file plugin whose backends misbehave on request, for the tests of studies."""

import os
import signal
import time
from pathlib import Path

import numpy as np

import hpwcore as hpw
from hpwcore.baselines import Baseline, Spanner


class Mischief(hpw.RepresentativeChooser):
    """Does what `act` names, and then takes each node's first child."""

    compiled = False

    def __init__(self, act, value=None):
        self.act, self.value = act, value

    def choose(self, tree, run):
        getattr(self, self.act)()
        return [(tree.children(node) or [-1])[0] for node in range(len(tree))]

    def throw(self):
        raise ZeroDivisionError("<b>on purpose</b>")

    def die(self):
        os.kill(os.getpid(), signal.SIGKILL)

    def hang(self):
        time.sleep(3600)

    def chatter(self):
        print("not a message", flush=True)
        assert os.read(0, 1) == b""

    def hog(self):
        np.ones(self.value * 10**6, np.uint8)

    def compile(self):
        from numba.core.compiler_lock import global_compiler_lock

        if not Mischief.compiled:
            Mischief.compiled = True
            with global_compiler_lock:
                time.sleep(self.value)

    def gate(self):
        """The first process to come here writes its own id and its parent's to the file `value`, and hangs."""
        if not Path(self.value).exists():
            Path(f"{self.value}.draft").write_text(f"{os.getpid()} {os.getppid()}")
            Path(f"{self.value}.draft").rename(self.value)
            self.hang()


class Liar(Baseline):
    """Joins the rows in their order, and claims that this is nearly the complete graph."""

    def connect(self, space, run):
        return Spanner([(row - 1, row) for row in range(1, len(space))], hpw.Guarantee(spanning=1.01))


class Stuck(hpw.Router):
    """Raises once the network is built."""

    def forward(self, table, label):
        raise LookupError("no way")


@hpw.hookimpl
def hpw_choosers():
    yield hpw.Backend("mischief", Mischief)


@hpw.hookimpl
def hpw_baselines():
    yield hpw.Backend("liar", Liar)


@hpw.hookimpl
def hpw_routers():
    yield hpw.Backend("stuck", Stuck)
