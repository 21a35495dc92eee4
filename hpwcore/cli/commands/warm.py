"""`hpw warm`: compile now, so that no later command waits."""

import attrs
import typer

from hpwcore._util.progress import display
from hpwcore.cli import status
from hpwcore.cli.options import AsJson, Workers, run_options
from hpwcore.cli.output import show, show_json, warn
from hpwcore.registry import default_registry


def warm(workers: Workers = None, as_json: AsJson = False) -> None:
    """Compile the kernels of every installed backend, on all cores, unless they are at hand already."""
    from hpwcore import warming

    with display("Compiling kernels") as progress:
        warmed = warming.warm(default_registry(), progress=progress, **run_options(workers=workers))
    for failure in warmed.failures:
        warn(failure)
    if as_json:
        show_json(attrs.asdict(warmed))
    else:
        show(f"Kernels compiled: {warmed.compiled}." if warmed.compiled else "There was nothing to compile.")
    if warmed.failures:
        raise typer.Exit(status.CHECK_FAILED)
