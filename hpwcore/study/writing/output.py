"""Writes a study's folder: the CSV file, the report, and each of its own plots."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hpwcore._util.atomic import replacing
from hpwcore.errors import InputError, MissingExtraError, import_extra
from hpwcore.exports.quoting import csv_field
from hpwcore.study.columns import COLUMNS, Row
from hpwcore.study.grid.definition import Study
from hpwcore.study.writing.report import OPENING, Draw, render_report

CSV_NAME, REPORT_NAME = "results.csv", "report.html"


def require_own_files(folder: Path) -> None:
    """Refuse to replace a file that has one of our names and that no study wrote: it may be somebody's data."""
    for name, opening in (CSV_NAME, ",".join(list(COLUMNS)[:4])), (REPORT_NAME, OPENING):
        if (path := folder / name).is_file():
            with path.open("rb") as file:
                if file.read(len(opening)) not in (opening.encode(), b""):
                    raise InputError(
                        f"{path} is not a study's, and would be replaced. Move it, or give another folder."
                    )


def find_draw() -> Draw | MissingExtraError:
    """The function that draws plots, or why there is none."""
    try:
        import_extra("matplotlib", "plot", "Drawing a study's plots")
    except MissingExtraError as error:
        return error
    from hpwcore.study.writing.drawing import draw

    return draw


def write_results(study: Study, rows: Sequence[Row], folder: Path) -> None:
    """Replace each file whole. Without matplotlib the plots are left out, and the report says so."""
    _write(folder / CSV_NAME, _as_csv(rows))
    draw = find_draw()
    drawings = {} if isinstance(draw, Exception) else {plot.name: draw(plot, rows) for plot in study.plots}
    _write(folder / REPORT_NAME, render_report(study.title, rows, drawings, draw))
    for name, drawing in drawings.items():
        (folder / "plots").mkdir(exist_ok=True)
        _write(folder / "plots" / f"{name}.svg", drawing)


def _as_csv(rows: Sequence[Row]) -> str:
    lines = [",".join(COLUMNS), *(",".join(_field(row[name]) for name in COLUMNS) for row in rows)]
    return "\n".join(lines) + "\n"


def _field(value: Any) -> str:
    if value is None or value == "":
        return ""
    return csv_field(value) if isinstance(value, str) else str(value).lower()


def _write(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode(errors="backslashreplace"))
