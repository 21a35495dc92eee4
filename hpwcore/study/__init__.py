"""Comparative studies: a grid of datasets, backends, goals and seeds, measured by one code."""

from hpwcore.study import generators
from hpwcore.study.columns import COLUMNS, MACHINE_DEPENDENT
from hpwcore.study.execution.cluster import ClusterError
from hpwcore.study.runner import StudyResult, run_study

__all__ = ["COLUMNS", "MACHINE_DEPENDENT", "ClusterError", "StudyResult", "generators", "run_study"]
