"""A study's `[[backends]]`: pipelines and baselines, each with the goals to try."""

import contextlib
import hashlib
import inspect
import itertools
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

import attrs

from hpwcore._util.execution import positive_integer
from hpwcore.bounds import number_above
from hpwcore.construction.goals import RULES, checked_links
from hpwcore.errors import InputError
from hpwcore.plugin.spec import Default, parse_spec
from hpwcore.records.guarantee import LINKS, Goal
from hpwcore.registry import Registry
from hpwcore.study.columns import KIND_OF_KEY
from hpwcore.study.grid.rules import Rule, with_rules
from hpwcore.study.grid.section import Section, located, one_of, text

_SPEC_KEYS = "tree", "wspd", "representatives", "planner", "baseline", "router"
_TREE_KEYS = "tree", "wspd", "representatives", "separation"
_SEED = "{seed}"


@attrs.frozen
class StudyBackend:
    """One point on the grid's axis of backends, with its goals and the names of the datasets that it runs on."""

    name: str
    variant: str
    specs: Mapping[str, str]
    goals: list[Goal]
    rules: Mapping[str, Rule]
    datasets: list[str]


def parse_goals(section: Section, default: list[Goal], *, may_be_exact: bool = False) -> list[Goal]:
    """A section's `stretch` and `separation`. Empty lists ask for nothing, which leaves the backend its default."""

    def stretch(value: Any) -> Goal:
        is_exact = may_be_exact and value == 1 and value is not True
        return Goal(stretch=1.0 if is_exact else number_above(value, 1, "A stretch"))

    if "stretch" not in section and "separation" not in section:
        return default
    goals = section.each("stretch", stretch)
    goals += section.each("separation", lambda value: Goal(separation=number_above(value, 2, "A separation")))
    return goals or [Goal()]


def parse_backends(table: Any, goals: list[Goal], datasets: Collection[str], registry: Registry) -> list[StudyBackend]:
    """The backends of one entry: one for each combination of its lists."""
    if isinstance(table, Mapping) and "metric" in table:
        raise InputError("The metric belongs to the data. Move it to [[datasets]], where it may be a list.")
    options = *_OPTIONS, *RULES
    section = Section(with_rules(table), ["name", *_SPEC_KEYS, *options, "stretch", "separation", "datasets"])
    for key in (*_TREE_KEYS, "planner", *options) if "baseline" in section else ():
        if key in section:
            raise InputError(f"A baseline takes no {key}. Give the pipeline an entry of its own.")
    chosen = section.each("datasets", lambda name: one_of(name, datasets, "dataset"), datasets)
    for key, check in _OPTIONS.items():
        section.each(key, check)
    backends = []
    for (variant, specs), (linking, asked) in itertools.product(
        section.variants(_SPEC_KEYS, text), section.variants(options, lambda value: value)
    ):
        for key, spec in seeded(specs, 0).items():
            with located(key):
                registry.create(KIND_OF_KEY[key], spec)
        unnamed = " + ".join([*specs.values(), *(f"{key}={value}" for key, value in asked.items())]) or "default"
        name, variant = section.get("name", text, unnamed), f"{variant} {linking}".strip() if "name" in section else ""
        rules = {key: asked[key] for key in RULES if key in asked}
        backends.append(StudyBackend(name, variant, specs, _own_goals(section, goals, asked), rules, chosen))
    return backends


def _own_goals(section: Section, goals: list[Goal], asked: Mapping[str, Any]) -> list[Goal]:
    """The entry's goals, or else the study's, each with these options."""
    links = asked.get("links", Default("any"))
    for key in _TREE_KEYS if links != "any" else ():
        if key in section:
            raise InputError(f"{links.title()} links take no {key}. Give them an entry of their own.")
    links = checked_links(links, [key for key in (*_TREE_KEYS, "planner", "max_hops", *RULES) if key in section])
    if "baseline" in section or links != "any":
        goals = [goal for goal in goals if goal.separation is None] or [Goal()]
    options: dict[str, Any] = {key: check(asked[key]) for key, check in _OPTIONS.items() if key in asked}
    options["links"] = links
    goals = parse_goals(section, goals, may_be_exact=links in ("given", "planned"))
    return [attrs.evolve(goal, **options) for goal in goals]


def _hop_limit(value: Any) -> int | None:
    return None if value == "none" else positive_integer(value, 'A limit other than "none"')


def _losses(value: Any) -> int:
    if type(value) is not int or value not in (0, 1):
        raise InputError(f"Give 0 or 1, not {value!r}.")
    return value


_OPTIONS: dict[str, Callable[[Any], Any]] = {
    "max_hops": _hop_limit,
    "links": lambda value: one_of(value, LINKS, "kind of links"),
    "survive": _losses,
}


def seeded(specs: Mapping[str, str], seed: int) -> dict[str, str]:
    """The specs with the run's seed in place of `{seed}`."""
    return {key: spec.replace(_SEED, str(seed)) for key, spec in specs.items()}


def code_stamp(kind: str, spec: str, registry: Registry, files: Mapping[Path, bytes]) -> list[str | None]:
    """What changes when a backend's code does: its provider's version, and the files that define it."""
    offer = registry.find(kind, parse_spec(spec)[0])
    sources = [content for path, content in files.items() if path.stem == offer.provider]
    with contextlib.suppress(OSError, TypeError):  # not every factory has a file
        factory = inspect.unwrap(offer.backend.load())
        sources.append(Path(inspect.getfile(getattr(factory, "func", factory))).read_bytes())  # a partial has `func`
    return [offer.provider, offer.version, *(hashlib.sha256(source).hexdigest() for source in sources)]
