"""`hpw demo`: the main job, on the world's airports."""

import typer
from rich.console import RenderableType
from rich.padding import Padding
from rich.table import Table

from hpwcore._util.progress import display
from hpwcore.cli import status
from hpwcore.cli.commands.route import path_text
from hpwcore.cli.commands.verify import verification_rows
from hpwcore.cli.output import facts, listing, number, plain, show
from hpwcore.cli.vertices import find_vertex
from hpwcore.network import Network
from hpwcore.pipeline import build
from hpwcore.reading import read

_SAMPLE = "sample:airports"
_STRETCH = 2
_RIVALS = {"certified": "certified", "The paper": "classic"}
_TRIPS = ("JFK", "SYD"), ("YOW", "CDG"), ("NRT", "GRU"), ("AKL", "HNL"), ("LHR", "EDI")


def demo() -> None:
    """Build a network of the world's airports, route some trips, verify it, and compare it with two others."""
    airports = read(_SAMPLE)
    network = build(airports, wspd="relay", stretch=_STRETCH, progress=True)
    _section("A network of the world's airports", _overview(network))
    with display("Routing"):
        trips = _trips(network)
    _section("Trips, each hop chosen from one airport's table alone", trips)

    found = network.verify(progress=True)
    _section("Verification, with every distance recomputed", facts(verification_rows(network, found)))

    figures = {"relay": _figures(network)}
    for title, builder in _RIVALS.items():
        figures[title] = _figures(build(airports, wspd=builder, stretch=_STRETCH, progress=True))
    _section("Beside the default builder and the paper's construction, at the same stretch", _comparison(figures))
    commands = f"hpw build {_SAMPLE} --wspd relay -o airports.hpw", f"hpw route airports.hpw {' '.join(_TRIPS[0])}"
    _section("Next", "\n".join(commands))
    if not found.ok:
        raise typer.Exit(status.CHECK_FAILED)


def _section(title: str, body: RenderableType) -> None:
    show(plain(title, "bold magenta"), Padding(body, (0, 0, 1, 2), expand=False))


def _overview(network: Network) -> Table:
    n, guarantee = network.n_points, network.guarantee
    promise = f"at most {number(guarantee.stretch)} times the great circle, in at most {guarantee.hops} hops"
    return facts(
        [
            ("Airports", f"{n:,}"),
            ("Edges", f"{network.n_edges:,}, among {n * (n - 1) // 2:,} pairs"),
            ("Guarantee", f"every route is {promise}"),
        ]
    )


def _trips(network: Network) -> Table:
    measures = "Hops", "km", "Direct", "Stretch"
    table = listing("Path", *measures, numeric=measures)
    for source, target in _TRIPS:
        trip = network.route(find_vertex(network, source), find_vertex(network, target))
        figures = f"{trip.hops}", f"{trip.length:,.0f}", f"{trip.distance:,.0f}", f"{trip.stretch:.3f}"
        table.add_row(path_text(network, trip), *figures)
    return table


def _figures(network: Network) -> dict[str, str]:
    bits = network.scheme.bits()
    assert bits is not None
    return {
        "Guaranteed stretch": number(network.guarantee.stretch),
        "Edges": f"{network.n_edges:,}",
        "Edges an airport": f"{network.n_edges / network.n_points:,.1f}",
        "Largest degree": f"{network.max_degree:,}",
        "Mean table, bytes": f"{bits.tables.mean() / 8:,.0f}",
        "Largest table, bytes": f"{bits.tables.max() / 8:,.0f}",
    }


def _comparison(figures: dict[str, dict[str, str]]) -> Table:
    table, (ours, *others) = listing("", *figures, numeric=figures), figures.values()
    for title, figure in ours.items():
        table.add_row(title, plain(figure, "green"), *(other[title] for other in others))
    return table
