"""Checks for a generator of data."""

import functools
from collections.abc import Callable
from typing import Any
from unittest import SkipTest

import attrs
import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.errors import BackendError
from hpwcore.pipeline import Pipeline
from hpwcore.plugin.generators import load_generator, named_parameters
from hpwcore.plugin.spec import parse_spec
from hpwcore.registry import Registry
from hpwcore.testing.subject import CheckFailed, Waived, all_distances

_SIZES = 16, 64  # squares and powers of two, as some shapes need


@attrs.frozen(slots=False)
class Call:
    """A generator with all its options but the seed."""

    name: str
    function: Callable[..., Any]
    options: dict[str, Any]
    pipeline: Pipeline

    def distances(self, seed: int) -> Floats:
        """Between every two of the items that it makes. Any two forms of data can be compared by these."""
        seeded = {"seed": seed} if "seed" in named_parameters(self.function) else {}
        network = self.pipeline.build(self.function(**self.options | seeded), workers=1)
        return all_distances(network.overlay.require_space("This check"))

    @functools.cached_property
    def first(self) -> Floats:
        """The distances under the seed 0, for the checks that come after `makes_data`."""
        try:
            return self.distances(0)
        except Exception as error:
            raise Waived("It cannot run until makes_data passes.") from error


class GeneratorSubject:
    """A generator as it was given: a spec, or the function itself."""

    kind = "generator"

    def __init__(self, given: Any, registry: Registry, metric: Any) -> None:
        self._options: dict[str, Any] = {}
        if isinstance(given, str):
            name, self._options = parse_spec(given)
            self.name, self._function = given, load_generator(registry.find(self.kind, name).backend)
        elif callable(given):
            self.name, self._function = getattr(given, "__name__", "function"), given
        else:
            raise BackendError(f"{given!r} is not a generator. Give a name or a function.")
        self._pipeline = Pipeline(metric=metric, registry=registry)

    def trials(self) -> list[Call]:
        """A call for each size, with the options that a study would supply."""
        taken = named_parameters(self._function)
        separation = {"separation": 4.0} if taken.get("separation") else {}
        sizes = [{"n": n} for n in _SIZES] if "n" in taken and "n" not in self._options else [{}]
        calls = [separation | size | self._options for size in sizes]
        return [Call(f"the options {options}", self._function, options, self._pipeline) for options in calls]


def makes_data(call: Call) -> None:
    """It returns data that `build` takes: n items, if it takes `n`."""
    if (made := len(call.distances(0))) != call.options.get("n", made):
        raise CheckFailed(f"It made {made} items, not {call.options['n']}.")


def repeats(call: Call) -> None:
    """The same options and seed give the same data, so that all backends of a study meet the same input."""
    if not np.array_equal(call.first, call.distances(0)):
        raise CheckFailed("A second call gave other data. Draw all that is random from numpy.random.default_rng(seed).")


def follows_seed(call: Call) -> None:
    """If it takes `seed`, other seeds give other data, or a study's spread would be a false zero."""
    if "seed" not in named_parameters(call.function):
        raise SkipTest("It takes no seed.")
    if all(np.array_equal(call.first, call.distances(seed)) for seed in (1, 2, 3)):
        raise CheckFailed("Four seeds gave the same data. Use the seed, or take none.")


CHECKS = makes_data, repeats, follows_seed
