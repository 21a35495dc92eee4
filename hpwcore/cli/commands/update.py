"""`hpw update` and `hpw diff`: today's network from yesterday's, and what differs between two."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hpwcore._util.progress import display
from hpwcore.cli.destinations import clear_of, require_writable
from hpwcore.cli.options import AsJson, MaxEdges, NetworkFile, Output, Workers, run_options
from hpwcore.cli.output import counted, facts, note, plain, show, show_json
from hpwcore.cli.reading_flags import Columns, DataFile, Format, LargestPart, NameColumn, Symmetrize
from hpwcore.cli.rule_flags import Forbidden, Hosts, MaxDegree, NoTransit, Required, RuleFlags
from hpwcore.cli.summary import summary_fields, summary_rows
from hpwcore.construction.plan import goal_of
from hpwcore.exports.linux.hosts import host_rules
from hpwcore.loading import load
from hpwcore.network import Network
from hpwcore.records.dataset import Dataset
from hpwcore.updates import change
from hpwcore.updates.later import later_dataset
from hpwcore.updates.updating import planning_options

_NAMED = 5


def _goal(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Goal")


def update(
    network_file: NetworkFile,
    file: DataFile,
    output: Output,
    tolerate: Annotated[float | None, _goal("T", "Of planned links, change only what would pass stretch T.")] = None,
    survive: Annotated[int | None, _goal("0|1", "Whether any one vertex may be lost. By default as before.")] = None,
    hosts: Hosts = None,
    max_degree: MaxDegree = None,
    no_transit: NoTransit = None,
    required: Required = None,
    forbidden: Forbidden = None,
    max_edges: MaxEdges = None,
    format: Format = None,
    columns: Columns = None,
    name_column: NameColumn = None,
    symmetrize: Symmetrize = None,
    largest_part: LargestPart = False,
    workers: Workers = None,
    as_json: AsJson = False,
) -> None:
    """Make the network of today's items, with an earlier one's options and as many of its links as can be."""
    limits = run_options(max_edges=max_edges, workers=workers)
    rule_flags = RuleFlags(max_degree, no_transit, required, forbidden, hosts)
    reading = {"format": format, "columns": columns, "name_column": name_column, "symmetrize": symmetrize}
    # The network itself may be replaced: it is read whole before anything is written.
    require_writable(output, file, binary=True)
    if hosts is not None:
        require_writable(output, hosts, binary=True)
    with clear_of(output):
        old = load(network_file)
        planning_options(goal_of(old), tolerate, dict.fromkeys(rule_flags.given))
        with display("Reading"):
            dataset = later_dataset(old, file, reading | {"largest_part": largest_part or None})
        note(dataset.description, "Read", "bold")
        rules = _rules(rule_flags, dataset)
        with display() as report:
            new = old.update(dataset, survive=survive, tolerate=tolerate, progress=report, **rules, **limits)
            report("Comparing", 0, 1)
            found = change.diff(old, new)
            fields = _fields(found)
            report("Saving", 0, 1)
            new.save(output)
        if as_json:
            told = {"description": dataset.description, "output": str(output), "change": fields}
            show_json({**summary_fields(new), **told})
        else:
            rows = ("Change", _totals(found, old, new)), ("New files", _affected(found, new)), ("Saved", output)
            show(facts(summary_rows(new, *rows)))


def diff(
    old_file: Annotated[Path, typer.Argument(metavar="OLD.hpw", help="The earlier network.")],
    new_file: Annotated[Path, typer.Argument(metavar="NEW.hpw", help="The later one.")],
    as_json: AsJson = False,
) -> None:
    """List the vertices and links in which two networks differ, and the hosts that need new files."""
    with display("Comparing"):
        old, new = load(old_file), load(new_file)
        fields = _fields(found := change.diff(old, new))
    if as_json:
        show_json(fields)
        return
    show(plain(_totals(found, old, new)), plain(f"New files: {_affected(found, new)}"))
    for kind in change.KINDS:
        for each in fields[kind]:
            show(plain(f"{kind:8}{' -- '.join(map(str, each)) if isinstance(each, tuple) else each}"))
    if _NAMED < len(found.affected or ()) < new.n_points:
        for each in found.affected or ():
            show(plain(f"{'files':8}{each}"))


def _rules(flags: RuleFlags, dataset: Dataset) -> dict[str, Any]:
    """The rules that the flags give. A column of the hosts file that restricts nobody lifts its rule."""
    if flags.hosts is None:
        return flags.options(dataset)
    rows = range(dataset.data.shape[0] if hasattr(dataset.data, "shape") else len(dataset.data))
    names = [str(name) for name in (rows if dataset.names is None else dataset.names)]
    return host_rules(flags.hosts, names) | flags.options(dataset)


def _fields(found: change.Change) -> dict[str, Any]:
    return {kind: getattr(found, kind) for kind in (*change.KINDS, "rerouted", "affected")}


def _totals(found: change.Change, old: Network, new: Network) -> str:
    matched = "row number" if old.names is None or new.names is None else "name"
    hops = "" if found.rerouted is None else f"; next hops changed at {counted(len(found.rerouted), 'host')}"
    return (
        f"{len(found.joined):,} joined and {len(found.left):,} left, matched by {matched}; "
        f"{counted(len(found.added), 'link')} added and {len(found.dropped):,} of {old.n_edges:,} dropped{hops}"
    )


def _affected(found: change.Change, new: Network) -> str:
    """Which hosts of an exported mesh need new files."""
    if (hosts := found.affected) is None:
        return "not known, as the next hops could not be compared"
    if len(hosts) in (0, new.n_points):
        return "every host needs them" if hosts else "no host needs them"
    more = f" and {len(hosts) - _NAMED:,} more" if len(hosts) > _NAMED else ""
    return f"for {len(hosts):,} of {new.n_points:,} hosts: {', '.join(map(str, hosts[:_NAMED]))}{more}"
