"""Checks for a `Metric`."""

import copy
from typing import Any
from unittest import SkipTest

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.construction.declarations import provides_of
from hpwcore.model.spaces import CallableSpace, CompiledSpace, Space, VectorSpace
from hpwcore.testing.subject import CheckFailed, Trial, all_distances

_ROUNDING = 1e-10


def binds_data(trial: Trial) -> None:
    """`bind` returns a space with an item for each row, of the sort that `provides` declares."""
    space, provides = trial.space, trial.stages.metric.provides
    rows = trial.data.shape[0] if getattr(trial.data, "ndim", 0) == 2 else len(trial.data)
    # A flat array may be a condensed matrix.
    if rows not in (len(space), len(space) * (len(space) - 1) // 2):
        raise CheckFailed(f"The data have {rows} rows, but the space has {len(space)} items.")
    if "coordinates" in provides and not isinstance(space, VectorSpace):
        raise CheckFailed(f"It provides coordinates, so it must return a VectorSpace, not a {type(space).__name__}.")
    if "euclidean" in provides and not (isinstance(space, VectorSpace) and (space.p, space.radius) == (2, 0)):
        raise CheckFailed("It provides euclidean, so it must return a VectorSpace with p=2 and no radius.")
    for word in sorted(provides_of(trial.stages.metric) & {"condensed", "levenshtein", "hamming"}):
        # Readers of a file and the viewer work these out from the data alone, wherever the data have that form.
        claimed = _from_data(word, space)
        if claimed is not None and not np.array_equal(claimed, all_distances(space)):
            raise CheckFailed(f"It provides {word}, but read in that way the space's data give other distances.")


def _from_data(word: str, space: Space) -> Any:
    from rapidfuzz import distance, process
    from scipy.spatial.distance import squareform

    if word == "condensed":
        is_flat = np.shape(space.data) == (len(space) * (len(space) - 1) // 2,)
        return squareform(space.data) if is_flat and space.links is None else None
    scorer = distance.Hamming.distance if word == "hamming" else distance.Levenshtein.distance
    return process.cdist(space.data, space.data, scorer=scorer) if isinstance(space.data, list) else None


def finite_distances(trial: Trial) -> None:
    """Every distance is a finite number, 0 or more."""
    trial.once(_measure)


def zero_to_itself(trial: Trial) -> None:
    """An item is at distance 0 from itself."""
    distances = _measured(trial)
    if (positive := distances.diagonal() > _ROUNDING * distances.max()).any():
        row = np.argmax(positive)
        raise CheckFailed(f"d({row}, {row}) = {distances[row, row]:.6g}, but it must be 0.")


def symmetry(trial: Trial) -> None:
    """d(a, b) equals d(b, a)."""
    distances = _measured(trial)
    if len(uneven := np.argwhere(distances > distances.T * (1 + _ROUNDING))):
        a, b = uneven[0]
        raise CheckFailed(f"d({a}, {b}) = {distances[a, b]:.12g}, but d({b}, {a}) = {distances[b, a]:.12g}.")


def triangle_inequality(trial: Trial) -> None:
    """d(a, c) <= d(a, b) + d(b, c) for every triple, even if the space says that this is proven."""
    distances = _measured(trial)
    if trial.space.triangle == "broken":
        raise SkipTest('The space says triangle="broken", so it gets no guarantee that rests on the inequality.')
    for b, through in enumerate(distances):
        if len(breaches := np.argwhere(distances > (distances[:, [b]] + through) * (1 + _ROUNDING))):
            a, c = breaches[0]
            raise CheckFailed(
                f"d({a}, {c}) = {distances[a, c]:.12g} > d({a}, {b}) + d({b}, {c}) = "
                f"{distances[a, b]:.12g} + {distances[b, c]:.12g}."
            )


def copies_data(trial: Trial) -> None:
    """The caller's array or list is neither changed by `bind`, nor relied on after it."""
    _measured(trial)
    if not isinstance(trial.data, np.ndarray | list):
        raise SkipTest("The sample is neither an array nor a list.")
    data = copy.deepcopy(trial.data)
    space = trial.stages.metric.bind(data)
    if isinstance(data, np.ndarray) and not np.array_equal(data, trial.data):
        raise CheckFailed(f"bind changed row {np.argwhere(data != trial.data)[0, 0]} of the caller's data. Copy it.")
    before = all_distances(space)
    data[:] = copy.deepcopy(data[1:2]) if isinstance(data, np.ndarray) else data[1:2] * len(data)
    _require_equal(before, all_distances(space), "once the caller's data are overwritten. Copy them in bind")


def rebinds_saved_data(trial: Trial) -> None:
    """Binding `space.data`, as loading a saved network does, gives the same distances."""
    _measured(trial)
    if trial.space.data is None:
        raise SkipTest("The space has no data, so a saved network needs them passed again.")
    again = trial.stages.metric.bind(trial.space.data)
    if len(again) != len(trial.space):
        raise CheckFailed(f"space.data gives {len(again)} items, not {len(trial.space)}.")
    _require_equal(trial.distances, all_distances(again), "from space.data. Pass what bind was given as data=")


def _measure(trial: Trial) -> Floats:
    """Kernels take symmetry and a zero diagonal for granted, so a function is asked directly."""
    space = trial.space
    if not isinstance(space, CallableSpace | CompiledSpace):
        return trial.distances
    rows = range(len(space))
    return np.array([[space.probe(a, b) for b in rows] for a in rows])


def _measured(trial: Trial) -> Floats:
    return trial.after("finite_distances", _measure)


def _require_equal(before: Floats, after: Floats, when: str) -> None:
    if len(changed := np.argwhere(~np.isclose(before, after, _ROUNDING, 0))):
        a, b = changed[0]
        raise CheckFailed(f"d({a}, {b}) is {before[a, b]:.6g}, but {after[a, b]:.6g} {when}.")


CHECKS = binds_data, finite_distances, zero_to_itself, symmetry, triangle_inequality, copies_data, rebinds_saved_data
