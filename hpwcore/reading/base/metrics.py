"""Infers what a file holds from the metric that the user names: under a metric of matrices, it holds a matrix."""

from typing import Literal, get_args

from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.construction.metric_input import looked_up

Shape = Literal["points", "matrix", "edges", "words"]

USUAL_METRIC: dict[Shape, str] = {shape: METRIC_FOR[shape] for shape in get_args(Shape)}
_SHAPE_OF: dict[str, Shape] = {"degrees": "points", **{shape: shape for shape in USUAL_METRIC}}


def takes(spec: object) -> frozenset[str]:
    """The kinds of data in `Metric.takes` for a metric's spec. Empty for anything else, such as None or a function."""
    return looked_up(spec).takes if isinstance(spec, str) else frozenset()


def shape_for(spec: object) -> Shape | None:
    """The shape of data that a metric takes. None if the metric declares no shape, or several."""
    shapes = {_SHAPE_OF[kind] for kind in takes(spec)}
    return shapes.pop() if len(shapes) == 1 else None
