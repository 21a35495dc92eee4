"""`run_study`: checks a study, runs what is not yet done, and writes the results."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

from hpwcore._util.atomic import WriteError, as_path
from hpwcore._util.execution import Progress, Run, positive_integer
from hpwcore._util.progress import reporter
from hpwcore.errors import InputError
from hpwcore.registry import Registry
from hpwcore.study.columns import PENDING, Row
from hpwcore.study.execution.cluster import run_on_dask
from hpwcore.study.execution.journal import Journal
from hpwcore.study.execution.local import run_locally
from hpwcore.study.grid.definition import Study, load_study
from hpwcore.study.result import StudyResult
from hpwcore.study.summary import shortfalls
from hpwcore.study.writing.output import CSV_NAME, REPORT_NAME, missing_for_plots, require_own_files, write_results
from hpwcore.study.writing.repeating import write_copy


def run_study(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    scheduler: Any = None,
    jobs: int | None = None,
    fresh: bool = False,
    registry: Registry | None = None,
    progress: Progress | bool | None = None,
) -> StudyResult:
    """Run a grid of datasets, backends, goals and seeds, and write its tables, plots and report.

    A run that is impossible, fails, crashes or takes too long becomes a row with the reason.
    The plots need the extra `plot`; without it, all else is written and a warning names it.

    Args:
        study: A TOML file, or a mapping of the same shape.
        out: The folder for the results. Runs that it already holds are not repeated.
        scheduler: A Dask scheduler's address, or a `Client`. By default, local processes.
        jobs: How many local runs go at once. By default, as many as the cores allow.
        fresh: Repeat every run.
        registry: Where names are looked up. Its plugin files are sent to the workers.
        progress: True for a display on standard error, or a function `(stage, done, total)`.

    Raises:
        InputError: The study or one of its data files is wrong. Nothing has run.
        ClusterError: The scheduler or its workers are unusable. Finished runs are kept.
    """
    if jobs is not None and scheduler is not None:
        raise InputError("On a scheduler, each worker thread takes one run. Leave out --jobs.")
    jobs = None if jobs is None else positive_integer(jobs, "jobs")
    plan, folder = load_study(study, registry), as_path(out).expanduser()
    cases = {case.labels["run_id"]: case for case in plan.cases}
    try:
        require_own_files(folder)
        journal = Journal(folder / "runs", plan.timeout, plan.columns)
        for key in cases if fresh else ():
            journal.forget(key)
        done = {key: row for key in cases if (row := journal.recall(key)) is not None}
        write_copy(plan.origin, folder)
        # From now on the folder never shows the results of an earlier form of the study.
        write_results(plan, _rows(plan, done), folder)
    except WriteError:
        raise
    except OSError as error:
        raise InputError(f"The results cannot be written to {out} ({error.strerror}). Give another folder.") from error
    if missing := missing_for_plots():
        warnings.warn(f"This study writes no plots. {missing}", stacklevel=2)
    reused = sum(case.labels["run_id"] in done for case in plan.cases)
    waiting = {key: case for key, case in cases.items() if key not in done}
    with reporter(progress) as report:
        run = Run(progress=report)

        def record(run_id: str, figures: Row) -> None:
            journal.keep(run_id, figures)
            done[run_id] = figures
            run.report(len(done), len(cases))

        try:
            run.begin("Running the study")
            if waiting and scheduler is not None:
                run_on_dask(plan, waiting, record, scheduler)
            elif waiting:
                run_locally(plan, waiting, record, jobs or max(1, run.workers // plan.threads))
        finally:
            if waiting:
                write_results(plan, _rows(plan, done), folder)
    return StudyResult(_rows(plan, done), reused, folder / CSV_NAME, folder / REPORT_NAME, plan.columns)


def _rows(study: Study, done: Mapping[str, Row]) -> list[Row]:
    pending = {"status": PENDING, "reason": "The study has not reached this run. Run it again to resume."}
    empty = dict.fromkeys(study.columns)
    rows = [empty | case.labels | done.get(case.labels["run_id"], pending) for case in study.cases]
    return [row | shortfalls(row) for row in rows]
