"""`hpw plot` and `hpw view`: a network as a picture, and as a page."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hpwcore.cli.destinations import require_writable
from hpwcore.cli.options import NetworkFile
from hpwcore.cli.output import plain, show
from hpwcore.cli.vertices import find_vertex

if TYPE_CHECKING:
    from hpwcore.network import Network

_Route = Annotated[
    tuple[str, str] | None,
    typer.Option(metavar="A B", help="Show the route between two vertices: names as in the file, else row numbers."),
]
_Title = Annotated[str | None, typer.Option(metavar="TEXT", help="A title of your own.")]


def plot(
    file: NetworkFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .png, .svg or .pdf to write.")],
    route: _Route = None,
    diff: Annotated[
        Path | None,
        typer.Option(metavar="OLD.hpw", help="Mark who joined and left, and the edges added and dropped, since then."),
    ] = None,
    layers: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Any of points, edges, cells, balls, tree, pairs, names. By default points, edges and a few names.",
        ),
    ] = None,
    clusters: Annotated[
        int | None, typer.Option(metavar="N", help="How many of the largest clusters cells, balls and tree show.")
    ] = None,
    diagram: Annotated[bool, typer.Option("--diagram", help="Draw the tree as a diagram, in place of layers.")] = False,
    zoom: Annotated[bool, typer.Option("--zoom", help="Frame the route or the diff, not everything.")] = False,
    title: _Title = None,
    dark: Annotated[bool, typer.Option("--dark", help="Draw light on dark.")] = False,
    width: Annotated[float, typer.Option(metavar="INCHES", help="The picture's width.")] = 9.0,
    dpi: Annotated[float, typer.Option(metavar="N", help="Pixels an inch.")] = 150.0,
    colors: Annotated[int | None, typer.Option(metavar="N", help="Shrink a PNG to a palette of N colours.")] = None,
) -> None:
    """Draw a network, its tree, a route or what changed, as PNG, SVG or PDF."""
    from hpwcore.loading import load
    from hpwcore.pictures import plotting

    plotting.picture_format(output)
    require_writable(output, *filter(None, (file, diff)))
    network = load(file)
    plotting.plot(
        network,
        output,
        route=_rows(network, route),
        diff=None if diff is None else load(diff),
        layers=layers,
        clusters=clusters,
        diagram=diagram,
        zoom=zoom,
        title=title,
        dark=dark,
        width=width,
        dpi=dpi,
        colors=colors,
    )
    show(plain(f"Wrote {output}"))


def view(
    file: NetworkFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .html page to write.")],
    route: _Route = None,
    title: _Title = None,
) -> None:
    """Write one offline page on which two clicks route a message."""
    from hpwcore.loading import load
    from hpwcore.pictures import viewer

    viewer.require_page_name(output)
    require_writable(output, file)
    network = load(file)
    viewer.view(network, output, route=_rows(network, route), title=file.stem if title is None else title)
    show(plain(f"Wrote {output}. Open it in a browser; it needs no connection."))


def _rows(network: "Network", route: tuple[str, str] | None) -> tuple[int, int] | None:
    return None if route is None else (find_vertex(network, route[0]), find_vertex(network, route[1]))
