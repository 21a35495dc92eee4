"""Checked datasets of points and of words."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.errors import InputError
from hpwcore.reading.base.metrics import takes
from hpwcore.records.dataset import Dataset


def describe(origin: str, content: str, metric: str, notes: Sequence[str]) -> str:
    """The one line that says what was read."""
    return "; ".join([f"{origin}: {content}", f"metric {metric}", *notes])


def counted(count: int, one: str, many: str | None = None) -> str:
    """A count with its noun."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(texts: Sequence[str], most: int = 8) -> str:
    """The first few of some texts, and a count of the rest."""
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def points_dataset(
    points: ArrayLike,
    *,
    origin: str,
    names: Sequence[str] | None = None,
    metric: str = METRIC_FOR["points"],
    notes: Sequence[str] = (),
    where: Callable[[int], str] = "row {}".format,
    swap_remedy: str = "Put the latitude first.",
) -> Dataset:
    """A dataset of (n, d) coordinates, which must be finite and, for a metric that takes degrees, in range.

    It takes O(nd) time, and copies the points only if they are not contiguous float64.

    Args:
        origin: The name of the format, which opens the dataset's description.
        notes: What was used, assumed or left out. These end the description.
        where: Takes a row and returns its place in the file, such as `"line 7"`, for error messages.
        swap_remedy: What to advise if latitude and longitude seem swapped.

    Raises:
        InputError: There are no points, or a coordinate is not finite or is out of range for degrees.
    """
    data = np.ascontiguousarray(points, dtype=np.float64)
    if not data.size:
        raise InputError("There are no points. Give at least one.")
    if not np.isfinite([data.min(), data.max()]).all():
        row, axis = np.argwhere(~np.isfinite(data))[0]
        raise InputError(
            f"At {where(int(row))}, a coordinate is {data[row, axis]}, not a finite number. "
            "Correct or remove that point."
        )
    if "degrees" in takes(metric):
        for axis, (angle, bound) in enumerate((("latitude", 90), ("longitude", 360))):
            if (beyond := np.flatnonzero(np.abs(data[:, axis]) > bound)).size:
                swapped = axis == 0 and (np.abs(data) <= (360, 90)).all()
                remedy = "Correct it, and check the column order. For a flat map, give --metric euclidean"
                raise InputError(
                    f"At {where(int(beyond[0]))}, the {angle} is {data[beyond[0], axis]:g}, past {bound} "
                    f"degrees. {f'The column order may be swapped. {swap_remedy}' if swapped else remedy}"
                )
    content = f"{counted(len(data), 'point')} in {data.shape[1]}D"
    return Dataset(data, names, metric, describe(origin, content, metric, notes))


def words_dataset(
    words: list[str], *, origin: str, names: Sequence[str] | None = None, notes: Sequence[str] = ()
) -> Dataset:
    """A dataset of strings under the edit distance. Without `names`, each is its own name.

    `origin` and `notes` are as for `points_dataset`.

    Raises:
        InputError: There are no words.
    """
    if not words:
        raise InputError("There are no words. Give at least one.")
    description = describe(origin, counted(len(words), "word"), METRIC_FOR["words"], notes)
    return Dataset(words, list(words) if names is None else names, METRIC_FOR["words"], description)
