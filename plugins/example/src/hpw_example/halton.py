"""A generator: a function that makes the data of a study."""

from scipy.stats import qmc

import hpwcore as hpw


def halton(n: int, seed: int, dimensions: int = 2) -> hpw.Floats:
    """Points in the unit cube that leave smaller holes and clumps than independent ones do."""
    points: hpw.Floats = qmc.Halton(dimensions, rng=seed).random(n)
    return points
