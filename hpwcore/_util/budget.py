"""The edge budget: how many edges fit in the memory that this process can really have."""

import functools
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from hpwcore.errors import BudgetError

# An edge is a pair of nodes (8 bytes) until it becomes two table entries (16), perhaps with weights (16).
_EDGE_BYTES, _WEIGHT_BYTES = 24, 16
_POINT_BYTES = 128
_SAFETY = 0.85
# Thread stacks, allocator arenas and the compiler take address space that they mostly never touch.
_RESERVED_ADDRESSES = 384 * 2**20
# The files of the limit and the usage, and the prefix of the statistics that cover the groups below.
_CGROUP_V2 = "memory.max", "memory.current", ""
_CGROUP_V1 = "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"


def available_memory() -> int:
    """Bytes still to be had, under the machine's, the container's and the process's limits."""
    import psutil

    return max(0, min([int(psutil.virtual_memory().available), *_container_room(), *_process_room()]))


def default_max_edges(n: int, stores_weights: bool) -> int:
    """The most edges that a network on n points can have without exhausting memory."""
    room = _SAFETY * _shared_reading(available_memory, int(4 * time.monotonic())) - _POINT_BYTES * n
    return max(n, int(room / (_EDGE_BYTES + _WEIGHT_BYTES * stores_weights)))


@functools.lru_cache(1)
def _shared_reading(read: Callable[[], int], _quarter_second: int) -> int:
    """Small builds in quick succession share one reading, which would otherwise be a tenth of their time."""
    return read()


def require_memory(size: float, purpose: str, remedy: str) -> None:
    """Refuse an allocation of `size` bytes that would get the process killed. Up to 64 MiB pass unchecked.

    Args:
        purpose: What takes the memory, as the subject of the message: `"The distance matrix"`.
        remedy: A sentence that says what to do.

    Raises:
        BudgetError: If less is available.
    """
    if size > 2**26 and size > (available := available_memory()):
        # As many digits as it takes to tell the two sizes apart.
        digits = next((k for k in range(9) if _amount(size, k) != _amount(available, k)), 0)
        raise BudgetError(
            f"{purpose} would take {_amount(size, digits)}, and {_amount(available, digits)} are available. {remedy}"
        )


def _amount(size: float, more_digits: int) -> str:
    return f"{size / 1e9:.{1 + more_digits}f} GB" if size >= 1e9 else f"{size / 1e6:.{more_digits}f} MB"


def over_budget(max_edges: int, n: int, estimate: float | None = None, *, remedy: str | None = None) -> BudgetError:
    """The refusal, for the caller to raise, of a network on n points that passes `max_edges`.

    `estimate` is the number of edges that it would need, if that is known. `remedy` replaces the usual
    advice on how to need fewer.
    """
    needs = "more edges" if estimate is None else f"about {estimate:.1e} edges ({estimate / n:,.0f} per point), more"
    return BudgetError(
        f"This network needs {needs} than max_edges={max_edges:,} (by default, what memory allows). "
        f"{remedy or 'Raise the stretch, lower the separation, use fewer points or dimensions'}, "
        "or raise max_edges (--max-edges) if you have the memory."
    )


def _process_room() -> Iterator[int]:
    if sys.platform == "win32":
        return
    import resource

    import psutil

    used = psutil.Process().memory_info()
    for kind, taken in (
        (resource.RLIMIT_AS, used.vms),
        (resource.RLIMIT_DATA, getattr(used, "data", used.rss)),
    ):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            yield limit - taken - _RESERVED_ADDRESSES


def _container_room(membership: Path = Path("/proc/self/cgroup"), root: Path = Path("/sys/fs/cgroup")) -> Iterator[int]:
    """The room left in this process's control group and in each one above it, in version 1 or 2."""
    for line in _text(membership).splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:
            mount, files = root, _CGROUP_V2
        elif "memory" in controllers.split(","):
            # Controllers may share a mount, whose name lists them in any order.
            mounts = (folder for folder in root.glob("*memory*") if "memory" in folder.name.split(","))
            mount, files = next(mounts, root), _CGROUP_V1
        else:
            continue
        own = Path(group.lstrip("/"))
        for level in own, *own.parents:
            yield from _group_room(mount / level, *files)


def _group_room(folder: Path, limit_file: str, usage_file: str, prefix: str) -> Iterator[int]:
    # A group without a limit has no such file, or says "max".
    if (limit := _text(folder / limit_file)).isdigit():
        used = int(usage) if (usage := _text(folder / usage_file)).isdigit() else 0
        # The kernel drops cached files, recently read or not, before it kills a process.
        cached = re.findall(rf"^{prefix}(?:in)?active_file (\d+)$", _text(folder / "memory.stat"), re.MULTILINE)
        yield int(limit) - max(0, used - sum(map(int, cached)))


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes()).strip()
    except OSError:
        return ""
