"""`hpw route`: one message's journey."""

from typing import Annotated

import attrs
import typer
from rich.text import Text

from hpwcore._util.progress import display
from hpwcore.cli.options import AsJson, NetworkFile
from hpwcore.cli.output import arrow, at_most, facts, number, plain, show, show_json
from hpwcore.cli.vertices import Named, find_vertex, vertex_title
from hpwcore.records.guarantee import Guarantee
from hpwcore.records.routes import Route

_VERTEX = "A name as in the file, else a row number from 0; row:17 is always a row."


def route(
    file: NetworkFile,
    source: Annotated[str, typer.Argument(metavar="SOURCE", help=_VERTEX)],
    target: Annotated[str, typer.Argument(metavar="TARGET", help="Likewise.")],
    explain: Annotated[bool, typer.Option("--explain", metavar="", help="Say why each hop is taken.")] = False,
    as_json: AsJson = False,
) -> None:
    """Send a message between two vertices, and show its path."""
    from hpwcore.loading import open_network

    network = open_network(file)
    start, end = find_vertex(network, source), find_vertex(network, target)
    with display("Routing"):
        journey = network.route(start, end)
        steps = network.network.explain(start, end) if explain else []
    if as_json:
        names = network.names
        show_json(
            {
                "path": journey.path,
                "names": None if names is None else [names[row] for row in journey.path],
                "length": journey.length,
                "distance": journey.distance,
                "stretch": journey.stretch,
                "hops": journey.hops,
                "delivered": journey.delivered,
                **({"steps": [*map(attrs.asdict, steps)]} if explain else {}),
            }
        )
    else:
        show(facts([("Path", path_text(network, journey)), *_measures(journey, network.guarantee)]))
        if steps:
            show("", facts((f"At {vertex_title(network, step.vertex)}", step.why) for step in steps))


def path_text(network: Named, journey: Route) -> Text:
    """The vertices that a message visits, by name."""
    stops = [plain(vertex_title(network, row), "cyan") for row in journey.path]
    return Text(f" {arrow()} ").join(stops)


def _measures(journey: Route, guarantee: Guarantee) -> list[tuple[str, str]]:
    if not journey.delivered:
        return [("Hops", f"{journey.hops}"), ("Lost", "the router found no way on from the path's last vertex")]
    return [
        ("Hops", f"{journey.hops}{_bound(guarantee.hops)}"),
        ("Length", number(journey.length)),
        ("Distance", number(journey.distance)),
        ("Stretch", f"{number(journey.stretch)}{_bound(guarantee.stretch)}"),
    ]


def _bound(bound: float | None) -> str:
    return "" if bound is None else f" (guaranteed {at_most(bound)})"
