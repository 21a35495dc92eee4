"""A column that its format declares as geometry."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hpwcore.reading.cells.geometry_cells import geometry_type


@attrs.frozen(eq=False)
class GeometryColumn:
    """Geometries, which are decoded only if they turn out to be the coordinates.

    Attributes:
        load: Gives the cells: WKB, WKT, GeoJSON or shapely objects; or an (n, 2) or (n, 3) array of x, y and z.
        crs: Their coordinate reference system, as `map_dataset` takes it; None if none is stated.
        holds_points: Whether the first rows hold a point, and so are not all lines or areas.
    """

    load: Callable[[], NDArray[Any]]
    crs: object = None
    holds_points: bool = True

    @classmethod
    def of_series(cls, series: Any) -> "GeometryColumn | None":
        """The geometries in a pandas Series of shapely objects or WKB; None for any other Series."""
        declared = getattr(series.dtype, "name", "") == "geometry"
        if not declared and (series.dtype.kind != "O" or series.dtype.name in ("str", "string")):
            return None
        sample = series.iloc[:200].dropna().tolist()
        kinds = {None if isinstance(cell, str) else geometry_type(cell) for cell in sample}
        if not declared and (not kinds or None in kinds):
            return None
        return cls(
            lambda: np.where(series.isna(), np.array(None), np.asarray(series, dtype=object)),
            series.array.crs if declared else None,
            not kinds.isdisjoint({"Point", "MultiPoint"}),
        )
