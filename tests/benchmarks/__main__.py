"""Runs every benchmark, or the named ones. It exits with 1 if a target is missed."""

import argparse
import importlib
import os
import platform
import sys
from importlib.metadata import version

from tests.benchmarks import harness

NAMES = (
    "edges",
    "speed",
    "stages",
    "relay",
    "peers",
    "metrics",
    "process",
    "first_run",
    "reading",
    "example_plugin",
    "hops",
    "balls",
    "links",
    "updates",
    "mesh",
    "planner",
    "baselines",
    "measures",
)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(NAMES)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("hpwcore", "numba", "numpy", "scipy"))
    print(f"{platform.machine()}, {os.cpu_count()} cores; Python {platform.python_version()}, {libraries}")
    for name in names:
        importlib.import_module(f"tests.benchmarks.{name}").main()
    return bool(harness.missed)


if __name__ == "__main__":
    sys.exit(main())
