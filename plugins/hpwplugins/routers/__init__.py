"""Routers."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_routers() -> Iterator[Backend]:
    yield Backend("heavy-path", f"{__name__}.heavy_path:HeavyPath", "The paper's local, memoryless routing")
    yield Backend("build-path", f"{__name__}.build_path:BuildPath", "The paper's BuildPath; not local")
