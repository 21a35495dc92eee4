"""One small, valid file for each parser."""

import functools
import json
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tests.support.samples import writers
from tests.support.samples.files import MATRIX, NAMES, POINTS, parquet, ply, workbook, written


class Format(NamedTuple):
    extension: str
    origin: str
    metric: str
    size: int
    content: str | Callable[[], bytes]


def feature(coordinates, kind="Point", **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def _layer(extension):
    return writers.layer_files(extension, sites=writers.geo_frame())


ROWS = [["name", "x", "y"], *([name, *point] for name, point in zip(NAMES, POINTS, strict=True))]
COLUMNS = {name: cells for name, *cells in zip(*ROWS, strict=True)}
_TSP = "NAME : t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : "
_GEO = collection(feature([8.5, 47.25], name="A"), feature([[1, 2, 3], [4, 5]], "MultiPoint", name="B"))

FORMATS = {
    "csv": Format(".csv", "comma", "haversine", 3, '# Stops\nid,Lat,Lon\n1,1.5,2\n"2, b",3,4.5\n3,-5,6e1\n'),
    "semicolons": Format(".csv", "semicolon", "euclidean", 3, "Title\n\na;b;c\nP;1,5;2\nQ;3;4,5\nR;5;1.006,5\n"),
    "spaces": Format(".txt", "space", "euclidean", 3, "1  1.5  2.5\n2  3.5  4.5\n3  5.5  6.5\n"),
    "matrix": Format(".tsv", "tab", "precomputed", 3, "\tA\tB\tC\nA\t0\t1\t2\nB\t1\t0\t2.5\nC\t2\t2.5\t0\n"),
    "edges": Format(".csv", "comma", "graph", 3, "source,target,weight\nA,B,1.5\nB,C,2\nC,A,0\n"),
    "networkx": Format(".edgelist", "space", "graph", 3, "0 1 {'weight': 2}\n1 2 {'weight': 3.5}\n"),
    "words": Format(".txt", "word list", "levenshtein", 4, "# fruit\napple\npear\nnull\nblood orange\n"),
    "geojson": Format(".geojson", "GeoJSON", "haversine", 3, _GEO),
    "tsplib": Format(".tsp", "TSPLIB", "haversine", 3, f"{_TSP}GEO\nNODE_COORD_SECTION\n1 1.3 2\n2 3 4\n3 5 6\nEOF\n"),
    "tsplib matrix": Format(
        ".tsp",
        "TSPLIB",
        "precomputed",
        3,
        f"{_TSP}EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n",
    ),
    "dimacs": Format(".gr", "DIMACS", "graph", 3, "c roads\np sp 3 4\na 1 2 5\na 2 1 5\na 2 3 7\na 3 2 7\n"),
    "xyz": Format(".xyz", "XYZ", "euclidean", 2, "2\nsalt\nNa 0.0 0.0 0.0\nCl 0.0 0.0 2.36\n"),
    "ascii ply": Format(".ply", "PLY", "euclidean", 3, lambda: ply("ascii")),
    "binary ply": Format(".ply", "PLY", "euclidean", 3, lambda: ply("binary_big_endian", faces_first=True)),
    "npy": Format(".npy", "NumPy", "euclidean", 4, lambda: written(np.save, POINTS)),
    "npz": Format(".npz", "NumPy", "euclidean", 4, lambda: written(np.savez, points=POINTS, names=NAMES)),
    "sparse": Format(".npz", "SciPy", "graph", 4, lambda: written(sparse.save_npz, sparse.csr_array(MATRIX))),
    "xlsx": Format(".xlsx", "Excel", "euclidean", 4, lambda: workbook(Points=ROWS)),
    "parquet": Format(".parquet", "Parquet", "euclidean", 4, lambda: parquet(COLUMNS, compression="none")),
    "geoparquet": Format(".parquet", "Parquet", "haversine", 4, lambda: written(writers.geo_frame().to_parquet)),
    "vectors": Format(".parquet", "Parquet", "euclidean", 4, lambda: parquet({"word": NAMES, "vector": POINTS})),
    "wkt": Format(".csv", "comma", "haversine", 2, "n,at\n5,SRID=4326;POINT (1 2)\n9,SRID=4326;MULTIPOINT ((3 4))\n"),
    "records": Format(
        ".json",
        "JSON",
        "haversine",
        2,
        '{"rows": [{"id": 1, "at": {"lat": 1, "lng": 2}}, {"id": 2, "at": {"lat": 3, "lng": 4.5}}]}',
    ),
    "reply": Format(".json", "JSON", "precomputed", 4, json.dumps({"durations": MATRIX, "names": NAMES})),
    "nested": Format(".json", "JSON", "precomputed", 3, '{"a": {"b": 1, "c": 2}, "b": {"c": 2.5}}'),
    "node-link": Format(
        ".json", "JSON", "graph", 2, '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}'
    ),
    "shapefile": Format(".zip", "Shapefile", "haversine", 4, lambda: writers.zipped(_layer(".shp"))),
    "gpkg": Format(".gpkg", "GeoPackage", "haversine", 4, lambda: _layer(".gpkg")["map.gpkg"]),
    "gpx": Format(".gpx", "GPX", "haversine", 4, writers.gpx()),
    "kml": Format(".kml", "KML", "haversine", 4, writers.kml()),
    "kmz": Format(".kmz", "KML", "haversine", 4, lambda: writers.zipped({"doc.kml": writers.kml()})),
    "graphml": Format(".graphml", "GraphML", "graph", 3, lambda: writers.graph_file("graphml")),
    "gml": Format(".gml", "GML", "graph", 3, lambda: writers.graph_file("gml")),
    "gexf": Format(".gexf", "GEXF", "graph", 3, lambda: writers.graph_file("gexf")),
    "mtx": Format(".mtx", "Matrix Market", "graph", 3, writers.MARKET),
    "las": Format(".las", "LAS", "euclidean", 3, writers.las),
    "laz": Format(".laz", "LAS", "euclidean", 3, lambda: writers.las(version="1.4", point_format=6, compressed=True)),
    "ascii pcd": Format(".pcd", "PCD", "euclidean", 3, lambda: writers.pcd("ascii")),
    "packed pcd": Format(".pcd", "PCD", "euclidean", 3, lambda: writers.pcd("binary_compressed")),
    "obj": Format(".obj", "OBJ", "euclidean", 3, writers.OBJ),
    "off": Format(".off", "OFF", "euclidean", 3, writers.OFF),
    "solomon": Format(".txt", "Solomon", "euclidean", 3, writers.SOLOMON),
    "dimacs co": Format(
        ".co", "DIMACS", "haversine", 2, "p aux sp co 2\nv 1 -73500000 41250000\nv 2 -74000000 41000000\n"
    ),
}


@functools.cache
def sample(form):
    content = FORMATS[form].content
    return content.encode() if isinstance(content, str) else content()
