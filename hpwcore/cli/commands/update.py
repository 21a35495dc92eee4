"""`hpw update` and `hpw diff`: today's network from yesterday's, and what differs between two."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hpwcore._util.progress import display
from hpwcore.cli.destinations import clear_of, require_writable
from hpwcore.cli.options import AsJson, MaxEdges, NetworkFile, Output, Workers, run_options
from hpwcore.cli.output import counted, facts, plain, show, show_json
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
from hpwcore.cli.summary import summary_fields, summary_rows
from hpwcore.loading import load
from hpwcore.network import Network
from hpwcore.updates import change

_LISTS = "joined", "left", "added", "dropped"


def update(
    network_file: NetworkFile,
    file: DataFile,
    output: Output,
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
    # The network itself may be replaced: it is read whole before anything is written.
    require_writable(output, file, binary=True)
    with clear_of(output):
        old = load(network_file)
        dataset = read_and_say(file, ReadingFlags(format, columns, name_column, symmetrize, largest_part, _metric(old)))
        with display() as report:
            new = old.update(dataset, progress=report, **limits)
            report("Saving", 0, 1)
            new.save(output)
        found = change.diff(old, new)
        if as_json:
            told = {"description": dataset.description, "output": str(output), "change": _fields(found)}
            show_json({**summary_fields(new), **told})
        else:
            show(facts([*summary_rows(new), ("Change", _totals(found, old, new)), ("Saved", output)]))


def diff(
    old_file: Annotated[Path, typer.Argument(metavar="OLD.hpw", help="The earlier network.")],
    new_file: Annotated[Path, typer.Argument(metavar="NEW.hpw", help="The later one.")],
    as_json: AsJson = False,
) -> None:
    """List the vertices that joined and left, and the links that were added and dropped."""
    with display("Loading"):
        old, new = load(old_file), load(new_file)
        found = change.diff(old, new)
    if as_json:
        show_json(_fields(found))
        return
    show(plain(_totals(found, old, new)))
    for kind in _LISTS:
        for each in getattr(found, kind):
            show(plain(f"{kind:8}{' -- '.join(map(str, each)) if isinstance(each, tuple) else each}"))


def _metric(network: Network) -> str | None:
    """The metric under which the file is read: for a unit disk graph, that of its points."""
    if network.positions is not None and network.positions.radius is not None:
        return network.positions.metric
    record = network.backends.get("metric")
    return None if record is None or record.provider is None else str(record)


def _fields(found: change.Change) -> dict[str, Any]:
    return {kind: getattr(found, kind) for kind in _LISTS}


def _totals(found: change.Change, old: Network, new: Network) -> str:
    matched = "row number" if old.names is None or new.names is None else "name"
    return (
        f"{len(found.joined):,} joined and {len(found.left):,} left, matched by {matched}; "
        f"{counted(len(found.added), 'link')} added and {len(found.dropped):,} of {old.n_edges:,} dropped"
    )
