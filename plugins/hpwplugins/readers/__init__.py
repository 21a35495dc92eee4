"""The built-in file readers, in one folder for each family of formats.

A reader only parses its format. It hands the result to `hpwcore.reading`, which decides what a table holds and checks
the data. `shaped.py` has the readers with which a user states what a table holds, such as `--format edges`.
"""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl

_READERS = (
    (
        "csv",
        "text.delimited:DelimitedReader",
        "Text separated by commas, tabs, semicolons, bars or spaces; Markdown tables",
    ),
    ("xlsx", "binary.excel:ExcelReader", "A sheet of an Excel workbook"),
    ("parquet", "binary.parquet:ParquetReader", "A Parquet table"),
    ("npy", "binary.arrays:NumpyReader", "A NumPy .npy or .npz array; a SciPy sparse .npz is a graph"),
    ("points", "shaped:PointsReader", "Any table or array, taken as one point a row"),
    (
        "matrix",
        "shaped:MatrixReader",
        "Any table or array, taken as a distance matrix, with or without names",
    ),
    ("edges", "shaped:EdgesReader", "Any table or array, taken as source, target and length; .cedge too"),
    ("words", "words:WordsReader", "One string a line, under the edit distance"),
    ("geojson", "maps.geojson:GeoJsonReader", "GeoJSON points, on the sphere"),
    ("json", "json.json_data:JsonReader", "JSON records, a matrix, a routing service's reply, or nodes and links"),
    ("shapefile", "maps.shapefile:ShapefileReader", "A Shapefile of points, zipped or not"),
    ("gpkg", "maps.geopackage:GeoPackageReader", "A layer of a GeoPackage"),
    ("gpx", "maps.gps:GpxReader", "The waypoints, routes or tracks of a GPX file"),
    ("kml", "maps.gps:KmlReader", "The placemarks of a KML or KMZ file"),
    ("graphml", "graphs.graphs:GraphmlReader", "A GraphML graph"),
    ("gml", "graphs.graphs:GmlReader", "A graph in the Graph Modelling Language"),
    ("gexf", "graphs.graphs:GexfReader", "A GEXF graph"),
    ("mtx", "graphs.matrix_market:MatrixMarketReader", "A Matrix Market file: a sparse graph, or a dense table"),
    ("las", "scans.las:LasReader", "A LAS or LAZ laser scan"),
    ("pcd", "scans.pcd:PcdReader", "A PCD point cloud: ASCII, binary or compressed"),
    ("obj", "scans.meshes:ObjReader", "The vertices of a Wavefront OBJ mesh"),
    ("off", "scans.meshes:OffReader", "The vertices of an OFF mesh"),
    ("solomon", "graphs.solomon:SolomonReader", "A Solomon instance of vehicle routing"),
    ("tsplib", "graphs.tsplib:TsplibReader", "A TSPLIB instance: coordinates or an explicit matrix"),
    ("ply", "scans.ply:PlyReader", "The vertices of a PLY scan or mesh, ASCII or binary"),
    ("xyz", "scans.xyz:XyzReader", "An XYZ point cloud or molecule"),
    ("dimacs", "graphs.dimacs:DimacsReader", "A DIMACS .gr graph, or .co coordinates"),
    ("unread", "shared.unread:UnreadReader", "Names a format that is not read, and says how to convert it"),
    ("sample-airports", "airports:AirportsReader", "sample:airports, the world's airports by IATA code"),
)


@hookimpl
def hpw_readers() -> Iterator[Backend]:
    for name, factory, summary in _READERS:
        yield Backend(name, f"{__name__}.{factory}", summary)
