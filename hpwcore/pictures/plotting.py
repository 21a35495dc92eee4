"""`plot`: its arguments, checked before any work, and the file that it writes."""

import io
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from hpwcore._util.atomic import FilePath, as_path, replacing
from hpwcore._util.execution import positive_integer
from hpwcore.bounds import number_above
from hpwcore.errors import InputError, import_extra
from hpwcore.network import Network
from hpwcore.pictures.journey import FEW_NAMES, Journey, names_of, printable, require_network, summary
from hpwcore.pictures.placing.clusters import Clusters
from hpwcore.pictures.themes import DARK, LIGHT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LAYERS = ("points", "edges", "cells", "balls", "tree", "names", "pairs")
"""What `plot` can draw, beside a route."""

# Without a date, the same picture is the same file.
_METADATA: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MOST_CLUSTERS = 20_000
_DIAGRAM_NODES = 1_500
_DIAGRAM_ASPECT = 0.45
_LARGEST_SIDE = 10_000


def plot(
    network: Network,
    path: FilePath | None = None,
    *,
    route: tuple[int, int] | None = None,
    diff: Network | None = None,
    rows: Any = None,
    layers: str | Iterable[str] | None = None,
    clusters: int | None = None,
    diagram: bool = False,
    zoom: bool = False,
    title: str | None = None,
    dark: bool = False,
    width: float = 9.0,
    dpi: float = 150.0,
    colors: int | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a network. It needs the `plot` extra, but no display, and it does not use pyplot.

    Args:
        path: A .png, .svg or .pdf file to write.
        route: A source and a target, as row numbers or names, whose route is drawn on top.
        diff: An earlier network. The vertices that joined and left, and the edges added and dropped, are marked.
        rows: For `diff`, each vertex's row in the earlier network, or -1 if it is new, as in `hpwcore.diff`.
        layers: Any of `LAYERS`, as a sequence or separated by commas. By default the points and the edges, and the
            names of a named network of up to 100 vertices.
        clusters: How many of the largest clusters the cells, the balls and the tree show; or how many pairs.
        diagram: Draw the tree as a diagram, with the leaves in label order, in place of the layers.
        zoom: Frame the route or the changes, not the whole network.
        title: The heading. By default it sums up the route or the changes, or gives the network's size.
        dark: Draw light on dark.
        width: The width of a new figure, in inches.
        dpi: The resolution of a PNG, and of any crowded layer, which is a bitmap in SVG and PDF too.
        colors: Reduce a PNG to a palette of 2 to 256 colours, for a smaller file.
        ax: The Axes to draw into; by default that of a new figure.

    Returns:
        The Axes. Its data coordinates are those of `project(network).positions`; with `diff`, the vertices that
        left also affect a map's projection and the principal components.

    Raises:
        InputError: If an option is out of range or does not go with another, or a layer needs a tree and there is none.
    """
    require_network(network)
    file_format = None if path is None else picture_format(path)
    chosen = _default_layers(network) if layers is None else _layers(layers)
    _require_sizes(width, dpi, clusters)
    if colors is not None and (file_format != "png" or not 2 <= positive_integer(colors, "colors") <= 256):
        raise InputError(f"colors is for a .png file, and runs from 2 to 256. Change or drop colors={colors}.")
    if zoom and ((route is None and diff is None) or diagram):
        raise InputError("Zooming frames a route or a diff among the points. Give a route or a diff, and no diagram.")
    if diff is not None and (route is not None or diagram):
        raise InputError(
            "A diff takes the colours of a route, and is drawn among the points. Give no route or diagram."
        )
    if diff is None and rows is not None:
        raise InputError("rows matches the vertices with those of an earlier network. Give that as diff, or drop rows.")
    axes = import_extra("matplotlib.axes", "plot", "Plotting").Axes
    if ax is not None and not (isinstance(ax, axes) and ax.name == "rectilinear"):
        raise InputError(f"ax must be one plain matplotlib Axes, not a {type(ax).__name__}.")
    from hpwcore.pictures.figure.change_layer import Comparison
    from hpwcore.pictures.figure.diagram import draw_diagram
    from hpwcore.pictures.figure.drawing import draw_network, fit_height, new_axes

    theme, journey = DARK if dark else LIGHT, None if route is None else Journey.of(network, route)
    comparison = None if diff is None else Comparison.of(diff, network, rows)
    if diagram:
        top = Clusters.largest(network, clusters or _DIAGRAM_NODES, leaves=True)
        sheet = draw_diagram(ax or new_axes(theme, width, _DIAGRAM_ASPECT), theme, top, journey)
    else:
        sheet = draw_network(network, ax, theme, chosen, journey, comparison, clusters=clusters, zoom=zoom, width=width)
    # The first of these is the heading, and the others lead the caption.
    told = [] if title is None else [printable(str(title))]
    told += [journey.headline(network)] if journey else [comparison.headline()] if comparison else []
    heading, *notes = *told, summary(network)
    sheet.notes[:0] = [f"{note}." for note in notes]
    text_height = sheet.finish(heading)
    if ax is None:
        fit_height(sheet, text_height)
    if path is not None and file_format is not None:
        _save(sheet.ax, path, file_format, dpi, colors)
    return sheet.ax


def picture_format(path: FilePath) -> str:
    """The format that a file's name asks for."""
    file_format = as_path(path).suffix[1:].lower()
    if file_format not in _METADATA:
        raise InputError(f"Cannot tell a picture's format from {str(path)!r}. End the name in .png, .svg or .pdf.")
    return file_format


def _default_layers(network: Network) -> list[str]:
    is_named = network.n_points <= FEW_NAMES and names_of(network) is not None
    return ["points", "edges", "names"] if is_named else ["points", "edges"]


def _layers(layers: Any) -> list[str]:
    if isinstance(layers, str):
        layers = layers.replace(",", " ").split()
    chosen = list(layers) if isinstance(layers, Iterable) else [layers]
    for layer in chosen:
        if layer not in LAYERS:
            raise InputError(f"There is no layer {layer!r}. Choose from: {', '.join(LAYERS)}.")
    return chosen


def _require_sizes(width: float, dpi: float, clusters: int | None) -> None:
    if number_above(width, 2, "The width in inches") * number_above(dpi, 20, "dpi") > _LARGEST_SIDE:
        raise InputError(
            f"{width:g} inches at {dpi:g} dpi is more than {_LARGEST_SIDE:,} pixels. Lower the width or the dpi."
        )
    if clusters is not None and positive_integer(clusters, "clusters") > _MOST_CLUSTERS:
        raise InputError(f"A picture can show at most {_MOST_CLUSTERS:,} clusters, not {clusters:,}. Ask for fewer.")


def _save(ax: "Axes", path: FilePath, file_format: str, dpi: float, colors: int | None) -> None:
    import matplotlib

    from hpwcore.pictures.figure.palette import reduce_palette

    picture = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "hpwcore"}):
        figure: Any = ax.figure.figure
        figure.savefig(picture, format=file_format, dpi=dpi, metadata=_METADATA[file_format])
    with replacing(path, "wb") as file:
        file.write(picture.getvalue() if colors is None else reduce_palette(picture.getvalue(), colors))
