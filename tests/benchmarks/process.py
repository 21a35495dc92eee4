"""What a user waits for: a route from a large file, Ctrl-C, and a refusal."""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import hpwcore as hpw
from tests.benchmarks import inputs
from tests.benchmarks.harness import at_most, median_seconds, seconds, targets

LONG_BUILDS = {
    "10,000,000 points": "hpw.build(uniform(10_000_000))",
    "exact, no limit": "hpw.build(uniform(200_000), wspd='exact:limit=none')",
    "net tree": "hpw.build(uniform(2_000_000), tree='net-tree')",
    "a callable": "hpw.build(uniform(300_000).tolist(), metric=math.dist)",
}
# A shell's background job inherits an ignored SIGINT.
PREAMBLE = """
import math, resource, signal, hpwcore as hpw
from hpwcore.study.generators import uniform
signal.signal(signal.SIGINT, signal.default_int_handler)
"""


def command(*arguments):
    call = [sys.executable, "-m", "hpwcore", *map(str, arguments)]
    return subprocess.run(call, check=True, capture_output=True)


def start_up(folder):
    hpw.build(inputs.points("uniform", 1_000_000)).save(folder / "large.hpw")
    routing = median_seconds(lambda: command("route", folder / "large.hpw", 17, 999_999), 5)
    at_most("`hpw route` on a million points, s", routing, 1)


def interruption(build, delay):
    """Seconds from Ctrl-C to the end of the process. A small build first loads the kernels."""
    warm_up = build.replace("uniform(", "uniform(2000 or ")
    script = f"{PREAMBLE}{warm_up}; print(flush=True); {build}"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        time.sleep(delay)
        child.send_signal(signal.SIGINT)
        waited = seconds(child.wait)
        assert b"KeyboardInterrupt" in child.stderr.read(), "the build ended before it was interrupted"
    return waited


def refusal(build):
    """Seconds for a whole process to refuse a build under a 4 GB limit on its address space."""
    script = f"{PREAMBLE}resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2); {build}"

    def attempt():
        assert b"BudgetError" in subprocess.run([sys.executable, "-c", script], capture_output=True).stderr

    return median_seconds(attempt, 3)


def main():
    targets("Waiting")
    with tempfile.TemporaryDirectory() as folder:
        start_up(Path(folder))
    for name, build in LONG_BUILDS.items():
        at_most(f"Ctrl-C, worst of three moments, s: {name}", max(interruption(build, t) for t in (0.5, 2, 4)), 1)
    at_most("refusal under 4 GB, s: 200,000 points in 50D", refusal("hpw.build(uniform(200_000, 50))"), 10)
    at_most("refusal under 4 GB, s: stretch 1.0001", refusal("hpw.build(uniform(200_000), stretch=1.0001)"), 10)
