"""`hpw verify`: holds a saved network against its guarantee."""

from typing import Annotated, Any

import attrs
import typer
from rich.text import Text

from hpwcore._util.progress import display
from hpwcore.cli import status
from hpwcore.cli.options import AsJson, NetworkFile, Workers
from hpwcore.cli.output import counted, facts, number, plain, show, show_json
from hpwcore.cli.summary import guarantee_text
from hpwcore.cli.vertices import vertex_title
from hpwcore.errors import InputError
from hpwcore.network import Network
from hpwcore.updates.losses import LossVerification
from hpwcore.verification.verifier import Verification


def verify(
    file: NetworkFile,
    exhaustive: Annotated[
        bool | None,
        typer.Option(
            "--exhaustive/--sampled", metavar="", help="Route all pairs, or a sample. By default all, to 20,000 points."
        ),
    ] = None,
    samples: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Route a sample of about N pairs. By default 200,000.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The sample's seed.")] = 0,
    workers: Workers = None,
    as_json: AsJson = False,
) -> None:
    """Follow the tables, recompute the distances, and hold every route against the guarantee."""
    from hpwcore.loading import load

    if samples is not None and exhaustive:
        raise InputError("--exhaustive routes all pairs, not a sample. Leave out --samples or --exhaustive.")
    scope: dict[str, Any] = {"exhaustive": exhaustive} if samples is None else {"exhaustive": False, "samples": samples}
    with display("Loading") as report:
        network = load(file)
        found = network.verify(seed=seed, workers=workers, progress=report, **scope)
    if as_json:
        show_json({**attrs.asdict(found), "guarantee": attrs.asdict(network.guarantee)})
    else:
        show(facts([*verification_rows(network, found), ("Guarantee", guarantee_text(network.guarantee))]))
    if not found.ok:
        raise typer.Exit(status.CHECK_FAILED)


def verification_rows(network: Network, found: Verification) -> list[tuple[str, str | Text]]:
    """The verdict, any witness, and what was measured."""
    rows: list[tuple[str, str | Text]] = [
        ("Result", plain("ok", "bold green") if found.ok else plain("FAILED", "bold red"))
    ]
    if witness := found.witness:
        source, target = (_named_row(network, row) for row in (witness.source, witness.target))
        rows.append(("Witness", f"from {source} to {target}: {witness.reason}"))
    if found.n_routes:
        scope = "all ordered pairs" if found.exhaustive else "a sample"
        rows.append(("Routed", f"{counted(found.n_routes, 'message')} ({scope}), {found.n_delivered:,} delivered"))
    if isinstance(found, LossVerification):
        rows.append(("Losses", f"{found.n_losses:,} of {network.n_points:,} checked, each on existing links alone"))
    if found.n_delivered:
        rows.append(("Stretch", f"worst {number(found.max_stretch)}, mean {number(found.mean_stretch, 4)}"))
        rows.append(("Hops", f"worst {found.max_hops}, mean {number(found.mean_hops, 3)}"))
    return rows


def _named_row(network: Network, row: int) -> str:
    return f"row {row}" if network.names is None else f"{vertex_title(network, row)} (row {row})"
