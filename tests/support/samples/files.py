"""Small files of every format, made on the spot, and ways to read them."""

import io
import re
import struct
import tempfile
from pathlib import Path

import numpy as np
import pyarrow.parquet
import pytest

import hpwcore as hpw

POINTS = [[1.5, 2.25], [30.0, -4.75], [-5.5, 6.125], [7.25, 80.5]]
NAMES = ["Zürich", "São Paulo", "Oslo", "Málaga"]
MATRIX = [[0, 2, 3.5, 4], [2, 0, 5, 6], [3.5, 5, 0, 7], [4, 6, 7, 0]]
VERTICES = [[0.5, 1, 2], [3, 4.25, 5], [6, 7, -8.5]]


def read(content, name="data", **flags):
    """What `hpw.read` makes of a file with this content. By default it has no extension to go by."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return hpw.read(path, **flags)


def refusal(content, name="data", **flags):
    """The message with which a file is refused, without the path in front."""
    with pytest.raises(hpw.InputError) as caught:
        read(content, name, **flags)
    return str(caught.value).partition(f"{name}: ")[2]


def flags_in(message):
    """The flags that a message names, as keywords of `hpw.read`, in order."""
    found = re.findall(r"--(format|columns|name-column|symmetrize|metric) ([\w=:,-]*\w)", message)
    return [{flag.replace("-", "_"): value} for flag, value in found]


def edges_of(dataset):
    """A graph's edges, as {(name, name): length}."""
    arcs = dataset.data.tocoo()
    named = dataset.names or range(arcs.shape[0])
    assert (arcs != arcs.T).nnz == 0
    return {(named[u], named[v]): w for u, v, w in zip(arcs.row, arcs.col, arcs.data, strict=True) if u < v}


def written(write, *args, **options):
    """The bytes that a function such as `numpy.save` writes."""
    stream = io.BytesIO()
    write(stream, *args, **options)
    return stream.getvalue()


def workbook(**sheets):
    """An .xlsx file with these rows on each sheet."""
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def parquet(columns, **options):
    """A Parquet file with these columns."""
    return written(lambda stream: pyarrow.parquet.write_table(pyarrow.table(columns), stream, **options))


def ply(form, line_end="\n", faces_first=False):
    """VERTICES as PLY, with further properties around the coordinates, and a face."""
    vertex = ["element vertex 3", "property uchar red", "property float x", "property double y", "property float z"]
    elements = [[*vertex, "property short quality"], ["element face 1", "property list uchar int vertex_indices"]]
    if form == "ascii":
        bodies = ["".join("10 {} {} {} 7\n".format(*v) for v in VERTICES).encode(), b"3 0 1 2\n"]
    else:
        order = ">" if "big" in form else "<"
        # 10 is a line feed, which the data may start with.
        bodies = [b"".join(struct.pack(order + "Bfdfh", 10, *v, 7) for v in VERTICES)]
        bodies.append(struct.pack(order + "B3i", 3, 0, 1, 2))
    first, second = (1, 0) if faces_first else (0, 1)
    header = ["ply", f"format {form} 1.0", "comment a scan", *elements[first], *elements[second], "end_header", ""]
    return line_end.join(header).encode() + bodies[first] + bodies[second]


def assert_data(dataset, data, metric="euclidean", names=None):
    np.testing.assert_array_equal(dataset.data, np.array(data, dtype=np.float64), strict=True)
    assert (dataset.metric, dataset.names) == (metric, names)
    assert f"metric {metric}" in dataset.description
