"""`read`: opens a source, finds the reader that it belongs to, and runs it."""

import contextlib
import os
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from hpwcore.construction.metric_input import looked_up
from hpwcore.errors import HpwError, InputError, PluginError
from hpwcore.plugin.spec import BackendRecord, parse_spec
from hpwcore.reading.base.interface import Match, Reader, ReadOptions
from hpwcore.reading.base.source import Source, open_source
from hpwcore.reading.datasets.parts import settle_parts
from hpwcore.reading.datasets.stated_metric import under_metric
from hpwcore.reading.memory.objects import is_readable, object_dataset
from hpwcore.records.dataset import Dataset
from hpwcore.registry import Registry, default_registry

# `sample:NAME` is served by the reader registered as `sample-NAME`, so a plugin can add samples.
_SAMPLE_PATH, _SAMPLE_READER = "sample:", "sample-"


def read(
    path: str | os.PathLike[str] | Any,
    *,
    format: str | Reader | None = None,
    columns: str | Sequence[str | int] | None = None,
    name_column: str | int | None = None,
    symmetrize: str | None = None,
    metric: str | None = None,
    largest_part: bool = False,
    registry: Registry | None = None,
) -> Dataset:
    """Read points, a distance matrix, a graph or words from a file or a frame.

    The file is held in memory, within `READ_LIMITS`. A clean CSV of points takes about as long as in pandas.

    Args:
        path: A file, gzipped or not; `"-"` for standard input; `"sample:airports"`; or a data frame
            (pandas, polars, Arrow, xarray), a dictionary, a list of records, a NetworkX graph or a sparse matrix.
        format: A reader, as an object or a spec such as `"xlsx:sheet=2"`. By default the content and the
            extension decide. Every spec takes `encoding=`, and so does `"auto"`.
        columns: The coordinates, as header names in any case or numbers from 0: `["x", "y"]` or `"x,y"`.
            `"lat=6,lon=7"` marks them as degrees. For an edge list: source, target and length.
        name_column: The column that names the rows.
        symmetrize: `"min"`, `"mean"` or `"max"`: what to keep where the distances from u to v and from v to u differ.
        metric: A metric in place of the suggested one. It also decides what a table is read as: a matrix for
            `"precomputed"`, edges for `"graph"`, words for `"levenshtein"`, and points for a metric of coordinates.
        largest_part: If a graph is disconnected, keep its largest part. The description says what is left out.
        registry: Where to look for readers and the metric; by default, among the installed plugins.

    Returns:
        The data, its names and the metric that suits it. `description` says what was used and left out.

    Raises:
        InputError: The file is unreadable or ambiguous. The message names the flag that resolves an ambiguity.
    """
    metric = looked_up(metric, registry) if isinstance(metric, str) else metric
    options = ReadOptions(columns, name_column, symmetrize, metric)
    given = attrs.asdict(options, recurse=False) | {"format": format if isinstance(format, str) else None}
    if is_readable(path):
        if format is not None:
            raise InputError(
                "An object in memory has no format. Say what it holds with metric=, such as 'precomputed'."
            )
        return settle_parts(under_metric(object_dataset(path, options), metric).read_with(**given), largest_part)
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"read takes a path, a frame, a dictionary or a graph, not a {type(path).__name__}. Pass that to build."
        )
    name = os.fsdecode(path)
    registry = registry or default_registry()
    try:
        source, reader = open_with_reader(name, format, registry)
        dataset = under_metric(_run(reader, source, options), metric).read_with(**given)
    except InputError as error:
        error.args = (f"{'standard input' if name == '-' else name}: {error}",)
        raise
    except MemoryError as error:
        raise InputError(f"{name} does not fit in memory. Use a part of it, or a larger machine.") from error
    description = dataset.description or f"{type(reader).__name__}; metric {dataset.metric}"
    return settle_parts(attrs.evolve(dataset, description="; ".join([description, *source.notes])), largest_part)


