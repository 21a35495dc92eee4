"""A study's `[[datasets]]`: files, which are read once and sent to the workers, and generators, which run there."""

import hashlib
import inspect
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from hpwcore.bounds import number_above
from hpwcore.construction.backends import resolve
from hpwcore.errors import BackendError, InputError
from hpwcore.plugin.spec import BackendRecord
from hpwcore.reading import read
from hpwcore.records.dataset import Dataset
from hpwcore.registry import Registry
from hpwcore.study.generators import GENERATORS, checked_seed
from hpwcore.study.grid.section import Section, one_of, text
from hpwcore.study.grid.shipping import portable, unpack

_ORIGINS = "file", "generator", "data"
_READER_KEYS = "format", "columns", "name_column", "symmetrize"
_COMMON_KEYS = "name", "metric", "radius", "seeds", *_ORIGINS


@attrs.frozen
class Generated:
    """Points that a generator makes."""

    generator: str
    options: Mapping[str, Any]

    def __str__(self) -> str:
        return str(BackendRecord(self.generator, self.options))

    def for_run(self, seed: int, separation: float | None) -> "Generated":
        """With the run's seed and separation, where the generator takes them."""
        taken = inspect.signature(GENERATORS[self.generator]).parameters
        offered = {key: value for key, value in (("seed", seed), ("separation", separation)) if key in taken}
        return Generated(self.generator, {**offered, **self.options})

    def load(self, payload: bytes = b"", scratch: str = "") -> Any:
        """The points."""
        if self.options.get("separation", 0) is None:
            raise BackendError(f"{self.generator} needs a separation. Give one to the dataset or to the backend.")
        return GENERATORS[self.generator](**self.options)


@attrs.frozen
class Stored:
    """Data that travel as a pickled payload, known by its digest."""

    digest: str

    def for_run(self, seed: int, separation: float | None) -> "Stored":
        """The same for every run."""
        return self

    def load(self, payload: bytes, scratch: str) -> Any:
        """The data. A plugin file that they need is written under `scratch`."""
        return unpack(payload, scratch)


@attrs.frozen
class StudyDataset:
    """One point on the grid's axis of datasets."""

    name: str
    variant: str
    description: str
    source: Generated | Stored
    payload: bytes = attrs.field(repr=False)
    metric: str | None
    radius: float | None
    seeds: list[int]


def parse_datasets(table: Any, folder: Path, seeds: list[int], registry: Registry) -> list[StudyDataset]:
    """The datasets of one entry: one for each combination of its lists."""
    own_keys = _own_keys(table)
    section = Section(table, [*_COMMON_KEYS, *own_keys])
    if sum(origin in section for origin in _ORIGINS) != 1:
        raise InputError("Give exactly one of file, generator and data.")
    seeds = parse_seeds(section, seeds)
    metrics = section.variants(["metric"], text)
    for _, chosen in metrics:
        if chosen:
            resolve("metric", chosen["metric"], registry)
    radii = section.variants(["radius"], lambda value: number_above(value, 0, "A radius"))
    sources: list[tuple[str, str, Generated | Stored]]
    if "generator" in section:
        name, payload = table["generator"], b""
        sources = [(label, str(source), source) for label, source in _generated(name, section, own_keys)]
    else:
        name, description, data = _read(table, folder, registry) if "file" in section else ("data", "", table["data"])
        payload = portable(data, "The data")
        sources = [("", description or "given inline", Stored(hashlib.sha256(payload).hexdigest()))]
    name = section.get("name", text, name)
    return [
        StudyDataset(
            name,
            " ".join(filter(None, [label, measured, reaching])),
            description,
            source,
            payload,
            chosen.get("metric"),
            disk.get("radius"),
            seeds,
        )
        for label, description, source in sources
        for measured, chosen in metrics
        for reaching, disk in radii
    ]


def parse_seeds(section: Section, default: list[int]) -> list[int]:
    """A section's `seeds`."""
    if not (seeds := section.each("seeds", checked_seed, default)):
        raise InputError("seeds: The list is empty. Give a seed, or leave the key out.")
    return seeds


def _own_keys(table: Any) -> list[str]:
    if not isinstance(table, Mapping) or "data" in table:
        return []
    if "file" in table:
        return list(_READER_KEYS)
    if "generator" in table:
        return _options_of(one_of(table["generator"], GENERATORS, "generator"))
    # The key that names the source may be the misspelt one, so blame none of the others.
    return list(dict.fromkeys([*_READER_KEYS, *(key for name in GENERATORS for key in _options_of(name))]))


def _options_of(generator: str) -> list[str]:
    return [key for key in inspect.signature(GENERATORS[generator]).parameters if key != "seed"]


def _generated(name: str, section: Section, keys: list[str]) -> list[tuple[str, Generated]]:
    if "n" in keys and "n" not in section:
        raise InputError(f"The generator {name} needs n, the number of points.")
    sources = [(label, Generated(name, options)) for label, options in section.variants(keys, lambda value: value)]
    for _, source in sources:
        # A trial on a few points finds a bad option now, not in every run.
        n = source.options.get("n")
        few = {"n": min(int(n), 2000)} if isinstance(n, int | float) and n % 1 == 0 and n > 1 else {}
        Generated(name, {**source.options, **few}).for_run(0, 4.0).load()
    return sources


def _read(table: Mapping[str, Any], folder: Path, registry: Registry) -> tuple[str, str, Dataset]:
    file = table["file"]
    given = os.fspath(file) if isinstance(file, os.PathLike) else text(file)
    path = given if given.startswith("sample:") else folder / os.path.expanduser(given)
    dataset = read(path, registry=registry, **{key: table[key] for key in _READER_KEYS if key in table})
    name = Path(given.removeprefix("sample:")).stem
    return name, f"{given}: {dataset.description}", Dataset(dataset.data, metric=dataset.metric)
