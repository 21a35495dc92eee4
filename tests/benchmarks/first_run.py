"""A newcomer's wait: the install, and each first run beside the second. It installs the last commit, with pip."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.harness import at_most, targets, timed
from tests.support.examples import ROOT, blocks

# The last commit whose wheel held no kernels.
UNCOMPILED = "d568acc"
TOUR = """
import math, numpy as np, hpwcore as hpw
from scipy.spatial.distance import cdist
solid = np.random.default_rng(1).random((200, 3))
plane = solid[:, :2]
inputs = {"euclidean": solid, "manhattan": plane, "haversine": plane, "precomputed": cdist(plane, plane)}
for metric, data in [*inputs.items(), (math.dist, plane.tolist())]:
    for goal in {}, {"separation": 4}, {"wspd": "relay"}, {"max_hops": 3}, {"links": "greedy"}:
        assert hpw.build(data, metric=metric, **goal).verify().ok
"""
OWN_METRIC = """
import numpy as np, hpwcore as hpw
from numba.core import event

def on_a_ring(reals, integers, i, j):
    return 0.5 - abs(abs(reals[i] - reals[j]) - 0.5)

class Ring(hpw.Metric):
    def bind(self, data):
        return hpw.CompiledSpace(len(data), on_a_ring, np.ravel(data), triangle="proven")

with event.install_recorder("numba:compile") as seen:
    for n in 200, 6000:
        for goal in {}, {"wspd": "relay"}, {"max_hops": 3}, {"links": "greedy"} if n < 2000 else {}:
            assert hpw.build(np.random.default_rng(0).random(n), metric=Ring(), **goal).verify().ok
print(*{step.data["dispatcher"].__name__ for _, step in seen.buffer})
"""


def shell(script, folder, prefix=(), **variables):
    """A script's output, its seconds, and its processor seconds, with nothing of this checkout within its reach."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "NUMBA_", "HPW_"))}
    command, before = [*prefix, "bash", "-ec", script], sum(os.times()[2:4])
    done, seconds = timed(lambda: subprocess.run(command, cwd=folder, env=kept | variables, capture_output=True))
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode(), seconds, sum(os.times()[2:4]) - before


def first_command(commit, folder):
    """The README's, from a git URL: its seconds, and its processor seconds."""
    folder.mkdir()
    install = f"{sys.executable} -m venv .venv && .venv/bin/pip install -q git+{ROOT.as_uri()}@{commit}"
    return shell(f"{install} && .venv/bin/hpw demo", folder)[1:]


def mesh_script():
    """The commands of docs/mesh.md, after its files."""
    page = list(blocks((ROOT / "docs" / "mesh.md").read_text(encoding="utf-8")))
    files = [f"cat > {block.file_name} <<'END'\n{block.text}END" for block in page if block.file_name]
    lines = [line for block in page if block.language == "console" for line in re.findall(r"(?m)^\$ (.*)", block.text)]
    return "\n".join([*files, *lines])


def twice(name, script, venv, prefix=(), **variables):
    """Each run starts in an empty folder, and the first with an empty cache."""
    with tempfile.TemporaryDirectory() as scratch:
        variables = {"NUMBA_CACHE_DIR": f"{scratch}/cache", "PATH": f"{venv}/bin:{os.environ['PATH']}"} | variables
        first, second = (shell(script, tempfile.mkdtemp(dir=scratch), prefix, **variables)[2] for _ in range(2))
    at_most(f"first run over second, processor time: {name}", first / second, 3, f"{first:.3g} s, {second:.3g} s")


def first_runs(venv):
    (venv / "tour.py").write_text(TOUR)
    (venv / "ring.py").write_text(OWN_METRIC)
    scripts = {"25 kinds of network": f"python {venv}/tour.py", "`hpw demo`": "hpw demo", "a mesh": mesh_script()}
    for name, script in scripts.items():
        twice(name, script, venv)
    compiled = shell(f"{venv}/bin/python {venv}/ring.py", venv)[0].split()
    at_most("functions compiled for a plugin's metric", len(compiled), 1, ", ".join(compiled))
    at_most("kernels that were compiled outside the wheel", len(list(venv.rglob("__pycache__/*.nbc"))) - 1, 0)

    # Root must first give up its right to write anywhere.
    as_anyone = ["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 and shutil.which("setpriv") else []
    shell("chmod -R a-w .", venv)
    try:
        script = "\n".join([f"test ! -w {venv}", *scripts.values()])
        nowhere = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(venv))
        locked = shell(
            script, tempfile.mkdtemp(dir=venv.parent), as_anyone, PATH=f"{venv}/bin:/usr/bin:/bin", **nowhere
        )
    finally:
        shell("chmod -R u+w .", venv)
    free = shell("\n".join(scripts.values()), tempfile.mkdtemp(dir=venv.parent), PATH=f"{venv}/bin:/usr/bin:/bin")
    at_most("all three with nothing writable, over a later run", locked[2] / free[2], 3)


def main():
    targets("The first run")
    head = shell("git rev-parse HEAD", ROOT)[0].strip()
    with tempfile.TemporaryDirectory() as folder:
        (now, busy), (before, was_busy) = (first_command(commit, Path(folder, commit)) for commit in (head, UNCOMPILED))
        detail = f"{now:.0f} s and {before:.0f} s; of processor time, {busy:.0f} s and {was_busy:.0f} s"
        at_most("install and demo, over those with no kernels in the wheel", now / before, 2, detail)
        first_runs(Path(folder, head, ".venv"))
