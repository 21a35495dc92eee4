"""Runs a study on this machine's processes."""

import pickle
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed

from hpwcore.study.columns import Row
from hpwcore.study.execution.supervisor import Pool
from hpwcore.study.grid.definition import Case, Study

Record = Callable[[str, Row], None]
"""Takes a finished run's id and its figures."""


def run_locally(study: Study, cases: Mapping[str, Case], record: Record, jobs: int) -> None:
    """Run the cases, `jobs` at a time, and record each as it ends."""
    pool = Pool(study.registry, study.timeout, study.threads)
    with ThreadPoolExecutor(jobs, "hpw-study") as threads:
        try:
            runs = {threads.submit(pool.run, pickle.dumps(case.job), case.payload): key for key, case in cases.items()}
            for run in as_completed(runs):
                record(runs[run], run.result())
        finally:
            pool.close()
