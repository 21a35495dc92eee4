"""A study's `[[datasets]]`: files, which are read once and sent to the workers, and generators, which run there."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from hpwcore.bounds import number_above
from hpwcore.construction.backends import resolve
from hpwcore.errors import InputError
from hpwcore.measures import read_traffic
from hpwcore.plugin.discovery import suggest
from hpwcore.reading import read
from hpwcore.records.dataset import Dataset
from hpwcore.registry import Registry
from hpwcore.study.generators import checked_seed
from hpwcore.study.grid.generated import Generated, generated, option_keys
from hpwcore.study.grid.section import Section, located, text
from hpwcore.study.grid.shipping import portable, unpack

_ORIGINS = "file", "generator", "data"
_READER_KEYS = "format", "columns", "name_column", "symmetrize"
_COMMON_KEYS = "name", "metric", "traffic", "seeds", *_ORIGINS


@attrs.frozen
class Stored:
    """Data or traffic, pickled in a run's payload from the byte `start` on, and known by a digest."""

    digest: str
    start: int = 0

    def for_run(self, seed: int, separation: float | None) -> "Stored":
        """The same for every run."""
        return self

    def load(self, payload: bytes, scratch: str) -> Any:
        """The data. A plugin file that they need is written under `scratch`."""
        return unpack(payload[self.start :], scratch)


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
    traffic: Stored | None
    seeds: list[int]


def parse_datasets(table: Any, folder: Path, seeds: list[int], registry: Registry) -> list[StudyDataset]:
    """The datasets of one entry: one for each combination of its lists."""
    own_keys = _own_keys(table, registry)
    section = Section(table, dict.fromkeys([*_COMMON_KEYS, "radius", *own_keys]))
    if sum(origin in section for origin in _ORIGINS) != 1:
        raise InputError("Give exactly one of file, generator and data.")
    seeds = parse_seeds(section, seeds)
    metrics = section.variants(["metric"], text)
    for _, chosen in metrics:
        if chosen:
            resolve("metric", chosen["metric"], registry)
    # A generator that has a radius of its own takes that key.
    radius_key = [] if "radius" in own_keys else ["radius"]
    radii = section.variants(radius_key, lambda value: number_above(value, 0, "A radius"))
    sources: list[tuple[str, str, Generated | Stored]]
    if "generator" in section:
        name, payload = table["generator"], b""
        made = [(label, generated(name, own, registry)) for label, own in section.variants(own_keys, lambda v: v)]
        sources = [(label, str(source), source) for label, source in made]
    else:
        name, description, data = _read(table, folder, registry) if "file" in section else ("data", "", table["data"])
        payload = portable(data, "The data")
        sources = [("", description or "given inline", Stored(_digest(payload)))]
    name = section.get("name", text, name)
    with located("traffic"):
        demands = _traffic(table.get("traffic"), folder, registry)
    return [
        StudyDataset(
            name,
            " ".join(filter(None, [label, measured, reaching, f"traffic={demand}" if len(demands) > 1 else ""])),
            description + (f", with the traffic {demand}" if packed else ""),
            source,
            payload + packed,
            chosen.get("metric"),
            disk.get("radius"),
            Stored(_digest(packed), len(payload)) if packed else None,
            seeds,
        )
        for label, description, source in sources
        for measured, chosen in metrics
        for reaching, disk in radii
        for demand, packed in demands.items()
    ]


def parse_seeds(section: Section, default: list[int]) -> list[int]:
    """A section's `seeds`."""
    if not (seeds := section.each("seeds", checked_seed, default)):
        raise InputError("seeds: The list is empty. Give a seed, or leave the key out.")
    return seeds


def _own_keys(table: Any, registry: Registry) -> list[str]:
    """The keys that depend on where the data come from."""
    if not isinstance(table, Mapping) or "data" in table:
        return []
    if "file" in table:
        return list(_READER_KEYS)
    if "generator" in table:
        with located("generator"):
            offered = option_keys(text(table["generator"]), registry, table)
        return [key for key in offered if key not in _COMMON_KEYS]
    # The key that names the source may be the misspelt one, so blame none of the others.
    return [key for key in table if not suggest(str(key), _ORIGINS)]


def _traffic(given: Any, folder: Path, registry: Registry) -> dict[str, bytes]:
    """Each pickled demand by its name, and no bytes for "none". Whether it fits is known only once a run has built."""

    def packed(traffic: Any) -> bytes:
        # Without its path, so that a study keeps its runs when its folder moves.
        return portable(attrs.evolve(read_traffic(traffic, registry=registry), origin="The traffic"), "The traffic")

    files = ["none"] if given is None else given if isinstance(given, list | tuple) else [given]
    if not files or not all(isinstance(file, str | os.PathLike) for file in files):
        return {"given inline": packed(given)}
    names = map(os.fspath, files)
    return {name: b"" if name == "none" else packed(folder / os.path.expanduser(name)) for name in names}


def _digest(payload: bytes) -> str:
    return hashlib.sha256(payload).hexdigest()


def _read(table: Mapping[str, Any], folder: Path, registry: Registry) -> tuple[str, str, Dataset]:
    file = table["file"]
    given = os.fspath(file) if isinstance(file, os.PathLike) else text(file)
    path = given if given.startswith("sample:") else folder / os.path.expanduser(given)
    dataset = read(path, registry=registry, **{key: table[key] for key in _READER_KEYS if key in table})
    name = Path(given.removeprefix("sample:")).stem
    return name, f"{given}: {dataset.description}", Dataset(dataset.data, dataset.names, dataset.metric)
