"""Limits on the size of a file, and on how far a compressed file may expand."""

import attrs

from hpwcore.errors import InputError


@attrs.frozen
class ReadLimits:
    """The limits that every reader keeps to.

    Attributes:
        max_bytes: The size of a file, before and after unpacking.
        max_ratio: How many times its own size a compressed file may unpack to.
        free_bytes: What any file may unpack to, whatever the ratio.
        max_columns: The width of a table.
    """

    max_bytes: int = 4 << 30
    max_ratio: int = 200
    free_bytes: int = 64 << 20
    max_columns: int = 1 << 16

    def allowance(self, packed: int) -> int:
        """The most bytes that a file of `packed` bytes may unpack to."""
        return min(self.max_bytes, max(self.free_bytes, self.max_ratio * packed))

    def check_size(self, size: int) -> None:
        """Refuse a file that is too large to hold in memory."""
        if size > self.max_bytes:
            raise InputError(
                f"The file is larger than the limit of {self.max_bytes:,} bytes. "
                "Load it yourself, and pass the array to hpwcore.build."
            )

    def check_unpacked(self, unpacked: int, packed: int, remedy: str) -> None:
        """Refuse a file that unpacks to more than `allowance(packed)` bytes."""
        if unpacked > self.allowance(packed):
            raise InputError(
                f"The file's {packed:,} bytes unpack to more than the limit of "
                f"{self.allowance(packed):,}. If it is genuine, {remedy}."
            )

    def check_width(self, width: int) -> None:
        """Refuse a table that is too wide."""
        if width > self.max_columns:
            raise InputError(
                f"The table has {width:,} columns, and the limit is {self.max_columns:,}. Put one item a row."
            )


READ_LIMITS = ReadLimits()
