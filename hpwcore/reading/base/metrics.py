"""What a metric that the user states says about a file: `precomputed` means a matrix, and so on."""

from typing import Literal

import attrs

from hpwcore.errors import InputError
from hpwcore.plugin.spec import parse_spec
from hpwcore.records.dataset import Dataset

Shape = Literal["points", "matrix", "edges", "words"]

# Any other metric, such as a plugin's, settles nothing and is passed on as it is.
_OVER_POINTS = "euclidean minkowski manhattan chebyshev haversine angular sqeuclidean cosine sklearn"
USUAL_METRIC: dict[Shape, str] = {
    "points": "euclidean",
    "matrix": "precomputed",
    "edges": "graph",
    "words": "levenshtein",
}
_SHAPES = {metric: shape for shape, metric in USUAL_METRIC.items()}
_SHAPES.update(dict.fromkeys(_OVER_POINTS.split(), "points"))
_NOUNS = {"points": "points", "matrix": "a distance matrix", "edges": "a graph", "words": "words"}


def metric_name(spec: str | None) -> str | None:
    """A metric's name, without its provider and options."""
    return None if spec is None else parse_spec(spec)[0].rpartition("/")[2].lower()


def shape_for(spec: str | None) -> Shape | None:
    """What a metric measures, where that is known."""
    return _SHAPES.get(metric_name(spec) or "")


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
