"""Edges as CSV, GraphML or GeoJSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore._util.atomic import FilePath, as_path, descriptor_named, replacing
from hpwcore._util.execution import Progress, Run
from hpwcore._util.progress import reporter
from hpwcore.errors import InputError
from hpwcore.exports.batches import batches, quoted_names
from hpwcore.exports.great_circles import geometries
from hpwcore.exports.locations import checked_locations, own_locations
from hpwcore.exports.names import Down, remaining, rows_down
from hpwcore.exports.quoting import csv_field, json_string, xml_text
from hpwcore.network import Network

_GRAPHML_KEYS = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="int"/>
<key id="name" for="node" attr.name="name" attr.type="string"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
"""


def export_edges(
    network: Network,
    path: FilePath,
    *,
    locations: Any = None,
    without: Down = None,
    progress: Progress | bool | None = None,
) -> None:
    """Write each edge once, by row numbers, in the format that the extension names: .csv, .graphml or .geojson.

    A stream, such as `-`, gets CSV.

    Args:
        locations: For GeoJSON, each vertex's latitude and longitude in degrees. By default the network's own points,
            or its `positions`.
        without: The row of a vertex that is down, or several. The edges and rows are then those of `Network.without`.
        progress: True for a display on standard error, or a function `(stage, done, total)`.

    Raises:
        InputError: If the extension is another, or GeoJSON is asked for and there are no latitudes and longitudes.
    """
    extension = as_path(path).suffix.lower() or ("" if descriptor_named(path) is None else ".csv")
    if extension not in (".csv", ".graphml", ".geojson"):
        raise InputError(f"Cannot tell a format from the name {path}. End it in .csv, .graphml or .geojson.")
    if locations is not None and extension != ".geojson":
        raise InputError("Only GeoJSON has a place for locations. Leave them out, or write a .geojson file.")
    places = None if locations is None else checked_locations(locations, network.n_points)
    down = rows_down(network, without)
    with reporter(progress) as report:
        run, network = Run(progress=report), remaining(network, down)
        if extension == ".geojson":
            places = own_locations(network) if places is None else np.delete(places, down, axis=0)
            pieces = _geojson(network, places, run)
        else:
            pieces = _csv(network, run) if extension == ".csv" else _graphml(network, run)
        run.begin("Writing the edges")
        with replacing(path, "w") as file:
            file.writelines(pieces)


def _csv(network: Network, run: Run) -> Iterator[str]:
    names = quoted_names(network, csv_field)
    yield "source,target,weight\n" if names is None else "source,target,weight,source_name,target_name\n"
    for batch in batches(network, run):
        yield batch.lines("%d,%d,%r\n" if names is None else "%d,%d,%r,%s,%s\n", *batch.names(names))


def _graphml(network: Network, run: Run) -> Iterator[str]:
    names = quoted_names(network, xml_text)
    yield _GRAPHML_KEYS + '<graph edgedefault="undirected">\n'
    for vertex, label in enumerate(network.labels.tolist()):
        name = "" if names is None else f'<data key="name">{names[vertex]}</data>'
        yield f'<node id="{vertex}"><data key="label">{label}</data>{name}</node>\n'
    for batch in batches(network, run):
        yield batch.lines('<edge source="%d" target="%d"><data key="weight">%r</data></edge>\n')
    yield "</graph>\n</graphml>\n"


def _geojson(network: Network, locations: Floats, run: Run) -> Iterator[str]:
    names = quoted_names(network, json_string)
    named = "" if names is None else ',"source_name":%s,"target_name":%s'
    feature = ',\n{"type":"Feature","properties":{"source":%d,"target":%d,"weight":%r' + named + '},"geometry":%s}'
    yield '{"type":"FeatureCollection","features":['
    for number, batch in enumerate(batches(network, run)):
        shapes = geometries(locations[batch.sources], locations[batch.targets])
        features = batch.lines(feature, *batch.names(names), shapes)
        yield features if number else features.removeprefix(",")
    yield "\n]}\n"
