"""Makes the plan of a network: fills in the default backends, shares out the stretch, and refuses what cannot work.

Building, loading with another router and updating all go through `make_plan`, so none accepts what another refuses.
"""

import math
from collections.abc import Mapping
from typing import Any

import attrs

from hpwcore.construction import defaults
from hpwcore.construction.backends import Chosen, plain_options, recorded_backend, resolve
from hpwcore.construction.declarations import needs_of, provides_of
from hpwcore.construction.fit import Absent, require_plan_fits
from hpwcore.construction.parts import Parts
from hpwcore.construction.promises import require_builder_serves, require_router_serves
from hpwcore.construction.stages import GraphStages, Plan, PlannedStages, Stages, graph_share
from hpwcore.errors import BackendError, InputError, PluginError
from hpwcore.interfaces import Baseline, Router
from hpwcore.plugin.spec import BackendRecord, Default
from hpwcore.records.guarantee import Goal
from hpwcore.registry import Registry, default_registry

_UNRECORDED = BackendRecord("that built this network")


def make_plan(given: Mapping[str, Any], goal: Goal, registry: Registry) -> Plan:
    """The plan for a goal.

    Args:
        given: For each kind of backend, a spec, an object or a class. A kind that is None or left out gets its default.
            A `Chosen` backend has run before, and is taken with the options that it has.

    Raises:
        BackendError: If a backend is unknown, has wrong options, or cannot work with the others or meet the goal.
    """
    request = _Request(given, goal, registry)
    plan: Plan
    if goal.links == "planned":
        plan = _of_planner(request)
    elif goal.links != "any":
        plan = _on_links(request)
    elif given.get("baseline") is not None:
        plan = _of_baseline(request)
    else:
        plan = _on_tree(request)
    plan = attrs.evolve(plan, goal=attrs.evolve(goal, build_path="build-path" in needs_of(plan.router)))
    require_plan_fits(plan, registry=registry)
    require_router_serves(plan)
    require_builder_serves(plan)
    return plan


def plan_of(network: Parts, goal: Goal | None = None, **replaced: Any) -> Plan:
    """The plan that builds a network again: with its own goal and backends, or with those that are given by kind.

    Raises:
        InputError: If one of its backends is neither at hand as an object nor registered.
    """
    records, registry = network.backends, network.registry or default_registry()
    at_hand = {**network.stages, "router": network.router, **replaced}
    if "tables" in needs_of(network.router) and not makes_tables(records):
        # This router only follows the tables of the recorded one, which must make them again.
        del at_hand["router"]
    goal = goal or goal_of(network)
    if "builder" in records and goal.stretch is None and goal.separation is None:
        # A builder needs one of the two, and a file of the first release may show neither.
        goal = attrs.evolve(goal, stretch=defaults.STRETCH)
    given = recorded_backends(records, goal, at_hand, registry)
    for kind, chosen in given.items():
        _require_at_hand(kind, chosen)
    return make_plan(given, goal, registry)


def metric_of(network: Parts) -> Chosen:
    """Just a network's metric, whatever has become of its other backends. It raises what `plan_of` does."""
    chosen = Chosen(backend_of(network, "metric") or Absent(), network.backends.get("metric", _UNRECORDED))
    _require_at_hand("metric", chosen)
    return chosen


def _require_at_hand(kind: str, chosen: Chosen) -> None:
    if isinstance(chosen.backend, Absent):
        remedy = "Pass it again: hpw.load(path, metric=...)" if kind == "metric" else "Build the network again"
        raise InputError(
            f"The {kind} {chosen.record} is not a registered backend, so it cannot run again. "
            f"{remedy}, or install or register its plugin."
        )


def recorded_backends(
    records: Mapping[str, BackendRecord], goal: Goal, at_hand: Mapping[str, Any], registry: Registry
) -> dict[str, Chosen]:
    """A network's backends for `make_plan`. One that is neither `at_hand` nor registered is `Absent`."""
    # A kind that the records lack must not get its default in silence.
    on_any_links = ["baseline"] if "baseline" in records else ["tree", "chooser", "builder"]
    linking = {"any": on_any_links, "given": [], "greedy": ["baseline"], "planned": ["planner"]}[goal.links]
    return {
        kind: Chosen(
            at_hand.get(kind) or recorded_backend(kind, records, registry) or Absent(), records.get(kind, _UNRECORDED)
        )
        for kind in ("metric", *linking, "router")
    }


def backend_of(network: Parts, kind: str) -> Any:
    """One of a network's backends; None if it is neither at hand as an object nor registered."""
    return network.stages.get(kind) or recorded_backend(kind, network.backends, network.registry or default_registry())


def provided_by(network: Parts, kind: str) -> frozenset[str]:
    """The words that one of a network's backends provides; none if that backend is not at hand."""
    backend = backend_of(network, kind)
    return frozenset() if backend is None else provides_of(backend)


def makes_tables(records: Mapping[str, BackendRecord]) -> bool:
    """Whether these backends make forwarding tables without the router's help."""
    return "builder" in records or "planner" in records


