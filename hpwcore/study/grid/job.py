"""One run, as a worker receives it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import attrs

from hpwcore.records.guarantee import Goal
from hpwcore.study.columns import KIND_OF_KEY
from hpwcore.study.grid.datasets import Stored
from hpwcore.study.grid.generated import Generated


@attrs.frozen(kw_only=True)
class Effort:
    """The study file's `[measure]`: how much work goes into each figure.

    Attributes:
        exhaustive: Up to how many points all routes and all shortest paths are measured.
        routes: Beyond that, how many routes are sampled.
        sources: And from how many vertices the shortest paths to all others are found.
        messages: How many messages the load is counted on.
        mst: Up to how many points the minimum spanning tree is sought among all pairs.
        repeats: How often the build is timed; the fastest counts.
        threads: The threads that one run may use.
    """

    exhaustive: int = 2_000
    routes: int = 20_000
    sources: int = 100
    messages: int = 2_000
    mst: int = 30_000
    repeats: int = 1
    threads: int = 1


@attrs.frozen(kw_only=True)
class Job:
    """All that decides a run's figures, and nothing else: no names, paths or time limit.

    Attributes:
        radius: Makes the points a graph, whose edges join those that are at most this far apart.
        specs: The backends that were named, under `Pipeline`'s keys or `baseline`.
        rules: The planner's rules as `Pipeline` takes them, since their names need the data to become rows.
        code: Stamps of the code that will run.
    """

    source: Generated | Stored
    radius: float | None
    specs: Mapping[str, str]
    goal: Goal
    rules: Mapping[str, Any]
    seed: int
    max_edges: int | None
    effort: Effort
    code: Any = None

    @property
    def plugins(self) -> list[tuple[str, str]]:
        """The kind and the spec of each backend that the study names for this run."""
        generator = [("generator", self.source.generator)] if isinstance(self.source, Generated) else []
        return generator + [(KIND_OF_KEY[key], spec) for key, spec in self.specs.items()]

    @property
    def run_id(self) -> str:
        """A digest of the job, under which its row is kept."""
        described = json.dumps(attrs.asdict(self) | {"rules": repr(self.rules)}, sort_keys=True, default=repr)
        return hashlib.sha256(described.encode()).hexdigest()[:20]
