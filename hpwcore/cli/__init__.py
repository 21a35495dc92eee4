"""The `hpw` command."""

from hpwcore.cli.process import main, run

__all__ = ["main", "run"]
