"""Loads the bytes of a file or of standard input, and unpacks gzip."""

import functools
import gzip
import io
import os
import sys
import zlib
from pathlib import PurePath
from typing import IO

import attrs

from hpwcore._util.execution import Run
from hpwcore.errors import InputError
from hpwcore.reading.base.decoding import is_text, to_utf8
from hpwcore.reading.base.limits import READ_LIMITS
from hpwcore.registry import Registry

_HEAD_BYTES = 1 << 16
_SHARED_BYTES = 1 << 22
_BLOCK_BYTES = 1 << 22
_GZIP = b"\x1f\x8b"
_OTHER_PACKERS = {b"\xfd7zXZ\0": "xz", b"\x28\xb5\x2f\xfd": "Zstandard", b"7z\xbc\xaf": "7-Zip"} | {
    b"BZh%d1AY&SY" % level: "bzip2" for level in range(1, 10)
}


@attrs.frozen(eq=False, slots=False)
class Source:
    """A file's content, unpacked and in memory.

    Attributes:
        name: The path as it was given.
        content: The bytes.
        encoding: The text encoding that the user named, if any.
        packed_size: The size before gzip was undone; None for a file that was not compressed.
        registry: Where the readers were looked up, for a reader that hands the file on to another.
    """

    name: str
    content: bytes = attrs.field(repr=False)
    encoding: str | None = None
    packed_size: int | None = None
    registry: Registry | None = attrs.field(default=None, repr=False, kw_only=True)

    @property
    def extension(self) -> str:
        """The extension in lower case, with its dot and without `.gz`."""
        return PurePath(self.name.lower().removesuffix(".gz")).suffix

    @property
    def stored_size(self) -> int:
        """The size on disk, on which the limit for any further unpacking is based."""
        return self.packed_size or len(self.content)

    @functools.cached_property
    def is_text(self) -> bool:
        """Whether the content looks like text."""
        return self.encoding is not None or is_text(self.content)

    @functools.cached_property
    def head(self) -> str:
        """The start of `text`, for recognising a format; empty for binary or undecodable content."""
        try:
            return self.utf8[:_HEAD_BYTES].decode(errors="ignore")
        except InputError:
            return ""

    @functools.cached_property
    def text(self) -> str:
        """The content decoded, with `\\n` for every line end."""
        return self.utf8.decode()

    @property
    def utf8(self) -> bytes:
        """`text` as UTF-8, for parsers that take bytes."""
        return self._decoded[0]

    @property
    def notes(self) -> list[str]:
        """Notes for the dataset's description on how the content was unpacked and decoded."""
        encoding = self._decoded[1] if "_decoded" in vars(self) else ""
        return (["unpacked from gzip"] if self.packed_size else []) + ([f"decoded as {encoding}"] if encoding else [])

    @functools.cached_property
    def _decoded(self) -> tuple[bytes, str]:
        if not self.is_text:
            raise InputError("The file is binary, not text. Save it as CSV, or name its format with --format.")
        return to_utf8(self.content, self.encoding)


def open_source(path: str, encoding: str | None = None, registry: Registry | None = None) -> Source:
    """Load a path, or standard input for `-`."""
    content = _load(path)
    packed_size = len(content) if content.startswith(_GZIP) else None
    if packed_size:
        content = _gunzip(content)
    if not content:
        raise InputError("The file is empty. Give one with at least one item.")
    for signature, packer in _OTHER_PACKERS.items():
        if content.startswith(signature):
            raise InputError(f"The file is packed with {packer}, and only gzip is read. Unpack it first.")
    return Source(path, content, encoding, packed_size, registry=registry)


def _load(path: str) -> bytes:
    try:
        if path == "-":
            return _load_standard_input()
        with open(os.path.expanduser(path), "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            READ_LIMITS.check_size(size)
            return _read_on_all_cores(stream.fileno(), size) or _read_all(stream, size)
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError("There is no such file. Check the path, or try sample:airports.") from error
    except IsADirectoryError as error:
        raise InputError("This is a folder. Give one of the files in it.") from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The file cannot be read ({reason}). Check its path and permissions.") from error


def _load_standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("Nothing is piped in. Pipe a file to the command, or give its path in place of -.")
    if isinstance(sys.stdin, io.StringIO):
        return sys.stdin.read().encode()
    return _read_all(sys.stdin.buffer, 0)


def _read_on_all_cores(descriptor: int, size: int) -> bytes | None:
    """Read a large file in parallel, since touching fresh memory is most of the work.

    Returns None for a small file, and for one that turns out not to have the size that it states.
    """
    if size < _SHARED_BYTES or not hasattr(os, "preadv"):
        return None
    content = io.BytesIO(bytes(size))
    with content.getbuffer() as view:
        counts = Run().map_slices(lambda part: os.preadv(descriptor, [view[part]], part.start), size, _SHARED_BYTES)
    return content.getvalue() if sum(counts) == size and not os.pread(descriptor, 1, size) else None


def _read_all(stream: IO[bytes], expected: int) -> bytes:
    # Pipes and devices state no size, so the limit is checked as the bytes arrive.
    blocks, size = [], 0
    while block := stream.read(max(expected - size, _BLOCK_BYTES)):
        blocks.append(block)
        size += len(block)
        READ_LIMITS.check_size(size)
    return b"".join(blocks)


def _gunzip(packed: bytes) -> bytes:
    content = io.BytesIO()  # grows in place, where joining blocks would hold everything twice
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            while block := stream.read(_BLOCK_BYTES):
                content.write(block)
                READ_LIMITS.check_unpacked(content.tell(), len(packed), "unpack it first")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"The gzip data is damaged or cut short ({error}). Get a whole copy.") from error
    return content.getvalue()
