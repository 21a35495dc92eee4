"""`hpw backends`: what is installed, and whether a backend keeps its contract."""

from typing import TYPE_CHECKING, Annotated, Any

import attrs
import typer
from rich.console import RenderableType
from rich.text import Text

from hpwcore._util.progress import display
from hpwcore.cli import status
from hpwcore.cli.options import AsJson
from hpwcore.cli.output import facts, listing, plain, show, show_json
from hpwcore.plugin.hookspecs import API_VERSION, KINDS
from hpwcore.registry import Offer, Registry, default_registry

if TYPE_CHECKING:
    from hpwcore.testing import CheckResult


def backends(
    check: Annotated[
        str | None, typer.Option(metavar="NAME", help="Run the conformance checks on NAME or NAME:KEY=VALUE.")
    ] = None,
    kind: Annotated[
        str | None, typer.Option("--kind", metavar="KIND", help=f"Only one of: {', '.join(KINDS)}.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the installed backends and any plugin that failed, or check one backend."""
    registry = default_registry()
    offers = sorted(registry.offers(kind), key=lambda offer: KINDS.index(offer.kind))
    if check is not None:
        _check(check, kind, registry, as_json)
    elif as_json:
        problems = [attrs.asdict(problem) for problem in registry.problems]
        show_json({"api_version": API_VERSION, "backends": [*map(_fields, offers)], "problems": problems})
    else:
        show(_catalogue(offers), *_problems(registry))


def _fields(offer: Offer) -> dict[str, Any]:
    return {
        "kind": offer.kind,
        "name": offer.backend.name,
        "qualified_name": offer.qualified_name,
        "provider": offer.provider,
        "version": offer.version,
        "summary": offer.backend.summary,
    }


def _catalogue(offers: list[Offer]) -> RenderableType:
    table = listing("Kind", "Name", "Provider", "Summary")
    for column in table.columns[:-1]:
        column.no_wrap = True
    names = [(offer.kind, offer.backend.name) for offer in offers]
    for offer, name in zip(offers, names, strict=True):
        spelling = offer.qualified_name if names.count(name) > 1 else offer.backend.name
        table.add_row(offer.kind, plain(spelling, "cyan"), plain(offer.provider, "dim"), plain(offer.backend.summary))
    return table


def _problems(registry: Registry) -> list[RenderableType]:
    rows = [(problem.provider, problem.message) for problem in registry.problems]
    return ["", plain("Plugin problems", "bold yellow"), facts(rows)] if rows else []


def _check(spec: str, kind: str | None, registry: Registry, as_json: bool) -> None:
    from hpwcore.testing import check_backend

    with display("Running the checks"):
        results = check_backend(spec, kind, registry)
    failed, skipped = sum(not result.ok for result in results), sum(result.skipped for result in results)
    if as_json:
        show_json({"backend": spec, "ok": not failed, "checks": [attrs.asdict(result) for result in results]})
    else:
        table = listing("Kind", "Check", "Result", "Detail")
        for column in table.columns[:-1]:
            column.no_wrap = True
        for result in results:
            table.add_row(result.kind, plain(result.name), _verdict(result), plain(result.witness or ""))
        show(table, "", plain(f"{spec}: {len(results) - failed - skipped} passed, {failed} failed, {skipped} skipped"))
    if failed:
        raise typer.Exit(status.CHECK_FAILED)


def _verdict(result: "CheckResult") -> Text:
    if result.skipped:
        return plain("skipped", "yellow")
    return plain("passed", "green") if result.ok else plain("FAILED", "bold red")
