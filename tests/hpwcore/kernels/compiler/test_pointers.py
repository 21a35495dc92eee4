"""The checked mode catches an overrun of each kind, and lets the last legal place pass."""

import json
import os
import subprocess
import sys

import numpy as np

import hpwcore as hpw
from hpwcore.kernels import count_at_most, kernel, pointer
from hpwplugins.builders.relay import store


@kernel
def read(numbers, offset, index):
    return pointer(pointer(numbers, offset), 1)[index]


@kernel
def write(numbers, index):
    pointer(numbers, 0)[index] = 1


@kernel
def read_array(numbers, index):
    return numbers[index]


@kernel
def count_back(numbers, count):
    return count_at_most(pointer(numbers, len(numbers)), count, 0)


@kernel
def link_and_read(heads, supply, place):
    store.add_link(heads, supply, 0, 1, 1.0)
    return store.link_at(store.listed(heads, 0, store.LINKS)[0], place)


def in_a_slab(size, place):
    slab, supply = np.zeros(1000, np.int64), np.zeros(store.SUPPLY_SIZE, np.int64)
    supply[store.FREE], supply[store.END] = slab.ctypes.data, slab.ctypes.data + size
    link_and_read(np.zeros((2, store.HEAD_WIDTH), np.int64), supply, place)


def next_row(reals, integers, i, j):
    return abs(reals[i] - reals[j + 1])


def outcome(work, *arguments):
    try:
        work(*arguments)
    except IndexError as error:
        return str(error)
    return "fine"


def planted():
    """For each kind of access, the last that is legal and the first that is not."""
    four, space = np.zeros(100)[50:54], hpw.CompiledSpace(3, next_row, [1.0, 2.0, 3.0])
    return {
        "past the end": [outcome(read, four, 1, index) for index in (1, 2)],
        "before the start": [outcome(read, four, 1, index) for index in (-2, -3)],
        "a write": [outcome(write, four, index) for index in (3, 4)],
        "an array": [outcome(read_array, four, index) for index in (3, 4)],
        "a count": [outcome(count_back, np.zeros(100, np.int32)[50:54], count) for count in (4, 5)],
        "a list in a slab": [outcome(in_a_slab, 8000, place) for place in (0, 1)],
        "a slab": [outcome(in_a_slab, size, 0) for size in (192, 191)],
        "a plugin's metric": [outcome(space.distance, 0, row) for row in (1, 2)],
    }


def test_planted_overruns_are_caught():
    command, environment = [sys.executable, __file__], os.environ | {"HPW_CHECKED": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "past the end": ["fine", "A pointer left its bounds in __main__.read."],
        "before the start": ["fine", "A pointer left its bounds in __main__.read."],
        "a write": ["fine", "A pointer left its bounds in __main__.write."],
        "an array": ["fine", "index is out of bounds"],
        "a count": ["fine", "A pointer left its bounds in __main__.count_back."],
        "a list in a slab": ["fine", f"A pointer left its bounds in {store.__name__}.link_at."],
        "a slab": ["fine", "A block of relay's lists runs past the end of its slab."],
        "a plugin's metric": ["fine", "A pointer left its bounds in __main__.next_row."],
    }


if __name__ == "__main__":
    print(json.dumps(planted()))
