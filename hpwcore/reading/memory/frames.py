"""Turns pandas, polars, Arrow and xarray data into tables. Their attributes identify them, without an import."""

import contextlib
import sys
from typing import Any

import numpy as np

from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import cell_text
from hpwcore.reading.tables.array_table import ArrayTable
from hpwcore.reading.tables.arrow import arrow_table
from hpwcore.reading.tables.geometry_column import GeometryColumn
from hpwcore.reading.tables.table import Table

_SAMPLE_ROWS = 200


def is_frame(data: Any) -> bool:
    """Whether something is a table with named columns, or an array or a Series whose labels say what it holds."""
    if _is_series(data):
        return data.index.nlevels > 1 or GeometryColumn.of_series(data) is not None
    return _is_pandas(data) or _is_xarray(data) or _is_arrow(data)


def frame_table(frame: Any) -> Table:
    """Convert an object for which `is_frame` is true into a table."""
    table: Table
    if _is_xarray(frame):
        table = _pandas_table("xarray", _from_xarray(frame))
    elif _is_series(frame) or _is_pandas(frame):
        table = _pandas_table("data frame", frame.to_frame() if _is_series(frame) else frame)
    else:
        origin = "Arrow table" if type(frame).__module__.startswith("pyarrow") else "data frame"
        table = arrow_table(origin, _as_arrow(frame))
    table.in_memory = True
    return table


def is_geometries(data: Any) -> bool:
    """Whether something is a list or an array of shapely objects, with or without GeoPandas' CRS."""
    listed = isinstance(data, list | tuple) or (getattr(data, "ndim", 0) == 1 and not _is_series(data))
    return listed and "shapely" in sys.modules and len(data) > 0 and hasattr(next(iter(data)), "geom_type")


def geometries_table(shapes: Any) -> Table:
    """Convert an object for which `is_geometries` is true into a table with one column."""
    cells = np.fromiter(shapes, object, len(shapes))
    table = ArrayTable("geometries", [np.full(len(cells), "geometry")], ["geometry"])
    table.geometries, table.in_memory = {0: GeometryColumn(lambda: cells, getattr(shapes, "crs", None))}, True
    return table


def _is_pandas(data: Any) -> bool:
    return all(hasattr(data, part) for part in ("index", "iloc", "columns"))


def _is_series(data: Any) -> bool:
    return hasattr(type(data), "iloc") and hasattr(type(data), "to_frame")


def _is_xarray(data: Any) -> bool:
    return all(hasattr(type(data), part) for part in ("coords", "dims", "to_dataframe"))


def _is_arrow(data: Any) -> bool:
    kind = type(data)
    return hasattr(kind, "schema") and (hasattr(kind, "__arrow_c_stream__") or hasattr(kind, "collect_schema"))


def _as_arrow(frame: Any) -> Any:
    import pyarrow

    if (polars := sys.modules.get("polars")) and isinstance(frame, polars.DataFrame | polars.LazyFrame):
        frame = frame.lazy().collect()
        # Arrow has no type for these, so they go as text.
        foreign = [name for name, kind in frame.schema.items() if str(kind) in ("Int128", "UInt128", "Object")]
        texts = (polars.Series(name, [*map(cell_text, frame[name].to_list())], polars.String) for name in foreign)
        frame = frame.with_columns(*texts)
    try:
        return frame.to_arrow() if hasattr(frame, "to_arrow") else pyarrow.table(frame)
    except (pyarrow.ArrowException, TypeError) as error:
        raise InputError(f"The frame cannot be read as an Arrow table ({error}). Select the columns to use.") from error


def _from_xarray(data: Any) -> Any:
    if hasattr(data, "data_vars"):
        planes = [array for array in data.data_vars.values() if array.ndim > 1]
        if len(planes) != 1 and len(data.sizes) != 1:
            raise InputError(f"The xarray Dataset holds {', '.join(map(repr, data.data_vars))}. Pass one variable.")
        data = planes[0] if planes else data
    if len(data.sizes) == 1:
        return data.to_dataframe() if hasattr(data, "data_vars") else data.to_dataframe(data.name or "value")
    if data.ndim != 2:
        raise InputError(f"The array has the dimensions {', '.join(map(str, data.dims))}. Select one or two of them.")
    return data.to_pandas()


