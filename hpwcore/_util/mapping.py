"""Maps files into memory as read-only arrays."""

import mmap
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray


class _FileMap(mmap.mmap):
    """Marks the maps made by `map_file`, whose arrays kernels only read."""


def map_file(file: IO[bytes]) -> NDArray[np.uint8]:
    """Map a file's bytes read-only. A writable map would count as memory, and be refused if larger than the RAM."""
    return np.frombuffer(_FileMap(file.fileno(), 0, access=mmap.ACCESS_READ), np.uint8)


def is_mapped(array: NDArray[Any]) -> bool:
    """Whether an array is a view of what `map_file` returned."""
    owner: Any = array
    while isinstance(owner, np.ndarray):
        owner = owner.base
    return isinstance(owner.obj if isinstance(owner, memoryview) else owner, _FileMap)