def goal_of(network: Parts) -> Goal:
    """What a network was built for. A file of the first release does not say, but its guarantee shows it."""
    if network.goal is not None:
        return network.goal
    guarantee, build_path = network.guarantee, "build-path" in needs_of(network.router)
    if guarantee.separation is not None:
        return Goal(separation=guarantee.separation, build_path=build_path)
    return Goal(stretch=guarantee.stretch or guarantee.spanning, build_path=build_path)


@attrs.frozen
class _Request:
    """The arguments of `make_plan`."""

    given: Mapping[str, Any]
    goal: Goal
    registry: Registry

    def choose(self, kind: str, default: str | None = None) -> Chosen:
        """The given backend of a kind, or else the default."""
        given = self.given.get(kind)
        return resolve(kind, default if given is None else given, self.registry)

    def for_stretch(self, kind: str, default: str | None, stretch: float | None) -> Chosen:
        """A router or baseline with its open options settled for a stretch, and those options in its record."""
        chosen, interface = self.choose(kind, default), Router if kind == "router" else Baseline
        if isinstance(self.given.get(kind), Chosen) or (kind == "router" and stretch is None):
            return chosen
        backend, record = chosen.backend.for_stretch(stretch), chosen.record
        if not isinstance(backend, interface):
            raise PluginError(f"The {kind} {record} is at fault. Its for_stretch must return a {interface.__name__}.")
        before = plain_options(chosen.backend)
        changed = {key: value for key, value in plain_options(backend).items() if value != before.get(key)}
        return Chosen(backend, attrs.evolve(record, options={**record.options, **changed}))

    def router(self, default: str) -> Chosen:
        """The router with its share of the stretch: all of it on given links, and otherwise the square root."""
        stretch = self.goal.stretch
        share = stretch if stretch is None or self.goal.links == "given" else math.sqrt(stretch)
        return self.for_stretch("router", default, share)

    def fields(self, **chosen: Chosen) -> dict[str, Any]:
        """The fields of a plan with these backends."""
        records = {kind: each.record for kind, each in chosen.items()}
        return {kind: each.backend for kind, each in chosen.items()} | {"records": records, "goal": self.goal}


def _on_tree(request: _Request) -> Stages:
    goal, metric = request.goal, request.choose("metric", defaults.METRIC)
    builder = request.choose("builder", defaults.builder(goal, metric.backend))
    tree = request.choose("tree", None if request.given.get("tree") is not None else _default_tree(builder, metric))
    chooser, router = request.choose("chooser", defaults.CHOOSER), request.router(defaults.TABLE_ROUTER)
    rival = defaults.rival(goal, metric.backend) if request.given.get("builder") is None else None
    return Stages(
        **request.fields(metric=metric, tree=tree, chooser=chooser, builder=builder, router=router),
        rival=None if rival is None else resolve("builder", rival, request.registry),
    )


def _default_tree(builder: Chosen, metric: Chosen) -> Default:
    spec = builder.backend.default_tree(metric.backend)
    if not isinstance(spec, str | None):
        raise PluginError(f"The builder {builder.record} is at fault. Its default_tree must return a spec, or None.")
    return defaults.tree(metric.backend) if spec is None else Default(spec)


def _of_planner(request: _Request) -> PlannedStages:
    metric, planner = request.choose("metric", defaults.METRIC), request.choose("planner", defaults.PLANNER)
    return PlannedStages(**request.fields(metric=metric, planner=planner, router=request.router(defaults.TABLE_ROUTER)))


def _on_links(request: _Request) -> GraphStages:
    """Given or greedy links. Greedy links get what the router leaves of the stretch."""
    goal, metric, router = (
        request.goal,
        request.choose("metric", defaults.METRIC),
        request.router(defaults.GRAPH_ROUTER),
    )
    if goal.links == "given":
        return GraphStages(**request.fields(metric=metric, router=router))
    if not (left := graph_share(goal, router.backend)):
        raise BackendError(
            f"The router {router.record} has a stretch of {router.backend.own_stretch:g}, which leaves nothing of "
            f'{goal.stretch:g} for greedy links. Raise the stretch, or use links="given" (--links given).'
        )
    baseline = request.for_stretch("baseline", defaults.GREEDY_LINKS, left)
    return GraphStages(**request.fields(metric=metric, baseline=baseline, router=router))


def _of_baseline(request: _Request) -> GraphStages:
    """A baseline gets the whole stretch. The bare name of its own router stands for that router with its options."""
    metric = request.choose("metric", defaults.METRIC)
    baseline, named = request.for_stretch("baseline", None, request.goal.stretch), request.given.get("router")
    own = _own_router(baseline, request.registry, is_needed=not isinstance(named, Chosen))
    is_named = own is not None and isinstance(named, str) and named.strip() == own.record.name
    router = own if own is not None and (named is None or is_named) else request.choose("router")
    is_own = own is not None and (router.backend == own.backend or router.record == own.record)
    return GraphStages(**request.fields(metric=metric, baseline=baseline, router=router), has_own_router=is_own)


def _own_router(baseline: Chosen, registry: Registry, *, is_needed: bool) -> Chosen | None:
    """The router that a baseline is meant for. A saved network can do without it, or without the baseline itself."""
    try:
        if not isinstance(baseline.backend, Absent):
            return resolve("router", Default(baseline.backend.router), registry)
    except BackendError:
        if is_needed:
            raise
    return None
