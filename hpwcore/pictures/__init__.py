"""Pictures of a network: `plot` draws one with matplotlib, and `view` writes an interactive page."""

from hpwcore.pictures.placing.layout import Layout, project
from hpwcore.pictures.plotting import LAYERS, plot
from hpwcore.pictures.viewer import MAX_PAGE_EDGES, MAX_PAGE_POINTS, view

__all__ = ["LAYERS", "MAX_PAGE_EDGES", "MAX_PAGE_POINTS", "Layout", "plot", "project", "view"]
