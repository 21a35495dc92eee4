"""The commands, the options that come before them, and how a failure becomes a message and a status."""

import errno
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from hpwcore._version import __version__
from hpwcore.cli import status
from hpwcore.cli.commands.backends import backends
from hpwcore.cli.commands.build import build
from hpwcore.cli.commands.demo import demo
from hpwcore.cli.commands.export import export
from hpwcore.cli.commands.info import info
from hpwcore.cli.commands.inspect import inspect
from hpwcore.cli.commands.measure import measure
from hpwcore.cli.commands.pictures import plot, view
from hpwcore.cli.commands.route import route
from hpwcore.cli.commands.study import study
from hpwcore.cli.commands.update import diff, update
from hpwcore.cli.commands.verify import verify
from hpwcore.cli.commands.warm import warm
from hpwcore.cli.output import note, show, warn
from hpwcore.cli.plugins import adjusted_registry, registry_options_first
from hpwcore.errors import HpwError


def _with_bare_flags(parameters: list[Any]) -> list[Any]:
    """Typer's help would list a flag as if it took a value: `-h <bool>`."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


class _Commands(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, registry_options_first(args))

    def invoke(self, ctx: Any) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: warn(message)
                return super().invoke(ctx)
        except KeyboardInterrupt as error:
            note("Interrupted.")
            raise typer.Exit(status.INTERRUPTED) from error
        except (HpwError, OSError, MemoryError) as error:
            if isinstance(error, OSError) and error.errno == errno.EPIPE:
                raise typer.Exit(status.BROKEN_PIPE) from error
            note(_explained(error), "Error", "bold red")
            raise typer.Exit(status.BAD_INPUT) from error


def _explained(error: Exception) -> str:
    if isinstance(error, HpwError):
        return str(error)
    if isinstance(error, OSError):
        reason = error.strerror or str(error)
        return f"{error.filename}: {reason}." if error.filename else f"{reason}."
    return "Memory ran out. Use a smaller input, a larger stretch, or a larger machine."


def _show_version(asked: bool) -> None:
    if asked:
        show(f"hpwcore {__version__}")
        raise typer.Exit


app = typer.Typer(
    cls=_Commands,
    name="hpw",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback()
def _before_any_command(
    context: typer.Context,
    plugin: Annotated[
        list[Path] | None, typer.Option(metavar="FILE.py", help="Add the backends of a one-file plugin. Repeatable.")
    ] = None,
    block: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Leave out a plugin. Repeatable.")] = None,
    version: Annotated[
        bool,
        typer.Option("--version", metavar="", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Sparse networks with local routing and a proven stretch. Start with: hpw demo"""
    if plugin or block:
        context.with_resource(adjusted_registry(plugin or [], block or []))


_ON_NETWORKS = build, update, diff, route, verify, measure, info, export, plot, view
for _command in (demo, inspect, *_ON_NETWORKS, backends, study, warm):
    app.command(cls=_Command)(_command)
