"""What `build` and `info` say about a network."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import attrs

from hpwcore.cli.output import at_most, counted, number
from hpwcore.cli.vertices import Named, vertex_title
from hpwcore.construction.backends import recorded_backend
from hpwcore.construction.metric_input import declared_input
from hpwcore.network import BuildStats
from hpwcore.plugin.spec import BackendRecord
from hpwcore.records.guarantee import Goal, Guarantee
from hpwcore.records.rules import Rules
from hpwcore.registry import default_registry
from hpwcore.storage.saving import goal_fields

_MOST_LISTED = 5
_ASKED_LINKS = {"given": "all the input's own links", "greedy": "greedy links", "planned": "planned links"}


class Summarized(Named, Protocol):
    """A `Network`, or a file opened with `open_network`."""

    @property
    def n_edges(self) -> int: ...

    @property
    def n_entries(self) -> int: ...

    @property
    def max_degree(self) -> int: ...

    @property
    def goal(self) -> Goal | None: ...

    @property
    def guarantee(self) -> Guarantee: ...

    @property
    def backends(self) -> Mapping[str, BackendRecord]: ...

    @property
    def stats(self) -> BuildStats: ...


def summary_fields(network: Summarized) -> dict[str, Any]:
    """The summary, for JSON."""
    metric = network.backends.get("metric")
    return {
        "n_points": network.n_points,
        "n_edges": network.n_edges,
        "mean_degree": 2 * network.n_edges / network.n_points,
        "max_degree": network.max_degree,
        "n_entries": network.n_entries,
        "unlisted_edges": network.stats.unlisted_edges,
        "goal": goal_fields(network.goal),
        "guarantee": attrs.asdict(network.guarantee),
        "metric": metric and str(metric),
        "backends": {kind: attrs.asdict(record) for kind, record in network.backends.items()},
        "evaluations": network.stats.evaluations,
        "seconds": network.stats.seconds,
    }


def summary_rows(network: Summarized, *more: tuple[str, object]) -> list[tuple[str, object]]:
    """The summary, for people: what was asked and what holds, the size, any `more` rows, and how it was made."""
    n, goal, evaluations = network.n_points, network.goal or Goal(), network.stats.evaluations
    survival = "Any one vertex may be lost: the others keep the guarantee on the remaining links."
    rows = [
        ("Asked for", _goal_text(goal)),
        ("Guarantee", guarantee_text(network.guarantee)),
        ("Survival", survival if goal.survive else ""),
        ("Rules", _rules_text(goal.rules, network)),
        ("Points", f"{n:,}"),
        ("Edges", f"{network.n_edges:,} ({network.n_edges / n:,.1f} per point)"),
        ("Links", _links_text(network, goal)),
        ("Degree", f"mean {2 * network.n_edges / n:,.1f}, largest {network.max_degree:,}"),
        ("Entries", f"{network.n_entries:,} in the tables ({network.n_entries / n:,.1f} per point)"),
        *more,
        ("Basis", network.guarantee.basis),
        *((kind.capitalize(), _backend_text(record)) for kind, record in network.backends.items()),
        ("Distances", f"{evaluations:,} evaluations ({evaluations / n:,.1f} per point)" if evaluations else ""),
    ]
    return [(heading, value) for heading, value in rows if value]


def _goal_text(goal: Goal) -> str:
    asked = [
        goal.stretch and f"stretch {number(goal.stretch)}",
        goal.separation and f"separation {number(goal.separation)}",
        goal.max_hops and f"at most {counted(goal.max_hops, 'hop')}",
        _ASKED_LINKS.get(goal.links),
        goal.survive and "survival of one loss",
    ]
    return ", ".join(part for part in asked if isinstance(part, str))


def _rules_text(rules: Rules, network: Named) -> str:
    def titles(rows: Sequence[int]) -> str:
        return _first_few([vertex_title(network, row) for row in rows[:_MOST_LISTED]], len(rows))

    caps = [f"{vertex_title(network, row)} {cap}" for row, cap in rules.caps[:_MOST_LISTED]]
    caps = [_first_few(caps, len(rules.caps))] if caps else []
    if rules.max_degree is not None:
        caps.append(f"{'any other' if caps else 'any'} vertex {rules.max_degree}")
    said = {
        "most links": ", ".join(caps),
        "never forwarding": titles(rules.no_transit),
        "linked": _first_few([f"({titles(pair)})" for pair in rules.required[:_MOST_LISTED]], len(rules.required)),
        "never linked": _first_few(
            [f"({titles(rows)})" for rows in rules.forbidden[:_MOST_LISTED]], len(rules.forbidden)
        ),
    }
    return "; ".join(f"{rule}: {text}" for rule, text in said.items() if text)


def _first_few(parts: list[str], total: int) -> str:
    listed = ", ".join(parts)
    return listed if total <= _MOST_LISTED else f"{listed} and {total - _MOST_LISTED:,} more"


def _links_text(network: Summarized, goal: Goal) -> str:
    """For a network on a graph that may link any two vertices, how many of its edges the graph lacks."""
    unlisted = network.stats.unlisted_edges
    if goal.links != "any":
        return goal.links
    # A file of the first release holds neither its goal nor the count.
    if unlisted is None and (network.goal is not None or not _is_on_a_graph(network.backends)):
        return ""
    count = "Some" if unlisted is None else f"{unlisted:,} of {network.n_edges:,}"
    remedy = " Each stands for a whole path. To keep to the input's edges, use --links given or --links greedy."
    return f"{count} are not edges of the input.{'' if unlisted == 0 else remedy}"


def _is_on_a_graph(records: Mapping[str, BackendRecord]) -> bool:
    metric = recorded_backend("metric", records, default_registry())
    return metric is not None and "edges" in declared_input(metric, records["metric"])


def guarantee_text(guarantee: Guarantee) -> str:
    """The bounds in a line, with those that are not proven said to be so."""
    bounds = {"stretch": guarantee.stretch, "spanning ratio": guarantee.spanning, "hops": guarantee.hops}
    parts = [f"{name} {at_most(bound)}" for name, bound in bounds.items() if bound is not None]
    if guarantee.separation is not None:
        parts.append(f"separation {number(guarantee.separation)}")
    if unproven := [name for name, bound in bounds.items() if bound is None]:
        parts.append(f"no bound on {' or '.join(unproven)}")
    return ", ".join(parts)


def _backend_text(record: BackendRecord) -> str:
    provider = " ".join(filter(None, [record.provider, record.version]))
    options = {key: f"{value:.6g}" if isinstance(value, float) else value for key, value in record.options.items()}
    spec = attrs.evolve(record, options=options)
    return f"{spec} ({provider})" if provider else str(spec)
