"""Files of maps, graphs and scans, written on the spot: by the format's own library where it has one."""

import struct
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pytest

from tests.support.samples.files import NAMES, VERTICES, written

LON_LAT = [[8.5, 47.25], [-46.625, -23.5], [10.75, 59.875], [-4.5, 36.75]]
LAT_LON = [point[::-1] for point in LON_LAT]
METRES = [[500_000.5, 6_000_000], [500_300, 6_000_400.25], [501_000, 6_001_000], [499_000, 5_999_000]]
ROADS = {("A", "B"): 1.5, ("B", "C"): 2e-05, ("A", "C"): 7}


def geo_frame(points=LON_LAT, crs=4326, **columns):
    geopandas = pytest.importorskip("geopandas")
    columns = columns or {"name": NAMES, "staff": [5, 90, 7, 12]}
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(*np.transpose(points)), crs=crs)


def layer_files(extension, options=None, **layers):
    """The files that GDAL writes for these frames, by name."""
    with tempfile.TemporaryDirectory() as folder:
        for layer, frame in layers.items():
            name = layer if extension == ".shp" else "map"
            frame.to_file(Path(folder, name + extension), layer=layer, **(options or {}))
        return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def layer_file(extension, options=None, **layers):
    (content,) = layer_files(extension, options, **layers).values()
    return content


def zipped(files, prefix=""):
    def write(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(prefix + name, content)

    return written(write)


def gpx(body=None, namespace="1/1"):
    points = zip(NAMES, LON_LAT, strict=True)
    usual = "".join(f'<wpt lat="{y}" lon="{x}"><ele>9</ele><name>{name}</name></wpt>\n' for name, (x, y) in points)
    return f'<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/{namespace}">\n{body or usual}</gpx>\n'


def placemark(name, coordinates, more=""):
    return f"<Placemark><name>{name}</name>{more}<Point><coordinates>{coordinates}</coordinates></Point></Placemark>\n"


def kml(body=None):
    usual = "".join(placemark(name, f"{x},{y},0") for name, (x, y) in zip(NAMES, LON_LAT, strict=True))
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n{body or usual}</Document></kml>\n'


def roads(attribute="weight", kind="Graph", as_length=float):
    graph = getattr(pytest.importorskip("networkx"), kind)()
    graph.add_edges_from((u, v, {attribute: as_length(length)}) for (u, v), length in ROADS.items())
    return graph


def graph_file(form, graph=None):
    write = getattr(pytest.importorskip("networkx"), f"write_{form}")
    return written(lambda stream: write(roads() if graph is None else graph, stream))


def las(points=VERTICES, version="1.2", point_format=3, crs=None, compressed=False):
    laspy = pytest.importorskip("laspy")
    header = laspy.LasHeader(version=version, point_format=point_format)
    header.scales, header.offsets = np.full(3, 1 / 64), np.floor(np.min(points, axis=0))
    if crs:
        header.add_crs(pytest.importorskip("pyproj").CRS(crs))
    scan = laspy.LasData(header)
    scan.x, scan.y, scan.z = np.transpose(points)
    return written(scan.write, do_compress=compressed)


def pcd(form, points=VERTICES):
    """Points with a field before them, and one of two numbers after."""
    n = len(points)
    header = "# .PCD v0.7\nVERSION 0.7\nFIELDS rgb x y z h\nSIZE 4 4 8 4 1\nTYPE U F F F I\nCOUNT 1 1 1 1 2\n"
    header += f"WIDTH {n}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {n}\nDATA {form}\n"
    if form == "ascii":
        return (header + "".join("10 {} {} {} 7 7\n".format(*point) for point in points)).encode()
    if form == "binary":
        return header.encode() + b"".join(struct.pack("<Ifdf2b", 10, *point, 7, 7) for point in points)
    axes = b"".join(struct.pack(f"<{n}{kind}", *axis) for kind, axis in zip("fdf", np.transpose(points), strict=True))
    literal = b"".join(bytes([len(run) - 1]) + run for run in (axes[at : at + 32] for at in range(0, len(axes), 32)))
    # In LZF: the first colour and a long copy of it, the axes as they are, then one 7 and a short copy of it.
    packed = b"\3\n\0\0\0" + (bytes([0xE0, 4 * n - 13, 3]) if n > 3 else bytes([(4 * n - 6) << 5, 3]))
    packed += literal + b"\0\7" + bytes([(2 * n - 3) << 5, 0])
    return header.encode() + struct.pack("<II", len(packed), 22 * n) + packed


SOLOMON = (
    "T3\n\nVEHICLE\nNUMBER     CAPACITY\n  2   50\n\nCUSTOMER\n"
    "CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME\n \n"
    "  0  40  50  0  0  900  0\n  1  45  68  10  12  67  9\n  2  45  70.5  30  25  70  9\n"
)
OBJ = "# mesh\no part\nv 0.5 1 2\nv 3 4.25 5\nv 6 7 -8.5\nvn 0 0 1\nvt 0.5 0.5\nf 1 2 3\n"
OFF = "OFF\n3 1 0\n0.5 1 2\n3 4.25 5\n6 7 -8.5\n3 0 1 2\n"
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n% roads\n3 3 2\n2 1 1.5\n3 2 2e1\n"