def _pandas_table(origin: str, frame: Any) -> ArrayTable:
    frame = _with_plain_columns(frame)
    series = [frame.iloc[:, position] for position in range(len(frame.columns))]
    labelled = _labels_both_sides(frame)
    header = None if _is_default(frame.columns) and not labelled else [_title(label) for label in frame.columns]
    index, levels = None, []
    if frame.index.nlevels > 1 and {*frame.index[:_SAMPLE_ROWS]}.isdisjoint(frame.columns):
        # As after `reset_index`, which fails where two levels share a name.
        names = [cell_text(name) for name in frame.index.names]
        levels = [name if name and names.count(name) == 1 else f"level_{at}" for at, name in enumerate(names)]
        header = [*levels, *map(_title, frame.columns)]
        series = [frame.index.get_level_values(at).to_series() for at in range(len(levels))] + series
    elif series and (labelled or not _is_default(frame.index)):
        # The index goes last, so that the columns keep their numbers.
        header, index = header and [*header, cell_text(frame.index.name)], len(series)
        series.append(frame.index.to_series().map(_title) if frame.index.nlevels > 1 else frame.index.to_series())
    geometries = {at: found for at, each in enumerate(series) if (found := GeometryColumn.of_series(each))}
    arrays = [np.full(len(each), "geometry") if at in geometries else _array(each) for at, each in enumerate(series)]
    table = ArrayTable(origin, arrays, header, index)
    table.levels = range(len(levels))
    active = getattr(frame, "active_geometry_name", None)
    table.geometries = dict(sorted(geometries.items(), key=lambda each: series[each[0]].name != active))
    return table


def _labels_both_sides(frame: Any) -> bool:
    """Whether 0, 1, 2, ... along one side are real labels: in a pivot table, or if the other side permutes them."""
    if _is_default(frame.index) == _is_default(frame.columns):
        return False
    pivoted = frame.index.name is not None and frame.columns.name is not None and frame.columns.dtype.kind in "iu"
    return bool(pivoted or (frame.shape[0] == frame.shape[1] and {*frame.index} == {*frame.columns}))


def _with_plain_columns(frame: Any) -> Any:
    """The frame without the level of labels that `pivot_table` adds, and with a column for each place in a vector."""
    while frame.columns.nlevels > 1 < frame.shape[1] and len(frame.columns.unique(0)) == 1:
        frame = frame.droplevel(0, axis=1)
    for position in reversed([at for at, kind in enumerate(frame.dtypes) if kind.name == "object" and len(frame)]):
        cells = frame.iloc[:, position]
        # Two numbers in a cell may be degrees, which is asked about later.
        if isinstance(first := cells.iloc[0], list | tuple | np.ndarray) and len(first) > 2:
            with contextlib.suppress(TypeError, ValueError):
                vectors = np.array(cells.tolist(), dtype=np.float64).reshape(len(frame), len(first))
                pandas, labels = sys.modules["pandas"], [f"{_title(cells.name)}_{at}" for at in range(len(first))]
                spread = pandas.DataFrame(vectors, frame.index, labels)
                frame = pandas.concat([frame.iloc[:, :position], spread, frame.iloc[:, position + 1 :]], axis=1)
    return frame


def _title(label: Any) -> str:
    """A label as text. One of several levels, as `agg` and `pivot_table` make, joins them."""
    return " ".join(filter(None, map(cell_text, label))) if isinstance(label, tuple) else cell_text(label)


def _array(series: Any) -> Any:
    missing = np.asarray(series.isna())
    # Through floats, whole numbers beside a gap would lose their last digits.
    array = np.asarray(series.astype(object) if series.dtype.kind in "iu" and missing.any() else series)
    return np.where(missing, "", array) if array.dtype == object else array


def _is_default(labels: Any) -> bool:
    values = np.asarray(labels)
    return values.dtype.kind in "iu" and np.array_equal(values, np.arange(len(values)))
