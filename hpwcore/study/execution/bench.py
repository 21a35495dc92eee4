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
from hpwcore.errors import BackendError, HpwError, NotAMetricError
from hpwcore.network import Network
from hpwcore.pipeline import Pipeline
from hpwcore.plugin.generators import load_generator
from hpwcore.reading.unit_disk import unit_disk
from hpwcore.registry import Registry
from hpwcore.study import figures
from hpwcore.study.columns import FAILED, IMPOSSIBLE, KEY_OF_KIND, OK, VIOLATED, Row
from hpwcore.study.execution.memory import PeakMemory
from hpwcore.study.grid.generated import Generated
from hpwcore.study.grid.job import Job
from hpwcore.study.spanning_tree import weight_over_all_pairs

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
        self._mst_weights: dict[str, float] = {}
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
        except HpwError as error:  # not impossible, since the study's own process could make them
            return {"status": FAILED, "reason": f"The worker lacks a plugin. {error}"}
        try:
            self._begin("making the data")
            breach = self._measure(self._timed_build(job, self._data(job, payload)), job)
        except (BackendError, NotAMetricError) as error:
            return {"status": IMPOSSIBLE, "reason": str(error)}
        except HpwError as error:
            return {"status": FAILED, "reason": str(error)}
        except Exception as error:  # a plugin may raise anything
            return {"status": FAILED, "reason": f"{type(error).__name__} while {self._activity}: {error}"}
        return {"status": OK if breach is None else VIOLATED, "reason": breach}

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

    def _measure(self, network: Network, job: Job) -> str | None:
        self._report(figures.size(network) | _provenance(network))
        self._begin("weighing the network")
        self._report(figures.weight(network, self._true_mst(network, job)))
        self._begin("routing")
        routes, route_breach = figures.routes(network, job.effort, job.seed)
        if not routes:  # the tables or the hops are unsound, so nothing more can be trusted
            return route_breach
        self._report(routes)
        self._begin("finding shortest paths")
        spanning, spanning_breach = figures.spanning(network, job.effort, job.seed)
        self._report(spanning)
        self._begin("counting the load")
        self._report(figures.load(network, job.effort, job.seed))
        return route_breach or spanning_breach

    def _true_mst(self, network: Network, job: Job) -> float | None:
        if network.n_points > job.effort.mst:
            return None
        key = repr((job.source, job.radius, job.specs.get("metric")))
        if key not in self._mst_weights:
            self._mst_weights[key] = weight_over_all_pairs(network.overlay.require_space("A spanning tree"))
        return self._mst_weights[key]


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
