"""Uses a map's coordinate reference system (CRS) to choose the metric, and to convert the coordinates."""

import contextlib
import json
import math
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from hpwcore._util.arrays import Floats
from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.errors import InputError, MissingExtraError, import_extra
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.datasets.items import points_dataset
from hpwcore.records.dataset import Dataset

_CODE = re.compile(
    r"(?:urn:(?:x-)?ogc:def:crs:|https?://www\.opengis\.net/def/crs/|\+init=)?(\w+)[:/]+(?:[\d.]+[:/])?(\w+)", re.I
)
_WGS84 = re.compile(r"(?:EPSG:4326|EPSG:4979|(?:OGC:)?CRS:?84h?|WGS ?84)", re.I)
# PROJ opens the file that one of these parameters names, even from inside WKT or JSON.
_NAMES_A_FILE = re.compile(r"(?:init|file|grids|model)\s*=\s*(?!@?null\b)|\\u00[2-7]", re.I)
_STRETCHES = re.compile(r"(?:Pseudo|Web).Mercator|^Mercator|^Equidistant Cylindrical")
_LONGEST_DEFINITION = 1 << 16
_MOST_BRACKETS = 1000
_EARTH_METRES = 6_371_000


@attrs.frozen
class _System:
    """What a CRS says about coordinates. `degrees` is None where it says nothing."""

    note: str
    degrees: bool | None
    definition: Any = None


def map_dataset(
    points: ArrayLike,
    crs: object,
    options: ReadOptions,
    *,
    origin: str,
    names: Sequence[str] | None = None,
    notes: Sequence[str] = (),
    where: Callable[[int], str] = "row {}".format,
    swap_remedy: str = "A geometry has its longitude first.",
    heights: bool = True,
    assume_flat: bool = False,
    height_metres: float | None = None,
) -> Dataset:
    """A dataset of points as maps store them: x or longitude, then y or latitude, then any z.

    Args:
        points: An (n, 2) or (n, 3) array. A z counts only in flat coordinates, and only if every point has one.
        crs: A code such as `"EPSG:25832"` or 25832, WKT, PROJJSON or a `pyproj.CRS`. A geographic one gives
            `haversine`, and any other `euclidean`. With None, the range of the values decides.
        options: A metric stated here outweighs the CRS. Under `haversine`, projected points become degrees.
        origin: As for `points_dataset`; so are `names`, `notes`, `where` and `swap_remedy`.
        heights: Whether z counts above a flat map. In a geocentric CRS it always does.
        assume_flat: Whether points without a known CRS lie in a plane, whatever their range.
        height_metres: The unit of z in metres, where the CRS does not state it. Heights are converted to the unit of x.

    Raises:
        InputError: A coordinate is not finite, or it is unclear whether the coordinates are degrees.
        MissingExtraError: The CRS must be looked up, and pyproj is not installed.
    """
    data = np.asarray(points, dtype=np.float64)
    plane = points_dataset(data[:, :2] if data.size else data, origin=origin, where=where).data  # checked
    try:
        system = _look_up(crs)
    except MissingExtraError:
        if options.degrees is None and _may_be_degrees(plane):
            raise
        system = _System(f"CRS {quoted(_as_text(crs))}", None)
    notes = [*notes, system.note]
    degrees = options.degrees if options.degrees is not None else system.degrees
    if degrees is None and not assume_flat:
        degrees = _judge_by_range(plane, crs)
        notes.append("taken as degrees; for a plane give --metric euclidean" if degrees else "too large for degrees")
    has_z = data.shape[1] > 2 and np.nan_to_num(data[:, 2]).any()
    is_geocentric = system.definition is not None and system.definition.is_geocentric
    uses_z = has_z and not degrees and (heights or is_geocentric) and np.isfinite(data[:, 2]).all()
    notes += ["third coordinates not used"] if has_z and not uses_z else []
    if uses_z and (scale := _height_scale(system, height_metres)) != 1:
        data = data[:, :3] * (1, 1, scale)
        notes.append("heights converted to the unit of x and y")
    if degrees:
        plane, conversion = _in_degrees(plane, system)
        notes += conversion
    dataset = points_dataset(
        plane[:, ::-1] if degrees else data[:, :3] if uses_z else plane,
        origin=origin,
        names=names,
        metric=METRIC_FOR["degrees" if degrees else "points"],
        notes=notes,
        where=where,
        swap_remedy=swap_remedy,
    )
    return _on_its_own_sphere(dataset, system) if degrees and options.metric is None else dataset


def _as_text(crs: Any) -> str:
    if hasattr(crs, "to_wkt"):
        return str(crs.to_wkt())
    if isinstance(crs, dict):
        match crs.get("id"):
            case {"authority": str(authority), "code": code} if _WGS84.fullmatch(f"{authority}:{code}"):
                return f"{authority}:{code}"
        return json.dumps(crs, ensure_ascii=False)
    text = str(crs).strip()
    text = f"EPSG:{text}" if text.isdigit() else text
    return f"{code[1].upper()}:{code[2]}" if (code := _CODE.fullmatch(text)) else text


