"""`hpw study`."""

from pathlib import Path
from typing import Annotated

import typer

from hpwcore.cli import status
from hpwcore.cli.options import AsJson
from hpwcore.cli.output import facts, note, show, show_json, warn

_MOST_WARNINGS = 10


def study(
    file: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The grid of datasets, backends and seeds.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where the results go. Its finished runs are kept.")
    ],
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler, not on local processes.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Local runs at once. By default, one a core.")
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Repeat the runs that are already finished.")] = False,
    as_json: AsJson = False,
) -> None:
    """Compare backends and baselines over a grid of runs, as tables, plots and an HTML report."""
    from hpwcore.study import columns, run_study
    from hpwcore.study.grid.definition import describe
    from hpwcore.study.summary import SHORTFALLS, in_words

    try:
        result = run_study(file, output, scheduler=scheduler, jobs=jobs, fresh=fresh, progress=True)
    except KeyboardInterrupt:
        note("Finished runs are kept. Give the same command to resume.")
        raise
    setbacks = [row for row in result.rows if row["status"] not in (columns.OK, columns.IMPOSSIBLE)]
    for row in sorted(setbacks, key=lambda row: row["status"] != columns.VIOLATED)[:_MOST_WARNINGS]:
        warn(f"{describe(row)}: {row['status']}. {row['reason']}")
    if len(setbacks) > _MOST_WARNINGS:
        warn(f"The report lists {len(setbacks) - _MOST_WARNINGS:,} more.")
    files = {"csv": str(result.csv), "report": str(result.report)}
    if as_json:
        show_json({"n_runs": len(result.rows), "reused": result.reused, "counts": result.counts, **files})
    else:
        reused = f" ({result.reused:,} from an earlier start)" if result.reused else ""
        marked = {words: sum(bool(row[mark]) for row in result.rows) for mark, words in SHORTFALLS.items()}
        lines = [("Runs", in_words(result.counts) + reused)]
        lines += [("Marked", f"{words}: {count:,} of them") for words, count in marked.items() if count]
        show(facts([*lines, ("Table", files["csv"]), ("Report", files["report"])]))
    if columns.VIOLATED in result.counts:
        raise typer.Exit(status.CHECK_FAILED)
