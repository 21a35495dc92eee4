"""How reading a clean CSV compares with `pandas.read_csv`, and how it grows. Run: python -m tests.benchmarks.reading

Each figure is the least CPU time of several runs, so other load on the machine hardly moves it.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import hpwcore as hpw

SPELLINGS = {"17 digits": "%.17g", "6 decimals": "%.6f"}
MOST_AGAINST_PANDAS = 2
MOST_FOR_TEN_TIMES = 13


def write_points(path, rows, spelling):
    values = np.random.default_rng(0).uniform(0, 1000, 2 * rows).tolist()
    path.write_text("x,y\n" + (f"{spelling},{spelling}\n" * rows) % tuple(values))
    return path


def cpu_seconds(read, path, runs):
    times = []
    for _ in range(runs):
        started = time.process_time()
        read(path)
        times.append(time.process_time() - started)
    return min(times)


def compare(folder, label, rows, runs):
    """Print the figures for one spelling of the numbers, and say whether they meet the targets."""
    small = write_points(folder / "small.csv", rows // 10, SPELLINGS[label])
    large = write_points(folder / "large.csv", rows, SPELLINGS[label])
    np.testing.assert_array_equal(hpw.read(small).data, np.loadtxt(small, delimiter=",", skiprows=1))
    ours, theirs = cpu_seconds(hpw.read, large, runs), cpu_seconds(pd.read_csv, large, runs)
    growth = ours / cpu_seconds(hpw.read, small, runs)
    with mock.patch.dict(sys.modules, pyarrow=None):
        plain = cpu_seconds(hpw.read, large, 2)
    print(f"{rows:,} points, {label}: hpw.read {ours:.3f} s, pandas.read_csv {theirs:.3f} s")
    print(f"  against pandas: {ours / theirs:.2f} times (target: at most {MOST_AGAINST_PANDAS})")
    print(f"  against a tenth of the rows: {growth:.1f} times (target: at most {MOST_FOR_TEN_TIMES})")
    print(f"  without pyarrow, against pandas: {plain / theirs:.2f} times")
    return ours <= MOST_AGAINST_PANDAS * theirs and growth <= MOST_FOR_TEN_TIMES


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as folder:
        met = [compare(Path(folder), label, options.rows, options.runs) for label in SPELLINGS]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
