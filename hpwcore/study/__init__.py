"""Comparative studies: a grid of datasets, backends, goals and seeds, measured by one code.

`runner.py` leads through the three subpackages in order: `grid` turns a study file into runs, `execution` carries
them out in worker processes, and `writing` makes the tables, plots and report.
"""

from hpwcore.study import generators
from hpwcore.study.columns import COLUMNS, MACHINE_DEPENDENT
from hpwcore.study.execution.cluster import ClusterError
from hpwcore.study.result import StudyResult
from hpwcore.study.runner import run_study

__all__ = ["COLUMNS", "MACHINE_DEPENDENT", "ClusterError", "StudyResult", "generators", "run_study"]
