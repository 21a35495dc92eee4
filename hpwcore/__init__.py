"""Sparse networks with local routing and a proven stretch."""

from hpwcore import bounds
from hpwcore._util.arrays import Flags, Floats, Ints, Longs, as_points
from hpwcore._util.atomic import WriteError
from hpwcore._util.budget import over_budget, require_memory
from hpwcore._util.execution import Run
from hpwcore._version import __version__
from hpwcore.baselines import Baseline, Spanner, build_baseline, stretch_factor
from hpwcore.construction.triangle import check_triangle
from hpwcore.errors import (
    BackendError,
    BudgetError,
    FormatError,
    GuaranteeWarning,
    HpwError,
    InputError,
    MissingExtraError,
    NotAMetricError,
    PluginError,
    import_extra,
)
from hpwcore.exports import export_edges, export_linux, export_next_hops, export_tables
from hpwcore.interfaces import HierarchicalTree, Metric, RepresentativeChooser, Router, Stage, WSPDBuilder
from hpwcore.loading import SavedNetwork, load, open_network
from hpwcore.measures.columns import Column
from hpwcore.measures.interface import Effort, Measure, Survey
from hpwcore.measures.measuring import Measurements
from hpwcore.measures.stretch import StretchFactor
from hpwcore.model.cluster_tree import ClusterTree, TreeNode
from hpwcore.model.explaining import Step
from hpwcore.model.hierarchy import Hierarchy
from hpwcore.model.overlay import Overlay
from hpwcore.model.pair_list import PairList
from hpwcore.model.pairs import Pairs
from hpwcore.model.scheme import Bits, Scheme
from hpwcore.model.spaces import CallableSpace, CompiledSpace, Space, VectorSpace
from hpwcore.model.table_scheme import TableScheme
from hpwcore.model.tree import Balls, Boxes, Tree
from hpwcore.network import BuildStats, Network
from hpwcore.pipeline import Pipeline, build, decompose
from hpwcore.planning import Planner, Previous, Problem, Routing
from hpwcore.plugin.acceptance import AcceptanceBuilder, Cluster
from hpwcore.plugin.adapters import CallableMetric
from hpwcore.plugin.hookspecs import API_VERSION, Backend, hookimpl
from hpwcore.plugin.spec import BackendRecord
from hpwcore.reading import (
    READ_LIMITS,
    ArrayTable,
    ArrowTable,
    Loaded,
    Match,
    Reader,
    ReadOptions,
    Source,
    Table,
    arrow_table,
    cell_text,
    geometry_type,
    graph_dataset,
    is_header,
    is_missing,
    is_number,
    is_quantity,
    map_dataset,
    matrix_dataset,
    numbered_nodes,
    object_dataset,
    parse_number,
    points_dataset,
    read,
    symmetrize,
    table_dataset,
    words_dataset,
)
from hpwcore.reading.unit_disk import unit_disk
from hpwcore.records.dataset import Dataset, Positions
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import Goal, Guarantee
from hpwcore.records.relays import Precedent, Relays
from hpwcore.records.routes import Route, Routes
from hpwcore.records.rules import Rules
from hpwcore.records.tables import ForwardingTable, PaperTable, Tables, ViaTables
from hpwcore.registry import Registry, default_registry
from hpwcore.storage import RouterWarning
from hpwcore.updates.change import Change, diff
from hpwcore.verification.verifier import Verification, Witness

__all__ = [
    "API_VERSION",
    "READ_LIMITS",
    "AcceptanceBuilder",
    "ArrayTable",
    "ArrowTable",
    "Backend",
    "BackendError",
    "BackendRecord",
    "Balls",
    "Baseline",
    "Bits",
    "Boxes",
    "BudgetError",
    "BuildStats",
    "CallableMetric",
    "CallableSpace",
    "Change",
    "Cluster",
    "ClusterTree",
    "Column",
    "CompiledSpace",
    "Dataset",
    "Effort",
    "Flags",
    "Floats",
    "FormatError",
    "ForwardingTable",
    "Goal",
    "Graph",
    "Guarantee",
    "GuaranteeWarning",
    "HierarchicalTree",
    "Hierarchy",
    "HpwError",
    "InputError",
    "Ints",
    "Loaded",
    "Longs",
    "Match",
    "Measure",
    "Measurements",
    "Metric",
    "MissingExtraError",
    "Network",
    "NotAMetricError",
    "Overlay",
    "PairList",
    "Pairs",
    "PaperTable",
    "Pipeline",
    "Planner",
    "PluginError",
    "Positions",
    "Precedent",
    "Previous",
    "Problem",
    "ReadOptions",
    "Reader",
    "Registry",
    "Relays",
    "RepresentativeChooser",
    "Route",
    "Router",
    "RouterWarning",
    "Routes",
    "Routing",
    "Rules",
    "Run",
    "SavedNetwork",
    "Scheme",
    "Source",
    "Space",
    "Spanner",
    "Stage",
    "Step",
    "StretchFactor",
    "Survey",
    "Table",
    "TableScheme",
    "Tables",
    "Tree",
    "TreeNode",
    "VectorSpace",
    "Verification",
    "ViaTables",
    "WSPDBuilder",
    "Witness",
    "WriteError",
    "__version__",
    "arrow_table",
    "as_points",
    "bounds",
    "build",
    "build_baseline",
    "cell_text",
    "check_triangle",
    "decompose",
    "default_registry",
    "diff",
    "export_edges",
    "export_linux",
    "export_next_hops",
    "export_tables",
    "geometry_type",
    "graph_dataset",
    "hookimpl",
    "import_extra",
    "is_header",
    "is_missing",
    "is_number",
    "is_quantity",
    "load",
    "map_dataset",
    "matrix_dataset",
    "numbered_nodes",
    "object_dataset",
    "open_network",
    "over_budget",
    "parse_number",
    "points_dataset",
    "read",
    "require_memory",
    "stretch_factor",
    "symmetrize",
    "table_dataset",
    "unit_disk",
    "words_dataset",
]
