"""The flags that give the planner its rules, and the hosts file that may give more."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from hpwcore._util.execution import positive_integer
from hpwcore.errors import InputError
from hpwcore.records.dataset import Dataset
from hpwcore.records.rules import Rules


def _rule(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Rules for planned links, each repeatable")


MaxDegree = Annotated[list[str] | None, _rule("K|NAME=K", "Every vertex, or the named one, has at most K links.")]
NoTransit = Annotated[list[str] | None, _rule("A,B,...", "These vertices never forward for others.")]
Required = Annotated[list[str] | None, _rule("A,B", "These two vertices must be linked.")]
Forbidden = Annotated[list[str] | None, _rule("A,B,...", "No two of these vertices may be linked.")]
Hosts = Annotated[
    Path | None,
    typer.Option(metavar="HOSTS.csv", help="Plan a mesh under the rules of its hosts file.", rich_help_panel="Goal"),
]


@attrs.frozen
class RuleFlags:
    """The flags as they were typed. Their form is checked at once, and their names when the data have been read."""

    max_degree: list[str] | None = None
    no_transit: list[str] | None = None
    required: list[str] | None = None
    forbidden: list[str] | None = None
    hosts: Path | None = None

    def __attrs_post_init__(self) -> None:
        self._caps()
        for pair in self.required or ():
            if len(_split(pair)) != 2:
                raise InputError(f"--required takes two vertices, as in --required ams,fra, not {pair!r}.")
        for group in self.forbidden or ():
            if len(set(_split(group))) < 2:
                raise InputError(f"--forbidden takes two or more vertices, as in --forbidden ams,fra, not {group!r}.")

    @property
    def given(self) -> list[str]:
        """The names of the options whose flags were given."""
        return [option for option, value in attrs.asdict(self).items() if value]

    def options(self, dataset: Dataset) -> dict[str, Any]:
        """The rules as options of `build`. Where the hosts file and a flag both cap a vertex, the smaller cap holds."""
        names = () if dataset.names is None else dataset.names
        options: dict[str, Any] = {
            "max_degree": self._caps(),
            "no_transit": [vertex for listed in self.no_transit or () for vertex in _split(listed, names)],
            "required": list(map(_split, self.required or ())),
            "forbidden": list(map(_split, self.forbidden or ())),
        }
        if self.hosts is not None:
            options = _with_hosts(options, self.hosts, dataset)
        return {option: rule for option, rule in options.items() if rule}

    def _caps(self) -> dict[str | None, int]:
        caps: dict[str | None, int] = {}
        for text in self.max_degree or ():
            name, is_named, count = text.rpartition("=")
            vertex = name if is_named else None
            cap = positive_integer(int(count) if count.strip().isdecimal() else count, "--max-degree")
            if caps.setdefault(vertex, cap) != cap:
                raise InputError(
                    f"--max-degree gives {vertex or 'every vertex'} both {caps[vertex]} and {cap}. Give one."
                )
        return caps


def _split(text: str, names: Sequence[str] = ()) -> list[str]:
    """The vertices in a list. As in a CSV file, double quotes protect a name that has a comma."""
    if text in names:
        return [text]
    try:
        return next(csv.reader([text], skipinitialspace=True))
    except csv.Error:
        return [text]


def _with_hosts(options: dict[str, Any], path: Path, dataset: Dataset) -> dict[str, Any]:
    from hpwcore.exports.linux.hosts import host_rules

    n = dataset.data.shape[0] if hasattr(dataset.data, "shape") else len(dataset.data)
    listed = host_rules(path, [str(name) for name in (range(n) if dataset.names is None else dataset.names)])
    typed = Rules.of(n, dataset.names, **options)
    caps: dict[int | None, int] = dict(typed.caps)
    for row, cap in listed.get("max_degree", {}).items():
        caps[row] = min(cap, caps.get(row) or typed.max_degree or cap)
    return {
        "max_degree": caps if typed.max_degree is None else {None: typed.max_degree, **caps},
        "no_transit": [*typed.no_transit, *listed.get("no_transit", ())],
        "required": typed.required,
        "forbidden": [*typed.forbidden, *listed.get("forbidden", ())],
    }
