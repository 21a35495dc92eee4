"""File readers."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_readers() -> Iterator[Backend]:
    yield from ()
