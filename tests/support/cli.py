"""Runs `hpw` in this process: `hpw("route", path, 0, 1, "--json").json["hops"]`."""

import contextlib
import io
import json
from unittest import mock

import attrs

from hpwcore.cli import run

TOWNS = "name,x,y\nAlder,0,0\nBirch,3,4\nCedar,3,5\nDogwood,40,30\nElm,41,30\nBirch,90,0\n"
"""Six named points, two of one name."""


@attrs.frozen
class Outcome:
    status: int
    stdout: str
    stderr: str

    @property
    def json(self):
        """Standard output, which must be strict JSON and nothing else."""
        return json.loads(self.stdout, parse_constant=_refuse_constant)

    @property
    def facts(self):
        """The lines `Heading  value` of standard output, as a dictionary."""
        rows = (line.strip().partition("  ") for line in self.stdout.splitlines())
        return {heading: value.strip() for heading, _, value in rows}


def hpw(*arguments, stdin=b"", status=0):
    """Run one command line, and assert its exit status unless `status` is None. A crash comes through."""
    stdout, stderr = io.StringIO(), io.StringIO()
    piped = io.TextIOWrapper(io.BytesIO(stdin.encode() if isinstance(stdin, str) else stdin))
    with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr), mock.patch("sys.stdin", piped):
        outcome = Outcome(run([str(argument) for argument in arguments]), stdout.getvalue(), stderr.getvalue())
    assert status in (None, outcome.status), outcome
    return outcome


def refusal(*arguments, stdin=b""):
    """The message of a command line that must end with status 2 and no result."""
    outcome = hpw(*arguments, stdin=stdin, status=2)
    assert not outcome.stdout, outcome
    return outcome.stderr


def _refuse_constant(constant):
    raise AssertionError(f"{constant} is not JSON")
