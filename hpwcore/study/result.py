"""What `run_study` returns."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from hpwcore._util.showing import html_table, pandas
from hpwcore.measures import Column
from hpwcore.study.columns import COLUMNS, Row
from hpwcore.study.grid.plots import TABULATED
from hpwcore.study.summary import SETTING, SHORTFALLS, in_words, status_counts, summarise


@attrs.frozen(repr=False)
class StudyResult:
    """A finished study.

    Attributes:
        rows: A dictionary for each run, in the grid's order and with the columns of `results.csv`.
        reused: How many of the runs an earlier call had finished.
        csv: The path of `results.csv`. The other tables and the plots are in the same folder.
        report: The path of `report.html`.
        columns: The title and the kind of each column, those of the study's own measures included.
    """

    rows: list[Row]
    reused: int
    csv: Path
    report: Path
    columns: Mapping[str, Column] = COLUMNS

    @property
    def counts(self) -> dict[str, int]:
        """How many runs have each status that occurs."""
        return status_counts(self.rows)

    @property
    def summary(self) -> list[Row]:
        """The rows of `summary.csv`: one for the runs that differ only in their seed."""
        return summarise(self.rows, self.columns)

    def to_pandas(self, *, summary: bool = False) -> Any:
        """The rows, or else the `summary`, as a pandas DataFrame."""
        return pandas().DataFrame(self.summary if summary else self.rows)

    def __repr__(self) -> str:
        return f"<StudyResult: {len(self.rows):,} runs ({in_words(self.counts)}) in {self.csv.parent}>"

    def _repr_html_(self) -> str:
        """For a notebook: the main figures of each setting."""
        summary = self.summary
        names = [name for name in SETTING if any(line[name] for line in summary)]
        figures = {name: "max" if self.columns[name].kind == "worst" else "mean" for name in TABULATED}
        lines = (
            [
                *(line[name] for name in names),
                ", ".join([line["status"], *(words for mark, words in SHORTFALLS.items() if line[mark])]),
                *(line[f"{name}_{how}"] for name, how in figures.items()),
            ]
            for line in summary
        )
        header = [*names, "status", *(f"{self.columns[name].title} ({how})" for name, how in figures.items())]
        return html_table(repr(self)[1:-1], lines, header)
