"""From a study file to its grid of runs. Whatever can be found wrong without running is found here."""

import collections
import copy
import functools
import itertools
import os
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from hpwcore._util.execution import positive_integer
from hpwcore._version import __version__
from hpwcore.bounds import number_above
from hpwcore.errors import InputError, PluginError
from hpwcore.measures import Column, Effort, choose
from hpwcore.pipeline import DEFAULT_STRETCH
from hpwcore.records.guarantee import Goal
from hpwcore.registry import Registry, default_registry
from hpwcore.study.columns import COLUMNS, Row
from hpwcore.study.grid.backends import StudyBackend, code_stamp, parse_backends, parse_goals, seeded
from hpwcore.study.grid.datasets import StudyDataset, parse_datasets, parse_seeds
from hpwcore.study.grid.job import Job
from hpwcore.study.grid.plots import TABULATED, Plot, parse_plot, parse_summary
from hpwcore.study.grid.section import Section, located, text
from hpwcore.study.grid.shipping import portable

_KEYS = "title", "plugins", "stretch", "separation", "seeds", "timeout", "max_edges", "measures", "measure", "summary"
_ARRAYS = "datasets", "backends", "plots"
_DEFAULT_TIMEOUT = 600.0


@attrs.frozen
class Case:
    """One row to be: its labels, the job that gives its figures, and the data that the job needs."""

    labels: Row
    job: Job
    payload: bytes = attrs.field(repr=False)


@attrs.frozen
class Origin:
    """The study as it was given, from which its copy is made.

    Attributes:
        file: None for a mapping, which has no `content` either.
        folder: Where its relative paths start.
        plugins: All the one-file plugins, those that the caller registered included.
    """

    table: Mapping[str, Any]
    file: Path | None = None
    content: bytes = b""
    folder: Path = Path()
    plugins: Sequence[Path] = ()


@attrs.frozen
class Study:
    """A checked study, with its data read.

    Attributes:
        registry: A portable pickle.
        columns: Ours, and those of the study's own measures.
        tabulated: The columns of `summary.tex`.
    """

    title: str
    cases: list[Case]
    plots: list[Plot]
    timeout: float
    threads: int
    registry: bytes = attrs.field(repr=False)
    columns: Mapping[str, Column] = attrs.field(default=COLUMNS, repr=False)
    tabulated: Sequence[str] = TABULATED
    origin: Origin = attrs.field(default=Origin({}), repr=False)


def load_study(study: str | os.PathLike[str] | Mapping[str, Any], registry: Registry | None = None) -> Study:
    """Check a study file, or a mapping of the same shape whose paths start from the working directory."""
    registry = registry or default_registry()
    if isinstance(study, Mapping):
        return _parse(Origin(study), registry)
    if not isinstance(study, str | os.PathLike):
        raise InputError(f"A study is the path of a TOML file, or a mapping, not a {type(study).__name__}.")
    path = Path(study).expanduser()
    with located(os.fspath(study)):
        return _parse(_read_toml(path), registry)