def from_frame(frame: Any, **options: Any) -> Dataset:
    """`read`, for a data frame only."""
    if not is_readable(frame):
        raise InputError(f"Expected a data frame, not a {type(frame).__name__}. Convert it first.")
    return read(frame, **options)


def open_with_reader(path: str, format: str | Reader | None, registry: Registry) -> tuple[Source, Reader]:
    """A file's content, and the reader that `format` names or that recognises it."""
    if path.startswith(_SAMPLE_PATH):
        if format is not None:
            raise InputError("A sample has no format to choose. Leave out --format.")
        return Source(path, b""), _sample_reader(path, registry)
    if isinstance(format, Reader):
        return open_source(path, None, registry), format
    if not isinstance(format, str | None):
        raise InputError(f"format takes a name such as 'csv' or a Reader object, not {format!r}.")
    name, settings = parse_spec(format or "auto")
    encoding = str(settings.pop("encoding")) if "encoding" in settings else None
    if name.startswith(_SAMPLE_READER):
        raise InputError(f"{name} reads no file. Give {name.replace('-', ':', 1)} in place of the path.")
    if name != "auto":
        reader = _create(str(BackendRecord(name, settings)), registry)
        return open_source(path, encoding, registry), reader
    if settings:
        raise InputError(f"--format auto takes only encoding=. Name a format to give it {min(settings)}=.")
    source = open_source(path, encoding, registry)
    return source, _recognize(source, registry)


def readers_for(source: Source) -> dict[str, Reader]:
    """One reader of each format in the source's registry, by its qualified name. Those that fail are left out."""
    registry, readers = source.registry or default_registry(), {}
    for offer in registry.offers("reader"):
        with _left_out_if_it_fails(offer.qualified_name):
            readers[offer.qualified_name] = _create(offer.qualified_name, registry)
    return readers


@contextlib.contextmanager
def _left_out_if_it_fails(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # one plugin's fault must not stop the other formats
        warnings.warn(f"The reader {name} was left out: {error}", stacklevel=6)


def _create(spec: str, registry: Registry) -> Reader:
    reader, record = registry.create("reader", spec)
    if not isinstance(reader, Reader):
        raise PluginError(f"The reader {record.name!r} of plugin {record.provider} must subclass hpwcore.Reader.")
    return reader


def _sample_reader(path: str, registry: Registry) -> Reader:
    samples = {
        _SAMPLE_PATH + name.removeprefix(_SAMPLE_READER): name
        for name in registry.names("reader")
        if name.startswith(_SAMPLE_READER)
    }
    if path not in samples:
        raise InputError(f"There is no such sample. Choose from: {', '.join(samples) or 'none installed'}.")
    return _create(samples[path], registry)


def _recognize(source: Source, registry: Registry) -> Reader:
    claims: dict[Match, dict[str, Reader]] = {}
    for name, reader in readers_for(source).items():
        with _left_out_if_it_fails(name):
            claims.setdefault(Match(reader.recognize(source)), {})[name] = reader
    claims.pop(Match.NO, None)
    if not claims:
        formats = [name for name in registry.names("reader") if not name.startswith(_SAMPLE_READER)]
        raise InputError(
            "No reader recognises this file. Save it as CSV, or give --format with one of: "
            f"{', '.join(formats) or 'none installed'}."
        )
    surest = claims[max(claims)]
    if len(surest) > 1:
        raise InputError(f"Several readers claim this file. Give {' or '.join(f'--format {n}' for n in surest)}")
    return next(iter(surest.values()))


def _run(reader: Reader, source: Source, options: ReadOptions) -> Dataset:
    culprit = f"The reader {type(reader).__module__}.{type(reader).__qualname__}"
    try:
        dataset = reader.read(source, options)
    except (HpwError, MemoryError):
        raise
    except Exception as error:
        raise PluginError(
            f"{culprit} failed on {source.name} ({type(error).__name__}: {error}). "
            "Report it to its author, or choose another reader with --format."
        ) from error
    if not isinstance(dataset, Dataset):
        raise PluginError(f"{culprit} returned a {type(dataset).__name__}. It must return an hpwcore.Dataset.")
    return dataset
