"""Checks for every kind of backend that builds networks, on updates of those networks."""

import copy
import warnings
from typing import Any
from unittest import SkipTest

import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore.errors import InputError
from hpwcore.interfaces import Stage
from hpwcore.network import Network
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.testing.common import require_guarantee, sound_network
from hpwcore.testing.subject import OPTIONS, CheckFailed, Trial
from hpwcore.updates.backend_rows import FEWEST_ITEMS, REMEDY, moved_backend, sequences_of
from hpwcore.updates.change import diff, reversed_match


def keeps_guarantee_in_updates(trial: Trial) -> None:
    """When a quarter of the items leave and then return, in another order, each update keeps its guarantee."""
    trial.require_thorough()
    whole, n = sound_network(trial), len(trial.space)
    fewer = np.arange(1, n - n // 4, dtype=np.int32)[::-1]
    items, backend = trial.items(fewer), _moved(trial, trial.backend, fewer)
    if backend is None:
        raise SkipTest("Its for_rows refuses an update.")
    # `follows_its_rows` reports what an update would warn of.
    with warnings.catch_warnings(action="ignore"):
        smaller = whole.update(items, rows=fewer, workers=1)
        require_guarantee(smaller, "After some items left: ")
        if _moved(trial, backend, back := reversed_match(fewer, n)) is None:
            return
        again = smaller.update(copy.deepcopy(trial.data), rows=back, workers=1)
    require_guarantee(again, "After some items joined: ")
    asked, built, updated = trial.pipeline.stretch, whole.guarantee.stretch, again.guarantee.stretch
    if asked and built and built <= asked * (1 + TOLERANCE) < (updated or np.inf):
        proven = "no stretch" if updated is None else f"only stretch {updated:g}"
        raise CheckFailed(f"A build proves the stretch {asked:g}, but an update to the same items proves {proven}.")


def follows_its_rows(trial: Trial) -> None:
    """A backend that holds data for each item has a `for_rows` that reorders those data in a copy, or refuses."""
    trial.require_thorough()
    backend, n = trial.backend, len(trial.space)
    held = {name: copy.deepcopy(values) for name, values in sequences_of(backend).items()}
    by_row = [name for name in held if len(held[name]) >= n >= FEWEST_ITEMS and _is_read_by_row(trial, name)]
    moved = _moved(trial, copy.deepcopy(backend) if by_row else backend, np.arange(n, dtype=np.int32)[::-1])
    if not by_row or moved is None:
        return
    if _holds(moved, held):
        raise CheckFailed(f"It reads {by_row[0]} by row, which an update would leave in the old order. {REMEDY}")
    spare = copy.deepcopy(backend)
    if _moved(trial, spare, np.arange(n, dtype=np.int32)[::-1]) and not _holds(spare, held):
        raise CheckFailed("for_rows changed the backend, which the old network still needs. Return a new one.")


def _moved(trial: Trial, backend: Stage, rows: Ints) -> Stage | None:
    """The backend for other rows; None if it says that it cannot serve them."""
    try:
        return moved_backend(backend, trial.kind, trial.stages.records[trial.kind], rows)
    except InputError:
        return None


def _holds(backend: Stage, held: dict[str, Any]) -> bool:
    now = sequences_of(backend)
    return now.keys() == held.keys() and all(np.array_equal(now[name], held[name]) for name in held)


def _is_read_by_row(trial: Trial, name: str) -> bool:
    """Whether a build of n items needs the first n entries of an attribute, and no others."""
    network, n = sound_network(trial), len(trial.space)

    def built_with(count: int) -> Network | None:
        shortened = copy.copy(trial.backend)
        object.__setattr__(shortened, name, getattr(shortened, name)[:count])
        try:
            return trial.build(**{OPTIONS[trial.kind]: shortened})
        except Exception:
            return None

    enough = built_with(n)
    return enough is not None and not diff(network, enough) and built_with(n - 1) is None


CHECKS = keeps_guarantee_in_updates, follows_its_rows