def _read_toml(path: Path) -> Origin:
    try:
        content = path.read_bytes()
        return Origin(tomllib.loads(content.decode("utf-8-sig")), path, content, path.parent)
    except OSError as error:
        raise InputError(f"The study file cannot be read ({error.strerror}). Check its path.") from error
    except UnicodeDecodeError as error:
        raise InputError("A study file is TOML text. Save it as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"This is not valid TOML: {error}.") from error


def _parse(origin: Origin, registry: Registry) -> Study:
    top, folder = Section(origin.table, _KEYS + _ARRAYS), origin.folder
    effort = top.get("measure", _parse_effort, Effort())
    timeout = top.get("timeout", lambda value: number_above(value, 0, "A time limit"), _DEFAULT_TIMEOUT)
    max_edges = top.get("max_edges", _count, None)
    seeds, goals = parse_seeds(top, [0]), parse_goals(top, [Goal()])
    registry = _with_plugins(registry, top.each("plugins", lambda file: folder / _path(file)))
    files: dict[Path, bytes] = {}
    packed = portable(registry, "A plugin", files)
    measures = tuple(top.each("measures", text))
    with located("measures"):
        columns = _columns(measures, registry)

    datasets = _flat(top.entries("datasets", lambda entry: parse_datasets(entry, folder, seeds, registry)))
    if not datasets:
        raise InputError('There is no dataset. Add a [[datasets]] table with file = "..." or generator = "uniform".')
    names = list(dict.fromkeys(dataset.name for dataset in datasets))
    backend_entry = functools.partial(parse_backends, goals=goals, datasets=names, registry=registry)
    backends = _flat(top.entries("backends", backend_entry)) or backend_entry({})
    backend_names = list(dict.fromkeys(backend.name for backend in backends))
    plots = top.entries("plots", lambda entry: parse_plot(entry, names, backend_names, columns))
    tabulated = top.get("summary", lambda table: parse_summary(table, columns), parse_summary({}, columns))

    stamp = functools.cache(functools.partial(code_stamp, registry=registry, files=files))
    cases = list(_grid(datasets, backends, max_edges, measures, effort, stamp))
    if not cases:
        raise InputError("No backend has a dataset to run on. Fill or remove the backends' datasets lists.")
    _require_distinct("datasets", (f"{dataset.name} {dataset.variant}" for dataset in datasets))
    _require_distinct("plots", (plot.name for plot in plots))
    _require_distinct("backends", map(describe, (case.labels for case in cases)))
    title = top.get("title", text, "Study" if origin.file is None else origin.file.stem)
    origin = attrs.evolve(origin, plugins=list(files))
    return Study(title, cases, plots, timeout, effort.threads, packed, columns, tabulated, origin)


def describe(row: Row) -> str:
    """A run, in a few words."""
    return " on ".join(name_parts(row))


def name_parts(row: Row) -> tuple[str, str]:
    """What was built in a run, and on which data."""
    goal = [f"{key}={row[key]:.12g}" for key in ("stretch", "separation") if row[key] is not None]
    backend = " ".join(filter(None, [row["backend"], row["backend_variant"], *goal]))
    return backend, " ".join(filter(None, [row["dataset"], row["dataset_variant"], f"seed={row['seed']}"]))


def _grid(
    datasets: list[StudyDataset],
    backends: list[StudyBackend],
    max_edges: int | None,
    measures: tuple[str, ...],
    effort: Effort,
    stamp: Callable[[str, str], Any],
) -> Iterator[Case]:
    for dataset, backend in itertools.product(datasets, backends):
        if dataset.name not in backend.datasets:
            continue
        for goal, seed in itertools.product(backend.goals, dataset.seeds):
            if goal.stretch is goal.separation is None and "baseline" not in backend.specs:
                goal = attrs.evolve(goal, stretch=DEFAULT_STRETCH)
            specs = seeded(backend.specs, seed) | ({"metric": dataset.metric} if dataset.metric else {})
            job = Job(
                source=dataset.source.for_run(seed, goal.separation),
                radius=dataset.radius,
                traffic=dataset.traffic,
                specs=specs,
                goal=goal,
                rules={key: rule.value for key, rule in backend.rules.items()},
                seed=seed,
                max_edges=max_edges,
                measures=measures,
                effort=effort,
            )
            job = attrs.evolve(job, code=[__version__, *itertools.starmap(stamp, job.plugins)])
            labels = {
                "dataset": dataset.name,
                "dataset_variant": dataset.variant,
                "backend": backend.name,
                "backend_variant": backend.variant,
                "stretch": goal.stretch,
                "separation": goal.separation,
                "seed": seed,
                "goal": f"max_hops={goal.max_hops or 'none'} links={goal.links} survive={goal.survive}"
                + "".join(f" {key}={rule}" for key, rule in backend.rules.items()),
                "planner": "",
                "source": dataset.description + (f", linked within {dataset.radius:g}" if dataset.radius else ""),
                "run_id": job.run_id,
            }
            yield Case(labels, job, dataset.payload)


def _with_plugins(registry: Registry, paths: list[Path]) -> Registry:
    """A copy of the registry with the study's plugins, which the caller's own never gets."""
    if not paths:
        return registry
    present: dict[Path, bytes] = {}
    portable(registry, "A plugin", present)
    registry = copy.copy(registry)
    for path in paths:
        if path.resolve() not in present:
            with located("plugins"):
                registry.register(path)
    for problem in registry.problems:
        if problem.provider in {path.stem for path in paths}:
            raise PluginError(f"Plugin {problem.provider}: {problem.message}")
    return registry


def _columns(measures: Sequence[str], registry: Registry) -> dict[str, Column]:
    """Those of the study's own measures follow the standard figures, ahead of the costs."""
    chosen = choose(measures, registry, reserved=[*COLUMNS, "runs"])
    own = {name: column for measure in chosen for name, column in measure.columns.items() if name not in COLUMNS}
    leading = itertools.takewhile(lambda item: item[1].group != "cost", COLUMNS.items())
    return dict(leading) | own | COLUMNS


def _parse_effort(table: Any) -> Effort:
    section = Section(table, attrs.fields_dict(Effort))
    return Effort(**{key: section.get(key, _count, default) for key, default in attrs.asdict(Effort()).items()})


def _count(value: Any) -> int:
    return positive_integer(value, "It")


def _path(file: Any) -> Path:
    return Path(file if isinstance(file, os.PathLike) else text(file)).expanduser()


def _flat(lists: list[list[Any]]) -> list[Any]:
    return list(itertools.chain.from_iterable(lists))


def _require_distinct(kind: str, labels: Iterable[str]) -> None:
    for label, count in collections.Counter(labels).items():
        if count > 1:
            raise InputError(f"Two [[{kind}]] both give {label.strip()!r}. Give each a name of its own.")
