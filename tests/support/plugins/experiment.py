"""A one-file plugin with a generator and a measure, which misbehave on request."""

import os

import numpy as np

import hpwcore as hpw


def ring(n, seed, radius=1.0):
    if n == 13:
        os._exit(3)
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, n)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


class Longest(hpw.Measure):
    """It raises on 11 points, and gives no number on 12."""

    columns = {"longest_edge": "Longest edge"}  # noqa: RUF012

    def measure(self, net, run):
        return {"longest_edge": "far" if net.n_points == 12 else net.weights.max() + 0 // (net.n_points - 11)}


@hpw.hookimpl
def hpw_generators():
    yield hpw.Backend("ring", ring)
    yield hpw.Backend("any", lambda seed, **options: ring(options["size"], seed))


@hpw.hookimpl
def hpw_measures():
    yield hpw.Backend("longest", Longest)
