"""File readers."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl

_READERS = (
    ("csv", "delimited:DelimitedReader", "Text separated by commas, tabs, semicolons, bars or spaces"),
    ("xlsx", "excel:ExcelReader", "A sheet of an Excel workbook"),
    ("parquet", "parquet:ParquetReader", "A Parquet table"),
    ("npy", "arrays:NumpyReader", "A NumPy .npy or .npz array; a SciPy sparse .npz is a graph"),
    ("points", "shaped:PointsReader", "Any table or array, taken as one point a row"),
    (
        "matrix",
        "shaped:MatrixReader",
        "Any table or array, taken as a distance matrix, with or without names",
    ),
    ("edges", "shaped:EdgesReader", "Any table or array, taken as source, target and length; .cedge too"),
    ("words", "words:WordsReader", "One string a line, under the edit distance"),
    ("geojson", "geojson:GeoJsonReader", "GeoJSON points, on the sphere"),
    ("tsplib", "tsplib:TsplibReader", "A TSPLIB instance: coordinates or an explicit matrix"),
    ("ply", "ply:PlyReader", "The vertices of a PLY scan or mesh, ASCII or binary"),
    ("xyz", "xyz:XyzReader", "An XYZ point cloud or molecule"),
    ("dimacs", "dimacs:DimacsReader", "A DIMACS .gr graph"),
    ("sample-airports", "airports:AirportsReader", "sample:airports, the world's airports by IATA code"),
)


@hookimpl
def hpw_readers() -> Iterator[Backend]:
    for name, factory, summary in _READERS:
        yield Backend(name, f"{__name__}.{factory}", summary)
