"""The example plugin's compiled metric against `euclidean`, on the same points, tree and builder."""

import functools
import sys

import hpwcore as hpw
from tests.benchmarks import inputs
from tests.benchmarks.harness import WORKERS, at_most, medians_in_turn, targets


def main():
    if "torus" not in hpw.default_registry().names("metric"):
        print("Skipped the example plugin: pip install ./plugins/example", file=sys.stderr)
        return
    build = functools.partial(hpw.build, inputs.points("uniform", 100_000), tree="bisector", workers=WORKERS)
    flat, torus = medians_in_turn([functools.partial(build, metric=name) for name in ("euclidean", "torus")], 15)
    targets("A plugin's compiled metric")
    at_most("`torus` over `euclidean`, 100,000 points, bisector", torus / flat, 3, f"{torus:.3g} s, {flat:.3g} s")
