"""A backend under test, and its trials: each a sample, in a pipeline that suits the backend."""

import contextlib
import copy
import functools
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast
from unittest import SkipTest

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.construction.backends import INTERFACES, resolve
from hpwcore.construction.clock import Clock
from hpwcore.construction.fit import require_plan_fits
from hpwcore.construction.plan import make_plan
from hpwcore.construction.stages import Plan, Stages
from hpwcore.construction.tree_source import TreeSource
from hpwcore.errors import BackendError, HpwError, InputError
from hpwcore.interfaces import Router
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.spaces import CallableSpace, Space
from hpwcore.model.tree import Tree
from hpwcore.network import Network
from hpwcore.pipeline import Pipeline
from hpwcore.plugin.discovery import describe
from hpwcore.plugin.spec import Default
from hpwcore.reading import as_dataset
from hpwcore.records.guarantee import Goal
from hpwcore.registry import Registry, default_registry
from hpwcore.storage import RouterWarning
from hpwcore.testing import samples
from hpwcore.updates.remaining import is_pairwise, restricted

OPTIONS = {kind: kind for kind in ("metric", "tree", "router", "baseline", "planner")} | {
    "chooser": "representatives",
    "builder": "wspd",
}
"""For each kind of backend that builds networks, the option of a pipeline that takes it."""
_Result = TypeVar("_Result")
_GOALS: tuple[dict[str, float], ...] = {"stretch": 1.5}, {"separation": 4.0}


class CheckFailed(AssertionError):
    """A backend broke its contract. The message is the witness."""


class Waived(SkipTest):
    """The check does not hold on some sample, and need not. Unlike a plain skip, other samples cannot pass it."""


@attrs.frozen(kw_only=True)
class _BaselinePipeline(Pipeline):
    """`build_baseline` as a pipeline, so that the same trials serve baselines."""

    baseline: Any = None

    def stages(self, metric: Any) -> Plan:
        router = None if isinstance(self.router, Default) else self.router
        given = {"metric": metric, "baseline": self.baseline, "router": router}
        return make_plan(given, Goal(self.stretch), self.registry or default_registry())


@attrs.frozen(eq=False, slots=False)
class Trial:
    """One sample in one pipeline. Each stage runs when a check first asks for it.

    Attributes:
        is_thorough: Whether the checks that take several builds run on this sample too.
    """

    name: str
    kind: str
    data: Any
    pipeline: Pipeline
    is_thorough: bool = True
    _results: dict[object, Any] = attrs.field(factory=dict, init=False)

    def once(self, work: Callable[["Trial"], _Result]) -> _Result:
        """The result of some work that several checks share."""
        if work not in self._results:
            self._results[work] = work(self)
        result: _Result = self._results[work]
        return result

    def after(self, check: str, work: Callable[["Trial"], _Result]) -> _Result:
        """Likewise, for work whose failure the named check reports, so that one fault is not shown many times."""
        try:
            return self.once(work)
        except Exception as error:
            raise Waived(f"It cannot run until {check} passes.") from error

    def require_thorough(self) -> None:
        """Leave a dear check to the few samples that are meant for it."""
        if not self.is_thorough:
            raise SkipTest("This check takes only some of the samples.")

    @property
    def backend(self) -> Any:
        """The backend under test."""
        return getattr(self.stages, self.kind)

    def items(self, rows: Ints) -> Any:
        """The sample's data for just these rows. The check is skipped if they do not stand on their own."""
        found = restricted(self.data, rows, len(self.space), is_pairwise(self.space, self.stages))
        if found is None or not len(rows):
            raise SkipTest("No items can be taken out of the sample. Give an array or a list of several.")
        try:
            self.stages.metric.for_rows(rows).bind(copy.deepcopy(found))
        except InputError as error:
            raise SkipTest(f"The metric refuses a part of the sample. {error}") from error
        return found

    @functools.cached_property
    def stages(self) -> Stages:
        """The plan. Only for trees, choosers and builders is it sure to have those three."""
        return cast(Stages, self.pipeline.stages(self.pipeline.metric))

    @property
    def goal(self) -> Goal:
        return Goal(self.pipeline.stretch, self.pipeline.separation)

    @functools.cached_property
    def space(self) -> Space:
        space: Space = expect(self.stages.metric.bind(copy.deepcopy(self.data)), Space, "bind")
        return space

    @functools.cached_property
    def distances(self) -> Floats:
        """Between every two rows."""
        return all_distances(self.space)

    def grow(self) -> Tree:
        """A fresh tree, as its backend returns it."""
        tree: Tree = expect(self.stages.tree.build(self.space, run()), Tree, "build")
        return tree

    def label(self) -> Hierarchy:
        """A fresh hierarchy."""
        return TreeSource(self.stages).label(self.space, Clock(self.stages.records, run()))

    def build(self, workers: int = 1, **changes: Any) -> Network:
        """A fresh network."""
        picks_builder = self.kind in INTERFACES and self.pipeline.links == "any" and self.pipeline.wspd is None
        if picks_builder and self.pipeline.separation is None and self.space.triangle == "broken":
            changes.setdefault("wspd", Default("exact"))
        # The checks hold a router to the stretch that it states, not to the trial's.
        with warnings.catch_warnings(action="ignore", category=RouterWarning):
            return attrs.evolve(self.pipeline, **changes).build(copy.deepcopy(self.data), workers=workers)

    @property
    def network(self) -> Network:
        """The one that checks share."""
        return self.after("keeps_guarantee", Trial.build)


