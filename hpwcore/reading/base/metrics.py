"""What a metric that the user states says about a file: one that takes a matrix has the file read as a matrix."""

from typing import Literal, get_args

import attrs

from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.construction.metric_input import looked_up
from hpwcore.errors import InputError
from hpwcore.records.dataset import Dataset

Shape = Literal["points", "matrix", "edges", "words"]

USUAL_METRIC: dict[Shape, str] = {shape: METRIC_FOR[shape] for shape in get_args(Shape)}
_SHAPE_OF: dict[str, Shape] = {"degrees": "points"} | {shape: shape for shape in USUAL_METRIC}
_NOUNS = {"points": "points", "matrix": "a distance matrix", "edges": "a graph", "words": "words"}


def takes(spec: object) -> frozenset[str]:
    """The words of `Metric.takes` for a metric's spec; none for anything else, such as None or a function."""
    return looked_up(spec).takes if isinstance(spec, str) else frozenset()


def shape_for(spec: object) -> Shape | None:
    """What a metric measures. None if it does not say, or takes data of several shapes."""
    shapes = {_SHAPE_OF[kind] for kind in takes(spec)}
    return shapes.pop() if len(shapes) == 1 else None


def under_metric(dataset: Dataset, spec: str | None) -> Dataset:
    """The dataset with the stated metric in place of the suggested one."""
    if spec is None:
        return dataset
    held, wanted = shape_for(dataset.metric), shape_for(spec)
    if held and wanted and held != wanted:
        raise InputError(
            f"The metric {spec} is for {_NOUNS[wanted]}, and this is read as {_NOUNS[held]}. "
            f"Leave out --metric, or give --metric {dataset.metric}"
        )
    description = dataset.description.replace(f"; metric {dataset.metric}", f"; metric {spec}", 1)
    return attrs.evolve(dataset, metric=spec, description=description)
