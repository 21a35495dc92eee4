"""`Network.measure`, and its result."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Progress, Run, positive_integer
from hpwcore._util.showing import cell, html_table, pandas
from hpwcore.errors import InputError
from hpwcore.measures.choosing import Chosen
from hpwcore.measures.columns import Column
from hpwcore.measures.interface import Effort, Survey
from hpwcore.measures.later import remeasure
from hpwcore.measures.traffic import read_traffic

if TYPE_CHECKING:
    from hpwcore.network import Network

_HEADLINE = "n_edges", "max_stretch", "mean_stretch", "max_hops"


@attrs.frozen(eq=False, repr=False)
class Measurements(Mapping[str, Any]):
    """What `Network.measure` found: a mapping from each column's name to its figure, or None if it does not apply.

    Attributes:
        columns: The title and the kind of each figure.
        arrays: What the measures gave besides their figures, such as `vertex_load`.
        breaches: How the network breaks its guarantee, if it does: one sentence for each finding.
        left: The rows that the later data lack.
        unmeasured: The (k, 2) rows of the links that have no length in the later data.
    """

    _figures: Mapping[str, Any]
    columns: Mapping[str, Column]
    arrays: Mapping[str, Floats]
    breaches: tuple[str, ...]
    left: Ints = attrs.field(factory=lambda: np.empty(0, np.int32))
    unmeasured: Ints = attrs.field(factory=lambda: np.empty((0, 2), np.int32))

    def __getitem__(self, name: str) -> Any:
        return self._figures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        known = [name for name in self if self[name] is not None]
        shown = [name for name in _HEADLINE if name in known] or known[: len(_HEADLINE)]
        parts = [f"{name} {cell(self[name])}{' (sampled)' if name in self.sampled else ''}" for name in shown]
        return f"<Measurements: {', '.join([*parts, f'{len(self)} figures in all'])}{'' if self.ok else '; violated'}>"

    def _repr_html_(self) -> str:
        rows = [
            (self.columns[name].title, name, value, "from a sample" if name in self.sampled else "")
            for name, value in self.items()
            if value is not None
        ]
        return html_table(" ".join(self.breaches) or "Measurements", rows, ("Figure", "Name", "Value", ""))

    @property
    def ok(self) -> bool:
        """Whether nothing was found to break the guarantee."""
        return not self.breaches

    @property
    def sampled(self) -> list[str]:
        """The names of the figures that come from a sample, or from a search that was cut short."""
        flags = {name: column.sampled_unless for name, column in self.columns.items() if self[name] is not None}
        return [name for name, flag in flags.items() if flag is not None and self.get(flag) is False]

    @property
    def vertex_load(self) -> Floats | None:
        """For each row, the share of all messages that it passes on for others; None if the load was not measured."""
        return self.arrays.get("vertex_load")

    @property
    def edge_load(self) -> Floats | None:
        """For each of `Network.edges`, the share of all messages that cross it, in either direction."""
        return self.arrays.get("edge_load")

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` of one row, as in a study's results. Raises `MissingExtraError` without pandas."""
        return pandas().DataFrame([dict(self)])


def checked_effort(workers: int | None, given: Mapping[str, Any]) -> Effort:
    """The effort for a caller's keywords."""
    allowed = [name for name in attrs.fields_dict(Effort) if name not in ("repeats", "threads")]
    if unknown := sorted(given.keys() - set(allowed)):
        raise InputError(f"Unknown option {unknown[0]!r}. The limits on the effort are: {', '.join(allowed)}.")
    counts = {name: positive_integer(count, name) for name, count in given.items() if count is not None}
    return Effort(**counts, threads=Run(workers).workers)


def measure(
    built: "Network",
    measures: list[Chosen],
    traffic: Any,
    data: Any,
    rows: Any,
    effort: Effort,
    seed: int,
    progress: Progress | None,
) -> Measurements:
    """See `Network.measure`."""
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be an integer from 0 up, not {seed!r}.")
    if data is None and rows is not None:
        raise InputError("rows matches later data to the network. Give data too, or leave rows out.")
    demand = None if traffic is None else read_traffic(traffic, registry=built.registry).fit(built)
    as_built = survey = Survey(built, effort=effort, seed=seed, traffic=demand, progress=progress)
    net, missing = built, {}
    if data is not None:
        later = remeasure(built, data, rows, Run(effort.threads, progress))
        net, demand = later.net, None if demand is None else later.fit(demand, built.n_points)
        survey = Survey(net, effort=effort, seed=seed, traffic=demand, is_later=True, progress=progress)
        survey.arrays, survey.breaches = as_built.arrays, as_built.breaches
        left = np.setdiff1d(np.arange(built.n_points, dtype=np.int32), later.rows)
        missing = {"left": left, "unmeasured": built.edges[later.unmeasured]}
    columns = {name: column for chosen in measures for name, column in chosen.columns.items()}
    figures: dict[str, Any] = dict.fromkeys(columns)
    for chosen in measures:
        if not (survey.unsound or as_built.unsound):
            figures |= chosen.take(net, survey) if chosen.backend.uses_distances else chosen.take(built, as_built)
    return Measurements(figures, columns, survey.arrays, tuple(survey.breaches), **missing)