class Subject:
    """A backend, as it was given: by name or as an object."""

    def __init__(self, kind: str, given: Any, registry: Registry, data: Any, metric: Any) -> None:
        self.kind, self._given, self._registry, self._data, self._metric = kind, given, registry, data, metric
        self._backend, record = resolve(kind, given, registry)
        self.name = str(record)
        self._trials: list[Trial] = []

    def trials(self) -> list[Trial]:
        """Raises `CheckFailed` if nothing suits the backend, so that no check passes for want of a sample."""
        if not self._trials:
            refusals: list[str] = []
            self._trials = self._metric_trials(refusals) if self.kind == "metric" else self._stage_trials(refusals)
            if not self._trials:
                hook = " or a method sample_data" if self.kind == "metric" else " and metric="
                raise CheckFailed(f"No sample suits this {self.kind}; give one with data={hook}. {refusals[0]}")
        return self._trials

    def _metric_trials(self, refusals: list[str]) -> list[Trial]:
        try:
            own = self._backend.sample_data() if self._data is None else self._data
        except Exception as error:
            raise CheckFailed(f"sample_data raised {describe(error)}") from error
        for family in samples.for_metrics() if own is None else [{"the given sample": own}]:
            taken = {name: data for name, data in family.items() if data is own or self._takes(name, data, refusals)}
            if taken:
                pipeline = Pipeline(metric=self._given, stretch=1.5, registry=self._registry)
                return [Trial(name, self.kind, taken[name], pipeline, not k) for k, name in enumerate(taken)]
        return []

    def _takes(self, name: str, data: Any, refusals: list[str]) -> bool:
        """Whether the metric's own code accepts these items. A wrong answer is for the checks to find."""
        try:
            space = self._backend.bind(copy.deepcopy(data))
            if isinstance(space, CallableSpace):
                space.function(space.items[0], space.items[-1])
        except Exception as error:
            refusals.append(f"On {name}: {describe(error)}")
            return False
        return True

    def _stage_trials(self, refusals: list[str]) -> list[Trial]:
        if self._data is None:
            inputs = [(name, data, Default(metric)) for name, data, metric in samples.for_stages()]
        else:
            inputs = [("the given sample", self._data, self._metric or Default(as_dataset(self._data).metric))]
        # Only the backends that choose the links meet ties and copies in new ways when they update or survive.
        thorough = 3 if self.kind in ("builder", "baseline", "planner") else 1
        trials = [
            Trial(f"{name} ({_settings(pipeline, self.kind)})", self.kind, data, pipeline, k < thorough)
            for k, (name, data, metric) in enumerate(inputs)
            for pipeline in self._pipelines(metric, data, refusals)
        ]
        if self.kind == "router" and trials and _is_refused(trials[0]):
            trials = self._baseline_trials(trials) or trials
        return trials + (self._graph_trials() if self._data is None else [])

    def _baseline_trials(self, trials: list[Trial]) -> list[Trial]:
        """For a router that is made for one kind of graph: the trials on the first baseline that it accepts."""

        def on(baseline: str, trial: Trial) -> Trial:
            options = {"metric": trial.pipeline.metric, "router": self._given, "registry": self._registry}
            name = f"{trial.name.rpartition(' (')[0]} (the baseline {baseline})"
            return attrs.evolve(trial, name=name, pipeline=_BaselinePipeline(baseline=baseline, **options))

        for baseline in sorted(self._registry.names("baseline")):
            with contextlib.suppress(BackendError):
                if not _is_refused(on(baseline, trials[0])):
                    return [moved for trial in trials if not _is_refused(moved := on(baseline, trial))]
        return []

    def _graph_trials(self) -> list[Trial]:
        """A backend that can keep to a graph's own edges is tried on those too."""
        name, graph, metric = "a grid of streets (given links)", samples.streets(), Default("graph")
        if self.kind in ("baseline", "planner") and "links" in self._backend.provides:
            return [Trial(name, self.kind, graph, pipeline) for pipeline in self._pipelines(metric, graph, [])]
        if self.kind == "router" and type(self._backend).prepare is not Router.prepare:
            with contextlib.suppress(HpwError):
                pipeline = Pipeline(
                    metric=metric, router=self._given, links="given", stretch=1.5, registry=self._registry
                )
                return [Trial(name, self.kind, graph, pipeline)]
        return []

    def _pipelines(self, metric: Any, data: Any, refusals: list[str]) -> Iterator[Pipeline]:
        """For each goal, the first that the backend can run in. Only trees and builders care for the goal."""
        for choices in self._choices():
            for choice in choices:
                options = {"metric": metric, **choice, OPTIONS[self.kind]: self._given, "registry": self._registry}
                try:
                    pipeline = (_BaselinePipeline if self.kind == "baseline" else Pipeline)(**options)
                    if self.kind == "baseline":
                        plan = pipeline.stages(metric)
                        require_plan_fits(plan, plan.metric.bind(copy.deepcopy(data)))
                except HpwError as error:
                    refusals.append(str(error))
                    continue
                yield pipeline
                if self.kind not in ("tree", "builder"):
                    return
                break

    def _choices(self) -> list[list[dict[str, Any]]]:
        """For each goal, the options to try in turn."""
        if self.kind == "baseline":
            return [[_GOALS[0], {}]]
        if self.kind == "planner":
            return [[{"links": "planned", **_GOALS[0]}]]
        trees = None, Default("quadtree"), Default("net-tree")
        return [[{"tree": tree, **goal} for tree in trees] for goal in _GOALS]


def _is_refused(trial: Trial) -> bool:
    """Whether a backend says that it is not meant for this network. Any other error is for the checks to report."""
    try:
        trial.once(Trial.build)
    except Exception as error:
        return isinstance(error, BackendError)
    return False


def run() -> Run:
    """On the caller's thread, so that a debugger sees the backend's code."""
    return Run(1, inline=True)


def expect(value: Any, kind: Any, method: str) -> Any:
    """What a backend's method returned, if it is of this class."""
    if not isinstance(value, kind):
        raise CheckFailed(f"{method} must return a hpwcore.{kind.__name__}, not a {type(value).__name__}.")
    return value


def all_distances(space: Space) -> Floats:
    """The square matrix."""
    rows = np.arange(len(space))
    return space.distances(rows[:, np.newaxis], rows)


def _settings(pipeline: Pipeline, kind: str) -> str:
    if pipeline.stretch is None and pipeline.separation is None:
        return "no stretch asked for"
    goal = f"stretch {pipeline.stretch:g}" if pipeline.separation is None else f"separation {pipeline.separation:g}"
    return goal if kind == "tree" or pipeline.tree is None else f"{goal}, {pipeline.tree}"
