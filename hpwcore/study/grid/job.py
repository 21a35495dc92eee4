"""One run, as a worker receives it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import attrs

from hpwcore.measures import Effort
from hpwcore.records.guarantee import Goal
from hpwcore.study.columns import KIND_OF_KEY
from hpwcore.study.grid.datasets import Stored
from hpwcore.study.grid.generated import Generated


@attrs.frozen(kw_only=True)
class Job:
    """All that decides a run's figures, and nothing else: no names, paths or time limit.

    Attributes:
        radius: Makes the points a graph, whose edges join those that are at most this far apart.
        specs: The backends that were named, under `Pipeline`'s keys or `baseline`.
        rules: The planner's rules as `Pipeline` takes them, since their names need the data to become rows.
        measures: Those that run after the standard ones.
        code: Stamps of the code that will run.
    """

    source: Generated | Stored
    radius: float | None
    traffic: Stored | None
    specs: Mapping[str, str]
    goal: Goal
    rules: Mapping[str, Any]
    seed: int
    max_edges: int | None
    measures: tuple[str, ...]
    effort: Effort
    code: Any = None

    @property
    def plugins(self) -> list[tuple[str, str]]:
        """The kind and the spec of each backend that the study names for this run."""
        generator = [("generator", self.source.generator)] if isinstance(self.source, Generated) else []
        backends = [(KIND_OF_KEY[key], spec) for key, spec in self.specs.items()]
        return generator + backends + [("measure", spec) for spec in self.measures]

    @property
    def run_id(self) -> str:
        """A digest of the job, under which its row is kept."""
        described = json.dumps(attrs.asdict(self) | {"rules": repr(self.rules)}, sort_keys=True, default=repr)
        return hashlib.sha256(described.encode()).hexdigest()[:20]
