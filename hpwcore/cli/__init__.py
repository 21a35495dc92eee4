"""The `hpw` command: `app.py` assembles it from `commands/`, and `process.py` runs it and sets its exit status."""

from hpwcore.cli.process import main, run

__all__ = ["main", "run"]
