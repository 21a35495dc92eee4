"""Finished runs, one file each, so that a study that is killed loses none of them."""

import json
from collections.abc import Iterable
from pathlib import Path

from hpwcore._util.atomic import replacing
from hpwcore.study.columns import COLUMNS, IMPOSSIBLE, OK, TIMEOUT, VIOLATED, Row


class Journal:
    """The folder of finished runs, for a study with this time limit and these columns."""

    def __init__(self, folder: Path, timeout: float, columns: Iterable[str] = COLUMNS) -> None:
        self._folder, self._timeout, self._columns = folder, timeout, set(columns)
        folder.mkdir(parents=True, exist_ok=True)

    def recall(self, run_id: str) -> Row | None:
        """A run's figures, unless running it again could end otherwise: failures and crashes may be passing."""
        try:
            entry = json.loads(self._path(run_id).read_bytes())
            row, status = entry["figures"], entry["figures"]["status"]
            settled = status in (OK, VIOLATED, IMPOSSIBLE) or (status == TIMEOUT and entry["timeout"] >= self._timeout)
            return dict(row) if settled and row.keys() <= self._columns else None
        except (OSError, ValueError, KeyError, TypeError):  # missing or damaged
            return None

    def keep(self, run_id: str, figures: Row) -> None:
        """Write a run's figures, whole or not at all."""
        with replacing(self._path(run_id), "wb") as file:
            file.write(json.dumps({"timeout": self._timeout, "figures": figures}).encode())

    def forget(self, run_id: str) -> None:
        """Drop a run's figures, if there are any."""
        self._path(run_id).unlink(missing_ok=True)

    def _path(self, run_id: str) -> Path:
        return self._folder / f"{run_id}.json"
