"""The built-in backends. Each subpackage names its own, which are imported only when they are used."""

from hpwplugins.baselines import hpw_baselines
from hpwplugins.builders import hpw_builders
from hpwplugins.choosers import hpw_choosers
from hpwplugins.generators import hpw_generators
from hpwplugins.measures import hpw_measures
from hpwplugins.metrics import hpw_metrics
from hpwplugins.planner import hpw_planners
from hpwplugins.readers import hpw_readers
from hpwplugins.routers import hpw_routers
from hpwplugins.trees import hpw_trees

HPW_API_VERSION = 1

__all__ = [
    "hpw_baselines",
    "hpw_builders",
    "hpw_choosers",
    "hpw_generators",
    "hpw_measures",
    "hpw_metrics",
    "hpw_planners",
    "hpw_readers",
    "hpw_routers",
    "hpw_trees",
]
