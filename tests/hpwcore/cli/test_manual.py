"""docs/cli.md names every command, and every flag and JSON key of those that it describes."""

import re
from pathlib import Path

import pytest
import typer

from hpwcore.cli.app import app
from tests.support.cli import hpw

MANUAL = (Path(__file__).parents[3] / "docs" / "cli.md").read_text(encoding="utf-8")
GROUP = typer.main.get_command(app)


def section(heading):
    return set(re.findall(r"[\w-]+", MANUAL.split(f"\n## {heading}\n")[1].split("\n## ")[0]))


def flags(command):
    spellings = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
    return {flag for flag in spellings if flag.startswith("-")} - {"--json"}


def test_commands_and_global_flags():
    assert set(re.findall(r"`hpw ([a-z]+)", MANUAL)) == set(GROUP.commands)
    assert flags(GROUP) <= section("Every command")


@pytest.mark.parametrize(
    "line", ["build towns.csv -o towns.hpw", "route towns.hpw Alder Elm", "verify towns.hpw", "backends"]
)
def test_flags_and_json_keys(towns, line):
    name, *arguments = line.split()
    assert flags(GROUP.commands[name]) | hpw(name, *arguments, "--json").json.keys() <= section(name)


@pytest.mark.parametrize("command", ["", *GROUP.commands])
def test_the_help_shows_no_flag_as_taking_a_value(command):
    shown = hpw(*command.split(), "--help").stdout
    assert "--help" in shown
    assert "<bool>" not in shown
