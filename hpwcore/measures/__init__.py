"""Figures about a built network, for `Network.measure` and for studies alike.

A `Measure` is a backend that turns a network into a few numbers. The built-in ones are a plugin like any other, in
`hpwplugins.measures`. In reading order:

- `interface`: what a measure is, and the `Survey` that it is given;
- `columns`: the figures of the built-in measures;
- `choosing`: finds measures by name, runs one, and checks its answer;
- `measuring`: `Network.measure` and its result;
- `traffic` and `later`: measuring under a demand, and on later distances;
- `stretch`: the exact stretch factor.
"""

from hpwcore.construction.defaults import MEASURES as STANDARD
from hpwcore.measures.choosing import Chosen, choose
from hpwcore.measures.columns import FIGURES, Column, standard_columns
from hpwcore.measures.interface import Effort, Measure, Survey
from hpwcore.measures.stretch import worst_pair
from hpwcore.measures.traffic import Demand, Traffic, read_traffic
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.records.routes import stretch_of
from hpwcore.verification.neighbours import nearest_neighbours

__all__ = [
    "FIGURES",
    "STANDARD",
    "TOLERANCE",
    "Chosen",
    "Column",
    "Demand",
    "Effort",
    "Measure",
    "Survey",
    "Traffic",
    "choose",
    "nearest_neighbours",
    "read_traffic",
    "standard_columns",
    "stretch_of",
    "worst_pair",
]
