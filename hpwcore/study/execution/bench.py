"""Carries out runs inside a worker process: builds without compilation, then measures."""

import functools
import importlib.metadata
import platform
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import psutil
from numba.core import event

from hpwcore._version import __version__
from hpwcore.baselines import build_baseline
from hpwcore.errors import BackendError, HpwError, NotAMetricError, PluginError
from hpwcore.measures import Chosen, Survey, choose
from hpwcore.network import Network
from hpwcore.pipeline import Pipeline
from hpwcore.plugin.generators import load_generator
from hpwcore.reading.unit_disk import unit_disk
from hpwcore.registry import Registry
from hpwcore.study.columns import FAILED, IMPOSSIBLE, KEY_OF_KIND, OK, VIOLATED, Row
from hpwcore.study.execution.memory import PeakMemory
from hpwcore.study.grid.generated import Generated
from hpwcore.study.grid.job import Job

Send = Callable[[str, Any], None]
_MOST_WARM_UPS = 2
_COUNTED_AS = {"baseline": "builder", "planner": "builder", "spares": "builder", "router": "tables"}


class _CompilerWatch(event.Listener):  # type: ignore[misc]
    """Numba holds one lock both to compile and to load from its cache. The run's clock stops meanwhile."""

    def __init__(self, send: Send) -> None:
        self.uses, self._depth, self._send, self._lock = 0, 0, send, threading.Lock()

    def on_start(self, _: Any) -> None:
        with self._lock:
            self.uses, self._depth = self.uses + 1, self._depth + 1
            if self._depth == 1:
                self._send("compiling", True)

    def on_end(self, _: Any) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._send("compiling", False)


class Bench:
    """Reports each figure as soon as it is known, so that a time-out or a crash keeps those before it."""

    def __init__(self, registry: Registry, send: Send, scratch: str) -> None:
        self._registry, self._send, self._scratch, self._activity = registry, send, scratch, ""
        self._memos: dict[str, dict[str, Any]] = {}
        self._compiler = _CompilerWatch(send)
        event.register("numba:compiler_lock", self._compiler)

    def run(self, job: Job, payload: bytes) -> Row:
        """Send the job's figures, and return its status."""
        self._report({**job.specs, "versions": _versions(), "machine": _machine()})
        try:
            for kind, spec in job.plugins:
                if kind == "generator":
                    load_generator(self._registry.find(kind, spec).backend)
                else:
                    self._registry.create(kind, spec)
            measures = choose(job.measures, self._registry)
        except HpwError as error:  # not impossible, since the study's own process could make them
            return {"status": FAILED, "reason": f"The worker lacks a plugin. {error}"}
        try:
            self._begin("making the data")
            return self._measure(self._timed_build(job, self._data(job, payload)), job, payload, measures)
        except (BackendError, NotAMetricError) as error:
            return {"status": IMPOSSIBLE, "reason": str(error)}
        except Exception as error:  # a plugin may raise anything
            return {"status": FAILED, "reason": self._explain(error)}

    def _explain(self, error: BaseException) -> str:
        return str(error) if isinstance(error, HpwError) else f"{type(error).__name__} while {self._activity}: {error}"

    def _report(self, row: Row) -> None:
        self._send("figures", {key: v.item() if isinstance(v, np.generic) else v for key, v in row.items()})

    def _begin(self, activity: str) -> None:
        self._activity = activity
        self._send("activity", activity)

    def _data(self, job: Job, payload: bytes) -> Any:
        source = job.source
        data = source.make(self._registry) if isinstance(source, Generated) else source.load(payload, self._scratch)
        if job.radius is None:
            return data
        return unit_disk(data, job.radius, metric=job.specs.get("metric"), registry=self._registry)

    def _timed_build(self, job: Job, data: Any) -> Network:
        """A build that compiled or imported something only warms up: its time and memory are not the backend's."""
        costs: list[Row] = []
        warm_ups = 0
        while True:
            self._begin("building")
            self._send("restart", None)
            before = self._compiler.uses, len(sys.modules)
            with PeakMemory() as memory:
                wall, cpu = time.perf_counter(), time.process_time()
                network = self._build(job, data)
                times = {"build_cpu_seconds": time.process_time() - cpu, "build_seconds": time.perf_counter() - wall}
            if before != (self._compiler.uses, len(sys.modules)) and warm_ups < _MOST_WARM_UPS:
                warm_ups += 1
            else:
                costs.append({**_costs(network), **times, "peak_memory_mb": memory.bytes / 1e6})
            if len(costs) == job.effort.repeats:
                fastest = min(costs, key=lambda cost: cost["build_seconds"])
                self._report(fastest | {"build_cpu_seconds": min(cost["build_cpu_seconds"] for cost in costs)})
                return network
            del network

    def _build(self, job: Job, data: Any) -> Network:
        options: dict[str, Any] = {**job.specs, "stretch": job.goal.stretch, "registry": self._registry}
        if job.radius is not None:
            options["metric"] = None  # it measured the edges, and distances now run along those
        limits: dict[str, Any] = {"max_edges": job.max_edges, "workers": job.effort.threads}
        if "baseline" not in options:
            asked = {key: getattr(job.goal, key) for key in ("separation", "max_hops", "links", "survive")}
            return Pipeline(**options, **asked, **job.rules).build(data, **limits)
        return build_baseline(data, **options, **limits)

    def _measure(self, network: Network, job: Job, payload: bytes, measures: list[Chosen]) -> Row:
        """The run's status. A measure that fails does not keep the others from their figures."""
        self._report(_provenance(network))
        self._begin("fitting the traffic")
        survey = Survey(
            network,
            effort=job.effort,
            seed=job.seed,
            traffic=None if job.traffic is None else job.traffic.load(payload, self._scratch).fit(network),
            memo=self._memos.setdefault(repr((job.source, job.radius, job.specs.get("metric"))), {}),
        )
        failures = []
        for measure in measures:
            if survey.unsound:
                break
            self._begin(measure.activity)
            try:
                self._report(measure.take(network, survey))
            except HpwError as error:
                # The cause may lie in the router that the measure asked, so name the activity and blame neither.
                cause = error.__cause__ if isinstance(error, PluginError) else None
                failures.append(self._explain(cause or error))
        reason = " ".join([*survey.breaches[:1], *failures[:1]]) or None
        return {"status": VIOLATED if survey.breaches else FAILED if failures else OK, "reason": reason}


def _costs(network: Network) -> Row:
    row: Row = {"distance_evaluations": network.stats.evaluations}
    for stage, seconds in network.stats.seconds.items():
        column = f"{_COUNTED_AS.get(stage, stage)}_seconds"
        row[column] = row.get(column, 0.0) + seconds
    return row


def _provenance(network: Network) -> Row:
    records = network.backends
    plugins = {f"{record.provider} {record.version or ''}".strip() for record in records.values() if record.provider}
    row = {KEY_OF_KIND[kind]: str(record) for kind, record in records.items()}
    return row | {"versions": ", ".join([_versions(), *sorted(plugins)])}


@functools.cache
def _versions() -> str:
    libraries = [f"{name} {importlib.metadata.version(name)}" for name in ("numpy", "scipy", "numba")]
    return ", ".join([f"hpwcore {__version__}", f"Python {platform.python_version()}", *libraries])


@functools.cache
def _machine() -> str:
    from llvmlite.binding import get_host_cpu_name

    return f"{platform.system()} {platform.machine()} ({get_host_cpu_name()}), {psutil.cpu_count()} cores"
