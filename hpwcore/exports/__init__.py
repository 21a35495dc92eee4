"""A network's edges and tables in the formats of other tools. Files are streamed, and replaced whole or not at all."""

from hpwcore.exports.edges import export_edges
from hpwcore.exports.tables import export_tables

__all__ = ["export_edges", "export_tables"]
