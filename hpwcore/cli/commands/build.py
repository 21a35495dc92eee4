"""`hpw build`: from a file to a saved network."""

import functools
from collections.abc import Callable
from typing import Annotated, Any

import typer

from hpwcore._util.progress import display
from hpwcore.cli.destinations import clear_of, require_writable
from hpwcore.cli.options import AsJson, MaxEdges, Output, Workers, run_options
from hpwcore.cli.output import facts, note, show, show_json
from hpwcore.cli.reading_flags import (
    Columns,
    DataFile,
    Format,
    LargestPart,
    NameColumn,
    ReadingFlags,
    Symmetrize,
    read_and_say,
)
from hpwcore.cli.rule_flags import Forbidden, Hosts, MaxDegree, NoTransit, Required, RuleFlags
from hpwcore.cli.summary import summary_fields, summary_rows
from hpwcore.construction.goals import RULES
from hpwcore.errors import InputError
from hpwcore.network import Network
from hpwcore.pipeline import Pipeline
from hpwcore.pipeline import build as build_from
from hpwcore.reading.unit_disk import unit_disk
from hpwcore.registry import default_registry

_QUICK_TO_PLAN = 1_000


def _goal(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Goal")


def _backend(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Backends, each NAME or NAME:KEY=VALUE,...")


def build(
    file: DataFile,
    output: Output,
    stretch: Annotated[float | None, _goal("T", "No route exceeds T times the direct distance. By default 2.")] = None,
    separation: Annotated[float | None, _goal("S", "The paper's construction, with this separation.")] = None,
    max_hops: Annotated[int | None, _goal("H", "No route has more than H hops. By default 2 lg n + 1.")] = None,
    links: Annotated[
        str | None,
        _goal(
            "KIND",
            "any: any two items may be linked (the default). given: all the input's own edges. greedy: a few of "
            "those. planned: the fewest that a search finds, under rules, for up to a few thousand items.",
        ),
    ] = None,
    radius: Annotated[float | None, _goal("R", "Only points within R may be linked; by default all such are.")] = None,
    survive: Annotated[int | None, _goal("1", "Add spare links, so that any one vertex may be lost.")] = None,
    max_edges: MaxEdges = None,
    hosts: Hosts = None,
    max_degree: MaxDegree = None,
    no_transit: NoTransit = None,
    required: Required = None,
    forbidden: Forbidden = None,
    metric: Annotated[str | None, _backend("M", "The distance. By default, what the file suggests.")] = None,
    tree: Annotated[str | None, _backend("T", "By default kd-ball, or bisector without coordinates.")] = None,
    wspd: Annotated[
        str | None, _backend("W", "The builder. By default certified, or exact for a matrix; relay is sparser.")
    ] = None,
    representatives: Annotated[str | None, _backend("R", "The chooser. By default heavy-path.")] = None,
    router: Annotated[str | None, _backend("R", "By default heavy-path, or balls on given or greedy links.")] = None,
    planner: Annotated[str | None, _backend("P", "What chooses planned links. By default local-search.")] = None,
    baseline: Annotated[str | None, _backend("B", "Build another kind of spanner, for comparison.")] = None,
    format: Format = None,
    columns: Columns = None,
    name_column: NameColumn = None,
    symmetrize: Symmetrize = None,
    largest_part: LargestPart = False,
    workers: Workers = None,
    as_json: AsJson = False,
) -> None:
    """Build the network of a file's points, distances, graph or words, and save it."""
    # All that can be refused without the data is refused before they are read.
    limits = run_options(max_edges=max_edges, workers=workers)
    backends = {"tree": tree, "wspd": wspd, "representatives": representatives, "planner": planner, "router": router}
    goal = {"stretch": stretch, "separation": separation, "max_hops": max_hops, "links": links, "survive": survive}
    given = {name: value for name, value in (backends | goal).items() if value is not None}
    if radius is None and metric is not None:
        given["metric"] = metric
    rules = RuleFlags(max_degree, no_transit, required, forbidden, hosts)
    if baseline is None and links is None:
        if hosts is not None:
            # The file may lay down no rule, and then nothing else would pick the planner.
            given["links"] = "planned"
        elif radius is not None and not rules.given and planner is None:
            given["links"] = "given"
    construct = _constructor(baseline, given, rules.given)
    require_writable(output, file, binary=True)
    if hosts is not None:
        require_writable(output, hosts, binary=True)

    with clear_of(output):
        dataset = read_and_say(file, ReadingFlags(format, columns, name_column, symmetrize, largest_part, metric))
        with display() as report:
            items = dataset if radius is None else unit_disk(dataset, radius, metric=metric, largest_part=largest_part)
            network = construct(items, progress=report, **limits, **(rules.options(items) if rules.given else {}))
            report("Saving", 0, 1)
            network.save(output)

        if as_json:
            show_json({**summary_fields(network), "description": dataset.description, "output": str(output)})
        else:
            show(facts(summary_rows(network, ("Saved", output))))
        if not as_json and given.keys() <= {"stretch", "metric"} and baseline is None and radius is None:
            note(_tip(network.n_points), "Tip", "bold")


def _tip(n: int) -> str:
    tip = "--wspd relay gives the same stretch with fewer edges."
    planned = " On an input this small, --links planned needs fewer still, and can keep rules such as --max-degree."
    return tip + planned if n <= _QUICK_TO_PLAN else tip


def _constructor(baseline: str | None, given: dict[str, Any], rules: list[str]) -> Callable[..., Network]:
    """The function that builds the network, once the flags have been found to fit together."""
    if baseline is None:
        # Empty rules stand in for the real ones, whose vertices are not known until the data are read.
        empty: dict[str, Any] = {rule: () for rule in rules if rule in RULES}
        Pipeline(**given, **empty)
        return functools.partial(build_from, **given)
    from hpwcore.baselines import build_baseline

    if unused := sorted({*given, *rules} - {"metric", "router", "stretch"}):
        flag = f"--{unused[0].replace('_', '-')}"
        raise InputError(f"{flag} does not apply to a baseline. Leave out {flag} or --baseline.")
    default_registry().create("baseline", baseline)
    return functools.partial(build_baseline, baseline=baseline, **given)
