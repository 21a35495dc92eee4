"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

NetworkFile = Annotated[Path, typer.Argument(metavar="NETWORK", help="A .hpw file, as `hpw build` writes it.")]
AsJson = Annotated[bool, typer.Option("--json", metavar="", help="Write the result as JSON.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads to use. By default, all cores.")]
