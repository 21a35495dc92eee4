"""Which checks a backend gets, and the ways to run them."""

import inspect
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol
from unittest import SkipTest

import attrs

from hpwcore.construction.backends import INTERFACES
from hpwcore.errors import BackendError, HpwError
from hpwcore.interfaces import Baseline
from hpwcore.measures import Measure
from hpwcore.planning import Planner
from hpwcore.plugin.discovery import describe, suggest
from hpwcore.plugin.spec import parse_spec
from hpwcore.reading import Reader
from hpwcore.registry import Registry, default_registry
from hpwcore.testing import (
    baseline,
    builder,
    chooser,
    claims,
    common,
    generator,
    measure,
    metric,
    reader,
    router,
    scheme,
    tree,
    updates,
)
from hpwcore.testing.subject import CheckFailed, Subject, Waived

_ON_NETWORKS = *common.CHECKS, *updates.CHECKS
CHECKS: dict[str, tuple[Callable[[Any], None], ...]] = {
    "metric": (*metric.CHECKS, *_ON_NETWORKS),
    "tree": (*tree.CHECKS, *_ON_NETWORKS),
    "chooser": (*chooser.CHECKS, *claims.CHOOSER_CHECKS, *_ON_NETWORKS),
    "builder": (*builder.CHECKS, *_ON_NETWORKS, *claims.BUILDER_CHECKS),
    "router": (*router.CHECKS, *scheme.CHECKS, *_ON_NETWORKS),
    "baseline": (*baseline.CHECKS, *_ON_NETWORKS),
    "planner": (*_ON_NETWORKS, *claims.PLANNER_CHECKS),
    "reader": reader.CHECKS,
    "generator": generator.CHECKS,
    "measure": measure.CHECKS,
}
_INTERFACES: dict[str, type] = {
    **INTERFACES,
    "baseline": Baseline,
    "planner": Planner,
    "reader": Reader,
    "measure": Measure,
}


class _Subject(Protocol):
    """A backend under test. Each check of its kind is called with each of its trials, which has a `name`."""

    kind: str
    name: str

    def trials(self) -> Sequence[Any]: ...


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

    _subject: _Subject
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
        kind: Such as `metric`, `builder`, `baseline` or `reader`. By default, every kind that has this name.
        registry: Where names are looked up.
        data: A few dozen items to use in place of the built-in samples. For a reader, a small file in its
            format, as a path or as bytes.
        metric: The metric of `data`, when the backend is not itself one.
    """
    registry = registry or default_registry()
    if kind is not None and kind not in CHECKS:
        raise BackendError(f"There are no checks for the kind {kind!r}. Choose from: {', '.join(CHECKS)}.")
    kinds = [kind] if kind else _kinds(backend, registry)
    subjects = [_subject(each, backend, registry, data, metric) for each in kinds]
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


def _subject(kind: str, given: Any, registry: Registry, data: Any, metric: Any) -> _Subject:
    if kind == "generator":
        return generator.GeneratorSubject(given, registry, metric)
    if kind == "measure":
        return measure.MeasureSubject(given, registry, data, metric)
    if kind == "reader":
        return reader.ReaderSubject(given, registry, data)
    return Subject(kind, given, registry, data, metric)


def _kinds(backend: Any, registry: Registry) -> list[str]:
    if isinstance(backend, str):
        return _kinds_named(parse_spec(backend)[0], registry)
    cls = backend if isinstance(backend, type) else type(backend)
    kinds = [kind for kind, interface in _INTERFACES.items() if issubclass(cls, interface)]
    if not kinds and (isinstance(backend, type) or not callable(backend)):
        interfaces = ", ".join(interface.__name__ for interface in _INTERFACES.values())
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
