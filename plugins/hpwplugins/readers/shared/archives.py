"""Helpers for formats that other libraries parse: checks on ZIP archives, and clear errors for their failures."""

import contextlib
import io
import warnings
import zipfile
from collections.abc import Iterator

from hpwcore import READ_LIMITS, HpwError, InputError, Source


@contextlib.contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Report a library's failure on a file as damage. None of them documents all that it can raise."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (HpwError, MemoryError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":  # that is how Rust fails
            raise
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"This is not a whole {what} ({reason!r}). Get a whole copy, or save it again.") from error


def check_swelling(source: Source, weight: int) -> None:
    """Refuse a packed file whose parsed form would be out of all proportion to it.

    `weight` is a quarter of the memory in bytes that parsing will take. It is compared with the limits on unpacking,
    so their allowance of 64 MiB permits 256 MiB here. An ordinary file that is not packed always passes.
    """
    if weight > max(READ_LIMITS.free_bytes, READ_LIMITS.max_ratio * source.stored_size):
        raise InputError(
            f"Once parsed, the file's {source.stored_size:,} bytes would unpack to more than the limit for its "
            f"size: about {4 * weight:,} bytes of memory. If it is genuine, unpack it first."
        )


def member_names(source: Source) -> list[str]:
    """The names in a ZIP archive; none for any other file."""
    if source.content.startswith(b"PK"):
        with contextlib.suppress(InputError), damage_reported("archive"):
            return zipfile.ZipFile(io.BytesIO(source.content)).namelist()
    return []


def open_archive(source: Source, remedy: str) -> zipfile.ZipFile:
    """The ZIP archive, unless it unpacks past the limit."""
    archive = zipfile.ZipFile(io.BytesIO(source.content))
    members = archive.infolist()
    # zipfile stops at a member's declared size, but only with these methods does it unpack in bounded steps.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError(f"The archive uses an unusual compression method. If it is genuine, {remedy}.")
    READ_LIMITS.check_unpacked(sum(member.file_size for member in members), source.stored_size, remedy)
    # A false size fails its checksum here, before a library inflates the whole member at once.
    for member in members:
        with archive.open(member) as stream:
            while stream.read(1 << 20):
                pass
    return archive