def _look_up(crs: object) -> _System:
    if crs is None:
        return _System("no CRS", None)
    text = _as_text(crs)
    if _WGS84.fullmatch(text):
        return _System("CRS 'WGS 84'", True)
    found = _parse(text)
    if found is None:
        return _System(f"unknown CRS {quoted(text)}", None)
    if found.is_geographic:
        return _System(f"CRS {quoted(found.name)}", True, found)
    unit = found.axis_info[0].unit_name if found.axis_info else "unknown"
    note = f"projected as {quoted(found.name)}, with the unit {quoted(unit)}"
    projection = found.to_2d().coordinate_operation
    if _STRETCHES.search(found.name) or (projection and _STRETCHES.search(projection.method_name)):
        note += ", which stretches distances; for true ones give --metric haversine"
    return _System(note, False, found)


def _parse(text: str) -> Any:
    """The `pyproj.CRS`, or None if there is none by this name."""
    pyproj = import_extra("pyproj", "geo", "Looking up a coordinate reference system")
    if len(text) > _LONGEST_DEFINITION or sum(map(text.count, "[({")) > _MOST_BRACKETS or _NAMES_A_FILE.search(text):
        return None
    with contextlib.suppress(pyproj.exceptions.CRSError, ValueError), warnings.catch_warnings(action="ignore"):
        if code := _CODE.fullmatch(text):
            # Esri's own codes are often labelled EPSG.
            is_esri = code[1] == "EPSG" and code[2].isdigit() and int(code[2]) > 32767
            return pyproj.CRS.from_authority("ESRI" if is_esri and code[2] != "900913" else code[1], code[2])
        if any(mark in text for mark in "[{="):  # PROJ would match any other text loosely, as a name
            return pyproj.CRS.from_user_input(text)
    return None


def _height_scale(system: _System, height_metres: float | None) -> float:
    """The unit of z, as a multiple of that of x."""
    if system.definition is None or system.degrees:
        return 1
    units = [axis.unit_conversion_factor for axis in system.definition.axis_info]
    up = units[2] if len(units) > 2 else height_metres
    return 1 if not (units and up) or math.isclose(up, units[0]) else float(up / units[0])


def _within(plane: Floats, x: float, y: float) -> bool:
    return bool((np.abs(plane) <= (x, y)).all())


def _may_be_degrees(plane: Floats) -> bool:
    return _within(plane, 360, 90) or _within(plane, 90, 180)


def _judge_by_range(plane: Floats, crs: object) -> bool:
    if not _may_be_degrees(plane):
        return False
    if crs is None and _within(plane, 180, 90):
        return True
    cause = "No CRS is given" if crs is None else f"The CRS {quoted(_as_text(crs))} is not known"
    order = "longitude" if _within(plane, 360, 90) else "latitude"
    raise InputError(
        f"{cause}, and the coordinates could be degrees, with the {order} first, or lie in a plane. "
        "Give --metric haversine or --metric euclidean"
    )


def _in_degrees(plane: Floats, system: _System) -> tuple[Floats, list[str]]:
    """Longitude and latitude, and a note on any conversion."""
    crs = system.definition
    if crs is None:
        swapped = system.degrees is None and not _within(plane, 360, 90) and _within(plane, 90, 180)
        return (plane[:, ::-1], ["latitude first"]) if swapped else (plane, [])
    notes = []
    if crs.is_projected and not _within(plane, 360, 90):  # within that range, the user has corrected a wrong CRS
        pyproj = import_extra("pyproj", "geo", "Converting projected coordinates")
        try:
            inverse = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise InputError(f"{quoted(crs.name)} cannot be converted to degrees. Leave out --metric.") from error
        plane, crs, notes = np.column_stack(inverse.transform(*plane.T)), crs.geodetic_crs, ["converted to degrees"]
    scale = math.degrees(crs.axis_info[0].unit_conversion_factor) if crs.is_geographic else 1
    return (plane, notes) if math.isclose(scale, 1) else (plane * scale, ["converted to degrees"])


def _on_its_own_sphere(dataset: Dataset, system: _System) -> Dataset:
    """The dataset with the radius of its moon or planet, if that is not the Earth."""
    body = system.definition and system.definition.ellipsoid
    metres = (2 * body.semi_major_metre + body.semi_minor_metre) / 3 if body else _EARTH_METRES
    if math.isclose(metres, _EARTH_METRES, rel_tol=0.01):
        return dataset
    metric = f"{METRIC_FOR['degrees']}:radius={metres / 1000:.7g}"
    description = dataset.description.replace("; metric haversine", f"; metric {metric}", 1)
    return attrs.evolve(dataset, metric=metric, description=description)
