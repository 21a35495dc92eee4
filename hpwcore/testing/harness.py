"""Which checks a backend gets, and the ways to run them."""

import inspect
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import SkipTest

import attrs

from hpwcore.construction.backends import INTERFACES
from hpwcore.errors import BackendError, HpwError
from hpwcore.plugin.discovery import describe, suggest
from hpwcore.plugin.spec import parse_spec
from hpwcore.registry import Registry, default_registry
from hpwcore.testing import builder, chooser, common, generator, metric, router, scheme, tree
from hpwcore.testing.subject import CheckFailed, Subject, Waived

CHECKS: dict[str, tuple[Callable[[Any], None], ...]] = {
    "metric": (*metric.CHECKS, *common.CHECKS),
    "tree": (*tree.CHECKS, *common.CHECKS),
    "chooser": (*chooser.CHECKS, *common.CHECKS),
    "builder": (*builder.CHECKS, *common.CHECKS),
    "router": (*router.CHECKS, *scheme.CHECKS, *common.CHECKS),
    "generator": generator.CHECKS,
}


@attrs.frozen
class CheckResult:
    """How one check went.

    Attributes:
        ok: False only for a failure; a skipped check is ok.
        witness: For a failure, the sample and the rows or nodes that show it. For a skip, the reason.
    """

    kind: str
    name: str
    ok: bool
    skipped: bool = False
    witness: str | None = None


@attrs.frozen(repr=False)
class Check:
    """One named check of one backend. Call it to raise `CheckFailed` or `unittest.SkipTest`, or else `run` it."""

    _subject: Subject | generator.GeneratorSubject
    _function: Callable[[Any], None]

    @property
    def kind(self) -> str:
        """The kind of backend."""
        return self._subject.kind

    @property
    def name(self) -> str:
        """Such as `triangle_inequality`."""
        return self._function.__name__

    @property
    def description(self) -> str:
        """What must hold."""
        return inspect.getdoc(self._function) or ""

    def __repr__(self) -> str:
        return f"{self.kind}-{self._subject.name}-{self.name}"

    def __call__(self) -> None:
        __tracebackhide__ = True
        trials, skips = self._subject.trials(), []
        for trial in trials:
            try:
                self._function(trial)
            except SkipTest as skip:
                skips.append(skip)
            except Exception as error:
                raise CheckFailed(f"On {trial.name}: {_witness(error)}") from error
        waivers = [skip for skip in skips if isinstance(skip, Waived)]
        if waivers or len(skips) == len(trials):
            raise SkipTest(str((waivers or skips)[0]))

    def run(self) -> CheckResult:
        """The outcome, in place of an exception."""
        try:
            self()
        except SkipTest as skip:
            return CheckResult(self.kind, self.name, True, True, str(skip))
        except CheckFailed as failure:
            return CheckResult(self.kind, self.name, False, False, str(failure))
        return CheckResult(self.kind, self.name, True)


def checks_for(
    backend: Any, kind: str | None = None, registry: Registry | None = None, *, data: Any = None, metric: Any = None
) -> list[Check]:
    """The checks of a backend, not yet run.

    Args:
        backend: A name, a spec, an object, or a distance function.
        kind: `metric`, `tree`, `chooser`, `builder`, `router` or `generator`. By default, every kind that has
            this name.
        registry: Where names are looked up.
        data: A few dozen items to use in place of the built-in samples.
        metric: The metric of `data`, when the backend is not itself one.
    """
    registry = registry or default_registry()
    if kind is not None and kind not in CHECKS:
        raise BackendError(f"There are no checks for the kind {kind!r}. Choose from: {', '.join(CHECKS)}.")
    subjects = [
        generator.GeneratorSubject(backend, registry, metric)
        if each == "generator"
        else Subject(each, backend, registry, data, metric)
        for each in ([kind] if kind else _kinds(backend, registry))
    ]
    return [Check(subject, function) for subject in subjects for function in CHECKS[subject.kind]]


def check_backend(
    spec: Any, kind: str | None = None, registry: Registry | None = None, *, data: Any = None, metric: Any = None
) -> list[CheckResult]:
    """Run every check of a backend. The arguments are those of `checks_for`.

    >>> all(result.ok for result in check_backend("first"))
    True
    """
    return [check.run() for check in checks_for(spec, kind, registry, data=data, metric=metric)]


def parametrize_with_checks(*backends: Any, **options: Any) -> Any:
    """A pytest decorator that hands a test each `check` of each backend. Options go to `checks_for`."""
    import pytest

    checks = [check for backend in backends for check in checks_for(backend, **options)]
    return pytest.mark.parametrize("check", checks, ids=repr)


def _kinds(backend: Any, registry: Registry) -> list[str]:
    if isinstance(backend, str):
        return _kinds_named(parse_spec(backend)[0], registry)
    cls = backend if isinstance(backend, type) else type(backend)
    kinds = [kind for kind, interface in INTERFACES.items() if issubclass(cls, interface)]
    if not kinds and (isinstance(backend, type) or not callable(backend)):
        interfaces = ", ".join(interface.__name__ for interface in INTERFACES.values())
        raise BackendError(f"{backend!r} is not a backend. Give a name, a function, or an object of: {interfaces}.")
    return kinds or ["metric"]


def _kinds_named(name: str, registry: Registry) -> list[str]:
    named = {offer.kind for offer in registry.offers() if name in (offer.backend.name, offer.qualified_name)}
    if kinds := [kind for kind in CHECKS if kind in named]:
        return kinds
    if named:
        raise BackendError(f"{name} is a {min(named)}, and there are checks only for: {', '.join(CHECKS)}.")
    names = sorted({each for kind in CHECKS for each in registry.names(kind)})
    failures = "".join(f" Plugin {problem.provider}: {problem.message}" for problem in registry.problems)
    raise BackendError(f"Unknown backend {name!r}.{suggest(name, names)} Choose from: {', '.join(names)}.{failures}")


def _witness(error: Exception) -> str:
    if isinstance(error, CheckFailed | HpwError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{describe(error)} (in {frame.name}, {Path(frame.filename).name} line {frame.lineno})"
