"""The bytes of a .hpw file: a preamble, JSON metadata, aligned arrays, and a checksum for each block of them."""

import contextlib
import errno
import math
import os
import stat
import struct
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpwcore._util.atomic import FilePath, as_path
from hpwcore._util.budget import require_memory
from hpwcore._util.mapping import map_file
from hpwcore.errors import BudgetError, FormatError, InputError
from hpwcore.storage.fields import Damage, Fields, dump_json, require

FORMAT_VERSION = 3
MAGIC = b"\x89HPW\r\n\x1a\n"
MAX_METADATA = 1 << 24
BLOCK = 1 << 16
ALIGNMENT = 64
DTYPES = frozenset(["|b1", "|i1", "|u1", "<c8", "<c16", *(f"<{kind}{size}" for kind in "iuf" for size in (2, 4, 8))])

# The magic, the version, the checksum of all that follows up to the body, and the sizes of metadata and body.
_PREAMBLE = struct.Struct("<8sIIQQ")
_SIZES = struct.Struct("<QQ")
_MAX_DIMENSIONS = 32

Arrays = dict[str, NDArray[Any]]


def write_container(file: IO[bytes], metadata: Mapping[str, Any], arrays: Arrays, version: int = 1) -> None:
    """Write everything in one pass, without seeking."""
    arrays = {name: np.asarray(array, array.dtype.newbyteorder("<"), order="C") for name, array in arrays.items()}
    directory, size = {}, 0
    for name, array in arrays.items():
        directory[name] = {"dtype": array.dtype.str, "shape": array.shape, "offset": size}
        size += array.nbytes + -array.nbytes % ALIGNMENT
    text = dump_json({**metadata, "arrays": directory})
    text += b" " * (-(_PREAMBLE.size + len(text)) % ALIGNMENT)
    if len(text) > MAX_METADATA:
        raise InputError(f"The metadata pass the limit of {MAX_METADATA:,} bytes. Shorten the backends' options.")
    checksum = zlib.crc32(_SIZES.pack(len(text), size) + text)
    file.write(_PREAMBLE.pack(MAGIC, version, checksum, len(text), size) + text)
    checksums = np.zeros(-(-size // BLOCK), "<u4")
    for block, piece in _pieces(arrays.values()):
        checksums[block] = zlib.crc32(piece, checksums.item(block))
        file.write(piece)
    file.write(checksums.tobytes())


def _pieces(arrays: Iterable[NDArray[Any]]) -> Iterator[tuple[int, memoryview]]:
    """The body's bytes, padding included, cut so that each piece lies in one block."""
    position = 0
    for array in arrays:
        for rest in array.reshape(-1).view(np.uint8).data, memoryview(bytes(-array.nbytes % ALIGNMENT)):
            while rest:
                piece = rest[: BLOCK - position % BLOCK]
                yield position // BLOCK, piece
                position, rest = position + len(piece), rest[len(piece) :]


class _Slot(NamedTuple):
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    offset: int

    @property
    def row_bytes(self) -> int:
        return self.dtype.itemsize * math.prod(self.shape[1:])


class Container:
    """An open file. No byte of an array is handed out before its block has matched its checksum.

    With `mapped`, the body stays on disk until it is touched; otherwise it is copied into memory at once.
    """

    def __init__(self, path: FilePath, *, mapped: bool) -> None:
        self.path = as_path(path)
        try:
            # Opening a pipe would wait for a writer.
            if not stat.S_ISREG(self.path.stat().st_mode):
                raise InputError(f"{self.path} is not a regular file. Give the path of a .hpw file.")
            with self.path.open("rb") as file, self.reporting():
                self.size = os.fstat(file.fileno()).st_size
                self.metadata, body_size = self._read_head(file)
                self._slots = _directory(self.metadata.fields("arrays"), body_size, self.size)
                rest = map_file(file)[file.tell() :] if mapped else _read_rest(file, self.size - file.tell())
        except OSError as error:
            raise _unreadable(self.path, error) from error
        self._body, self._checksums = rest[:body_size], rest[body_size:].view("<u4")
        self._checked = np.zeros(len(self._checksums), np.bool_)

    @contextlib.contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn `Damage` into an error that names the file."""
        try:
            yield
        except Damage as damage:
            raise damaged(self.path, str(damage)) from None

    def __contains__(self, name: str) -> bool:
        return name in self._slots

    def __iter__(self) -> Iterator[str]:
        return iter(self._slots)

    def shape(self, name: str) -> tuple[int, ...]:
        """An array's shape, without touching the array."""
        require(name in self._slots, f"the array {name} is missing")
        return self._slots[name].shape

    def expect(self, name: str, dtype: str, *shape: int | None) -> tuple[int, ...]:
        """An array's shape, which must be this one; None allows any length."""
        found = self.shape(name)
        fits = len(found) == len(shape) and all(want in (None, have) for want, have in zip(shape, found, strict=True))
        require(fits and self._slots[name].dtype.str == dtype, f"the array {name} has the wrong type or shape")
        return found

    def array(self, name: str, begin: int = 0, end: int | None = None) -> NDArray[Any]:
        """An array, or its rows `begin:end`, contiguous as kernels expect, and read-only if mapped."""
        length = self.shape(name)[0]
        slot, end = self._slots[name], length if end is None else end
        require(0 <= begin <= end <= length, f"an index into {name} is out of range")
        low, high = slot.offset + begin * slot.row_bytes, slot.offset + end * slot.row_bytes
        self.check(low, high)
        rows = self._body[low:high].view(slot.dtype).reshape(end - begin, *slot.shape[1:])
        return rows.astype(slot.dtype.newbyteorder("="), copy=False) if not slot.dtype.isnative else rows

    def check(self, low: int = 0, high: int | None = None) -> None:
        """Hold the blocks with the body's bytes `low:high` against their checksums."""
        for block in range(low // BLOCK, -(-(len(self._body) if high is None else high) // BLOCK)):
            if not self._checked[block]:
                found = zlib.crc32(self._body[block * BLOCK : (block + 1) * BLOCK].data)
                require(found == self._checksums[block], f"block {block} does not match its checksum")
                self._checked[block] = True

    def _read_head(self, file: IO[bytes]) -> tuple[Fields, int]:
        preamble = file.read(_PREAMBLE.size)
        if not MAGIC.startswith(preamble[: len(MAGIC)]):
            raise FormatError(
                f"{self.path} is not a .hpw file. To make one from data, run: hpw build FILE -o network.hpw"
            )
        require(len(preamble) == _PREAMBLE.size, f"it is truncated to {len(preamble)} bytes")
        _, version, checksum, text_size, body_size = _PREAMBLE.unpack(preamble)
        self.version: int = version
        if version > FORMAT_VERSION:
            raise FormatError(
                f"{self.path} is in version {version} of the format, newer than the version {FORMAT_VERSION} "
                "that this release reads. Upgrade hpwcore, or build the network again."
            )
        start = _PREAMBLE.size + text_size
        sound = version > 0 and text_size <= MAX_METADATA and start % ALIGNMENT == body_size % ALIGNMENT == 0
        require(sound, "its preamble is altered")
        expected = start + body_size + 4 * -(-body_size // BLOCK)
        require(self.size >= expected, f"it is truncated, with {self.size:,} of {expected:,} bytes")
        require(self.size == expected, f"it has {self.size - expected:,} bytes too many")
        text = file.read(text_size)
        require(zlib.crc32(preamble[-_SIZES.size :] + text) == checksum, "its metadata do not match their checksum")
        return Fields.parse(text), body_size


def damaged(path: Path, reason: str) -> FormatError:
    """The refusal of a truncated or altered file."""
    return FormatError(f"{path} is damaged: {reason}. Restore it from a copy, or build the network again.")


def _directory(listed: Fields, body_size: int, file_size: int) -> dict[str, _Slot]:
    slots = {}
    for name in listed:
        entry = listed.fields(name)
        dtype, shape, offset = entry.text("dtype"), entry.counts("shape"), entry.count("offset")
        require(dtype in DTYPES and 1 <= len(shape) <= _MAX_DIMENSIONS, f"the array {name!r} is of an unknown type")
        slot = slots[name] = _Slot(np.dtype(dtype), shape, offset)
        # An empty array takes no bytes, so its other dimensions need a bound of their own.
        fits = offset + shape[0] * slot.row_bytes <= body_size and math.prod(filter(None, shape)) <= file_size
        require(fits and offset % ALIGNMENT == 0, f"the array {name!r} is misplaced")
    return slots


def _unreadable(path: Path, error: OSError) -> InputError:
    cause = f"Cannot read {path}: {error.strerror or error}."
    if error.errno == errno.ENOMEM:
        return BudgetError(f"{cause} Mapping it takes address space of its size. Raise that limit (ulimit -v).")
    remedies = {errno.EACCES: "Change its permissions.", errno.ENODEV: "Its disk cannot map files: copy it to another."}
    return InputError(f"{cause} {remedies.get(error.errno or 0, 'Check the path.')}")


def _read_rest(file: Any, size: int) -> NDArray[np.uint8]:
    require_memory(size, "Loading this network", "Map it instead: hpw.load(path, mmap=True).")
    content = np.empty(size, np.uint8)
    require(file.readinto(content) == size, "it was truncated while it was being read")
    return content
