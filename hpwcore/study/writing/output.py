"""Writes a study's folder: the tables, the report, and each of its own plots."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from hpwcore._util.atomic import replacing
from hpwcore.errors import InputError, MissingExtraError, import_extra
from hpwcore.exports.quoting import csv_field
from hpwcore.study.columns import Row
from hpwcore.study.grid.definition import Study
from hpwcore.study.summary import SETTING, summarise
from hpwcore.study.writing import latex, report
from hpwcore.study.writing.charts import Charts

CSV_NAME, REPORT_NAME = "results.csv", "report.html"
_SUMMARY_CSV, _SUMMARY_TEX = "summary.csv", "summary.tex"
# How each file begins when a study has written it.
_OPENINGS = {
    CSV_NAME: ",".join(SETTING[:4]),
    REPORT_NAME: report.OPENING,
    _SUMMARY_CSV: ",".join([*SETTING, "runs", "status", "misses_stretch"]),
    _SUMMARY_TEX: latex.OPENING,
}


def require_own_files(folder: Path) -> None:
    """Never replace a file that has one of our names and that no study wrote: it may be somebody's data."""
    for name in _OPENINGS:
        if is_foreign(path := folder / name, _OPENINGS[name]):
            if name in (CSV_NAME, REPORT_NAME):
                raise InputError(f"{path} is not a study's, and would be replaced. Move it, or give another folder.")
            warnings.warn(f"{path} is not a study's, so it is left as it is. Move it to get ours.", stacklevel=3)


def is_foreign(path: Path, opening: str) -> bool:
    """Whether there is a file that does not begin as ours would."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(opening)) not in (opening.encode(), b"")


def missing_for_plots() -> MissingExtraError | None:
    """Why no plot can be drawn, if none can."""
    try:
        import_extra("matplotlib", "plot", "Drawing a study's plots")
    except MissingExtraError as error:
        return error
    return None


def write_results(study: Study, rows: Sequence[Row], folder: Path) -> None:
    """Replace each file whole. Without matplotlib the plots are left out, and the report says so."""
    summary = summarise(rows, study.columns)
    write(folder / CSV_NAME, _as_csv(study.columns, rows))
    for name, text in (
        (_SUMMARY_CSV, _as_csv(summary[0], summary)),
        (_SUMMARY_TEX, latex.render_table(summary, {name: study.columns[name] for name in study.tabulated})),
    ):
        if not is_foreign(folder / name, _OPENINGS[name]):
            write(folder / name, text)
    if missing := missing_for_plots():
        write(folder / REPORT_NAME, report.render_report(study, rows, missing))
        return
    from hpwcore.study.writing import drawing

    write(folder / REPORT_NAME, report.render_report(study, rows, drawing.as_html))
    for chart in map(Charts(rows, study.columns).of, study.plots):
        (folder / "plots").mkdir(exist_ok=True)
        write(folder / "plots" / f"{chart.plot.name}.svg", drawing.as_svg(chart))
        write(folder / "plots" / f"{chart.plot.name}.pdf", drawing.as_pdf(chart))


def write(path: Path, content: str | bytes) -> None:
    """Write a file, whole or not at all."""
    with replacing(path) as file:
        file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)


def _as_csv(columns: Iterable[str], rows: Sequence[Row]) -> str:
    heading = ",".join(name if name.isidentifier() else csv_field(name) for name in columns)
    return "\n".join([heading, *(",".join(_field(row[name]) for name in columns) for row in rows)]) + "\n"


def _field(value: Any) -> str:
    if value is None or value == "":
        return ""
    return csv_field(value) if isinstance(value, str) else str(value).lower()
