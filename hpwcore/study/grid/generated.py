"""Data that a generator makes.

A generator is a function that a plugin offers through `hpw_generators`. It takes its options by name, and returns
anything that `build` takes. Options called `seed` and `separation` get the run's values, unless the study sets them.
"""

import inspect
from collections.abc import Collection, Mapping
from typing import Any

import attrs

from hpwcore.errors import BackendError, InputError
from hpwcore.plugin.generators import load_generator, named_parameters
from hpwcore.plugin.spec import BackendRecord, parse_spec
from hpwcore.registry import Registry

_FROM_THE_RUN = "seed", "separation"


@attrs.frozen
class Generated:
    """A call of a generator, which the worker makes. `from_the_run` names the options that the run supplies."""

    generator: str
    options: Mapping[str, Any]
    from_the_run: tuple[str, ...] = ()

    def __str__(self) -> str:
        return str(BackendRecord(self.generator, self.options))

    def for_run(self, seed: int, separation: float | None) -> "Generated":
        """With the run's seed and separation, where the generator takes them."""
        offered = {"seed": seed, "separation": separation}
        return Generated(self.generator, {**{key: offered[key] for key in self.from_the_run}, **self.options})

    def make(self, registry: Registry) -> Any:
        """The data."""
        function = load_generator(registry.find("generator", self.generator).backend)
        options = dict(self.options)
        if options.get("separation", 0) is None:
            if named_parameters(function)["separation"]:
                raise BackendError(f"{self.generator} needs a separation. Give one to the dataset or to the backend.")
            del options["separation"]
        return function(**options)


def option_keys(spec: str, registry: Registry, given: Collection[str]) -> list[str]:
    """The options that a study may set as keys: all that the spec leaves open, and with `**options` any `given`."""
    name, fixed = parse_spec(spec)
    function = load_generator(registry.find("generator", name).backend)
    takes_any = inspect.Parameter.VAR_KEYWORD in [each.kind for each in inspect.signature(function).parameters.values()]
    keys = dict.fromkeys([*named_parameters(function), *(given if takes_any else ())])
    return [key for key in keys if key != "seed" and key not in fixed]


def generated(spec: str, options: Mapping[str, Any], registry: Registry) -> Generated:
    """A checked call of the generator `"name:key=value"`, with these further options."""
    name, fixed = parse_spec(spec)
    function = load_generator(registry.find("generator", name).backend)
    parameters, options = named_parameters(function), {**options, **fixed}
    for key, required in parameters.items():
        if required and key not in options and key not in _FROM_THE_RUN:
            raise InputError(f"The generator {name} needs {key}. Add it to the dataset, as in {key} = 100.")
    try:
        inspect.signature(function).bind_partial(**options)
    except TypeError as error:
        raise InputError(f"Bad options in {spec!r}: it {error}. Its options: {', '.join(parameters)}.") from error
    source = Generated(name, options, tuple(key for key in _FROM_THE_RUN if key in parameters))
    # Other generators run only in a worker, where a crash or a hang costs one row.
    if (size := getattr(function, "trial_size", None)) is not None:
        n = options.get("n")
        few = {"n": min(int(n), size)} if isinstance(n, int | float) and n % 1 == 0 and n > 1 else {}
        attrs.evolve(source, options=options | few).for_run(0, 4.0).make(registry)
    return source
