"""Runs the rehearsals in a process for each core: numba compiles on only one thread of a process."""

import contextlib
import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import attrs

from hpwcore._util.execution import Progress, Run
from hpwcore.errors import HpwError
from hpwcore.registry import Registry
from hpwcore.warming.rehearsals import rehearsals

# Each takes some 400 MB, and with more the longest kernel sets the time anyway.
_MOST_WORKERS = 8
_POLL_SECONDS = 0.1


@attrs.frozen
class Warmed:
    """How many kernels had to be compiled, and a sentence for each backend that could not be run."""

    compiled: int
    failures: list[str]


def warm(
    registry: Registry,
    workers: int | None = None,
    progress: Progress | None = None,
    environment: Mapping[str, str] = os.environ,
) -> Warmed:
    """Put into the cache every kernel that a small job with these backends needs, and that is not yet at hand.

    Raises:
        HpwError: If no cache is writable, or a worker dies.
    """
    run, total = Run(workers, progress), len(rehearsals(registry))
    run.begin("Compiling kernels")
    with tempfile.TemporaryDirectory(prefix="hpw-warm-") as name:
        folder = Path(name)
        (folder / "registry").write_bytes(pickle.dumps(registry))
        count = min(run.workers, _MOST_WORKERS)
        _run_workers(count, folder, environment, lambda: run.report(len(list(folder.glob("*.outcome"))), total))
        outcomes = [json.loads(path.read_text()) for path in folder.glob("*.outcome")]
        return Warmed(len(list(folder.glob("*.compiled"))), sorted(filter(None, outcomes)))


def warm_for_wheel(registry: Registry, folder: Path) -> Warmed:
    """Compile the general forms into a folder, for the plainest processor of this platform.

    The settings of the machine that builds the wheel must not shape code that will run on others.
    """
    with tempfile.TemporaryDirectory(prefix="hpw-wheel-") as cache:
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("NUMBA_", "HPW_"))}
        portable = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_DISABLE_INTEL_SVML": "1"}
        try:
            return warm(registry, environment=inherited | portable | {"NUMBA_CACHE_DIR": cache})
        finally:
            # What was compiled before a worker died is still good.
            for entry in Path(cache).rglob("*.nbc"):
                shutil.copy(entry, folder)


def _run_workers(count: int, folder: Path, environment: Mapping[str, str], report: Callable[[], None]) -> None:
    command = [sys.executable, "-P", "-m", f"{__package__}.worker", str(folder)]
    # Left to itself, a kernel would be content with a specialised form that it finds, which serves one metric only.
    forms = "specialised" if environment.get("HPW_FORMS") == "specialised" else "general"
    environment = {**environment, "HPW_FORMS": forms, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with contextlib.ExitStack() as stack:
        log = stack.enter_context((folder / "log").open("ab"))
        processes = []
        for _ in range(count):
            process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            processes.append(stack.enter_context(process))
            stack.callback(process.kill)
        while (statuses := {process.poll() for process in processes}) != {0}:
            if failed := statuses - {0, None}:
                said = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
                reason = said or "Find the plugin that crashes by leaving each out with --block."
                raise HpwError(f"A process that compiled kernels ended with status {failed.pop()}. {reason}")
            report()
            time.sleep(_POLL_SECONDS)
        report()
