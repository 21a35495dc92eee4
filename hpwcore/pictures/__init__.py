"""Pictures of a network: `plot` draws one with matplotlib, and `view` writes an interactive page.

Both take their positions from `placing/`. `figure/` draws the layers of a plot. For the page, `contents.py` and
`page_routing.py` gather the data, and `page/` holds the scripts that run in the browser.
"""

from hpwcore.pictures.placing.layout import Layout, project
from hpwcore.pictures.plotting import LAYERS, plot
from hpwcore.pictures.viewer import MAX_PAGE_EDGES, MAX_PAGE_POINTS, view

__all__ = ["LAYERS", "MAX_PAGE_EDGES", "MAX_PAGE_POINTS", "Layout", "plot", "project", "view"]
