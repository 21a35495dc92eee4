"""`hpw measure`: a saved network's figures, also under traffic and on later distances."""

from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType

from hpwcore._util.progress import display
from hpwcore._util.showing import cell
from hpwcore.cli import status
from hpwcore.cli.options import AsJson, NetworkFile, Workers, run_options
from hpwcore.cli.output import facts, listing, note, plain, show, show_json
from hpwcore.cli.reading_flags import Columns, Format, LargestPart, NameColumn, Symmetrize
from hpwcore.cli.vertices import vertex_title
from hpwcore.errors import InputError
from hpwcore.loading import load
from hpwcore.measures.measuring import Measurements
from hpwcore.network import Network
from hpwcore.updates.later import later_dataset


def _effort(text: str) -> Any:
    return typer.Option(metavar="N", help=text, rich_help_panel="Effort")


def measure(
    network_file: NetworkFile,
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="Later data, in which to measure the same routes.")
    ] = None,
    traffic: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Demands: a square matrix, or rows of source,target,demand.")
    ] = None,
    measures: Annotated[
        list[str] | None, typer.Option("--measure", metavar="NAME", help="Add a plugin's measure. Repeatable.")
    ] = None,
    only: Annotated[bool, typer.Option("--only", metavar="", help="Run only the measures that are named.")] = False,
    exhaustive: Annotated[int | None, _effort("Follow all routes up to N points. By default 2,000.")] = None,
    routes: Annotated[int | None, _effort("Beyond, sample about N routes. By default 20,000.")] = None,
    messages: Annotated[int | None, _effort("Count the load on at most N messages.")] = None,
    seed: Annotated[int, _effort("The seed of any sample.")] = 0,
    format: Format = None,
    columns: Columns = None,
    name_column: NameColumn = None,
    symmetrize: Symmetrize = None,
    largest_part: LargestPart = False,
    workers: Workers = None,
    as_json: AsJson = False,
) -> None:
    """Show a network's size, weight, stretch, hops and load. With FILE, on today's distances."""
    options = run_options(workers=workers, exhaustive=exhaustive, routes=routes, messages=messages)
    reading = {"format": format, "columns": columns, "name_column": name_column, "symmetrize": symmetrize}
    if file is None and (largest_part or any(flag is not None for flag in reading.values())):
        raise InputError("The flags for reading apply to later data. Give their FILE after the network.")
    if only and not measures:
        raise InputError("--only runs the measures that are named. Name one, as in --measure routes")
    with display("Loading") as report:
        network = load(network_file)
        if file is not None:
            options["data"] = later_dataset(network, file, reading | {"largest_part": largest_part or None})
            note(options["data"].description, "Read", "bold")
        found = network.measure(
            measures or (), traffic=traffic, standard=not only, seed=seed, progress=report, **options
        )
    if as_json:
        show_json({**found, **_findings(network, found)})
    else:
        show(_figures(found), "", facts(_verdict(network, found)))
    if not found.ok:
        raise typer.Exit(status.CHECK_FAILED)


def _findings(network: Network, found: Measurements) -> dict[str, Any]:
    def vertex(row: int) -> str | int:
        return row if network.names is None else network.names[row]

    return {
        "ok": found.ok,
        "breaches": found.breaches,
        "sampled": found.sampled,
        "left": [*map(vertex, found.left.tolist())],
        "unmeasured": [[*map(vertex, link)] for link in found.unmeasured.tolist()],
    }


def _figures(found: Measurements) -> RenderableType:
    table, flags = listing("Figure", "Value", ""), {column.sampled_unless for column in found.columns.values()}
    for name, column in found.columns.items():
        if found[name] is not None and name not in flags and column.group != "provenance":
            remark = "from a sample" if name in found.sampled else ""
            table.add_row(plain(column.title), plain(cell(found[name])), plain(remark, "yellow"))
    return table


def _verdict(network: Network, found: Measurements) -> list[tuple[str, Any]]:
    rows: list[tuple[str, Any]] = [("Left", vertex_title(network, row)) for row in found.left.tolist()]
    rows += [
        ("Unmeasured", " -- ".join(vertex_title(network, row) for row in link)) for link in found.unmeasured.tolist()
    ]
    rows.append(("Result", plain("ok", "bold green") if found.ok else plain("VIOLATED", "bold red")))
    return rows + [("Witness", breach) for breach in found.breaches]
