"""How an Arrow field of any type becomes columns of a table. A type that is of no use becomes an empty column."""

import collections
import contextlib
import uuid
from collections.abc import Iterator
from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from hpwcore.errors import InputError
from hpwcore.reading.base.limits import READ_LIMITS
from hpwcore.reading.cells.headers import is_header
from hpwcore.reading.tables.geometry import latitude_first


@attrs.frozen
class Part:
    """One column of a table: a field, a member of a struct, or a position in lists of `width` numbers."""

    field: int
    title: str = attrs.field(eq=False)
    form: Literal["number", "other", "geometry"]
    member: int | None = None
    width: int | None = None
    position: int = 0

    @property
    def is_number(self) -> bool:
        return self.form == "number"

    @property
    def whole(self) -> "Part":
        """The part at position 0 of the same list, which stands for all of the list's positions."""
        return attrs.evolve(self, position=0)

    def numbers(self, array: Any, start: int) -> NDArray[Any]:
        """A batch, whose first row is `start`, as rows of all the numbers of `whole`. Null is NaN."""
        array = self._own(array)
        if self.width is None:
            return as_numbers(array).reshape(-1, 1)
        if (uneven := (lengths := _lengths(array)) != self.width).any():
            row = int(uneven.argmax())
            raise InputError(
                f"At row {start + row}, the list in column {self.title.rpartition('_')[0]} has {lengths[row]:,} "
                f"numbers, and the others have {self.width:,}. Correct or remove that row."
            )
        return as_numbers(_flat(array)).reshape(-1, self.width)

    def cells(self, array: Any, start: int) -> NDArray[Any]:
        """This column of a batch."""
        if self.form == "geometry":
            return np.full(len(array), "geometry", dtype=object)
        return _cells(self._own(array)) if self.width is None else self.numbers(array, start)[:, self.position]

    def _own(self, array: Any) -> Any:
        return plain(array if self.member is None else plain(array).flatten()[self.member])


def parts_of(field: int, name: str, head: Any, is_geometry: bool) -> Iterator[tuple[Part, NDArray[Any]]]:
    """The columns that a field gives, each with its cells in the first rows, `head`."""
    from pyarrow import types

    array = plain(head)
    if is_geometry:
        parts = [Part(field, name, "geometry")]
    elif types.is_struct(array.type) and is_header([member.name for member in array.type]):
        parts = [Part(field, f"{name}.{each.name}", _form(each.type), at) for at, each in enumerate(array.type)]
    elif width := _usual_width(array):
        READ_LIMITS.check_width(width)
        titles = [f"{name}_{position}" for position in range(width)]
        if width == 2 and (order := latitude_first(name)) is not None:
            titles = ["latitude", "longitude"] if order else ["longitude", "latitude"]
        even = _lengths(array) == width
        block = np.full((len(array), width), np.nan)
        block[even] = as_numbers(_flat(array if even.all() else array.take(np.flatnonzero(even)))).reshape(-1, width)
        yield from ((Part(field, titles[at], "number", None, width, at), block[:, at]) for at in range(width))
        return
    else:
        parts = [Part(field, name, _form(array.type))]
    yield from ((part, part.cells(head, 0)) for part in parts)


def plain(array: Any) -> Any:
    """The array without any extension type, run-end encoding, or dictionary other than one of strings."""
    import pyarrow as arrow
    from pyarrow import compute

    kind = array.type
    if isinstance(kind, arrow.BaseExtensionType):
        if kind.extension_name == "arrow.uuid":
            return arrow.array([each and str(uuid.UUID(bytes=each)) for each in array.storage.to_pylist()], "string")
        return plain(array.storage)
    if arrow.types.is_dictionary(kind) and not holds_bytes(kind):
        return plain(array.dictionary.take(array.indices))
    return plain(compute.run_end_decode(array)) if arrow.types.is_run_end_encoded(kind) else array


def as_numbers(array: Any, null: float = np.nan) -> NDArray[Any]:
    """An array of numbers or flags, with `null` for each gap. Its own `to_numpy` would import pandas: 30 MB."""
    from pyarrow import types

    array = array.cast("int8") if types.is_boolean(array.type) else array
    letter = "f" if types.is_floating(array.type) else "i" if types.is_signed_integer(array.type) else "u"
    size = array.type.byte_width
    values = np.frombuffer(array.buffers()[1] or b"", f"{letter}{size}", len(array), size * array.offset * bool(array))
    return np.where(as_numbers(array.is_null()), null, values) if array.null_count else values


def is_list(kind: Any) -> bool:
    """Whether an Arrow type is any kind of list."""
    from pyarrow import types

    return hasattr(kind, "value_field") and not types.is_map(kind)


def holds_bytes(kind: Any) -> bool:
    """Whether an Arrow type is any kind of string or of bytes, or a dictionary of one."""
    import pyarrow as arrow

    kind = kind.value_type if arrow.types.is_dictionary(kind) else kind
    return str(kind).removeprefix("large_").removesuffix("_view") in ("string", "binary")


def strings(array: Any) -> NDArray[Any]:
    """The cells of an array that `holds_bytes`. A value that many rows share is held once."""
    from pyarrow import compute, types

    kind = array.type.value_type if types.is_dictionary(array.type) else array.type
    coded = array if types.is_dictionary(array.type) else array.cast("large_binary").dictionary_encode()
    used = compute.unique(coded.indices).drop_null()
    values = coded.dictionary.cast("large_binary").take(used).to_pylist()
    if "string" in str(kind):
        values = [None if value is None else value.decode(errors="replace") for value in values]
    return np.take(_objects([*values, None]), as_numbers(compute.index_in(coded.indices, used), null=-1))


def _form(kind: Any) -> Literal["number", "other"]:
    from pyarrow import types

    return "number" if types.is_integer(kind) or types.is_floating(kind) or types.is_boolean(kind) else "other"


def _flat(lists: Any) -> Any:
    values = lists.flatten()
    return _flat(values) if is_list(values.type) else values


def _lengths(lists: Any) -> NDArray[np.int64]:
    """How many numbers each list holds. Lists of a fixed size within it, as in a tensor, count in full."""
    from pyarrow import compute

    lengths = as_numbers(compute.list_value_length(lists), null=0).astype(np.int64)
    kind = lists.type.value_type
    while is_list(kind):
        lengths, kind = lengths * kind.list_size, kind.value_type
    return lengths


def _usual_width(array: Any) -> int:
    """The length of a column's lists of numbers, or 0. A few odd lists of reals are faults, to be reported."""
    from pyarrow import types

    if not is_list(array.type):
        return 0
    kind = array.type.value_type
    while types.is_fixed_size_list(kind):
        kind = kind.value_type
    if not (types.is_integer(kind) or types.is_floating(kind)):
        return 0
    lengths = _lengths(array)
    width, count = (collections.Counter(lengths[lengths > 0].tolist()).most_common(1) or [(0, 0)])[0]
    return width if count == len(array) or (types.is_floating(kind) and 2 * count > len(array)) else 0


def _cells(array: Any) -> NDArray[Any]:
    import pyarrow as arrow
    from pyarrow import types

    kind = array.type
    if types.is_nested(kind) or is_list(kind):
        return np.full(len(array), None)
    with contextlib.suppress(arrow.ArrowException, ValueError, OverflowError):
        if types.is_time(kind):
            array = array.cast("string")
        elif types.is_decimal(kind) or (types.is_integer(kind) and array.null_count):
            return _objects(array.to_pylist())  # a float would round a long id
        elif types.is_integer(kind) or types.is_floating(kind):
            return as_numbers(array)
        elif holds_bytes(kind):
            return strings(array)
        return np.asarray(array.to_numpy(zero_copy_only=False))
    return np.full(len(array), None)


def _objects(values: list[Any]) -> NDArray[Any]:
    return np.fromiter(values, object, len(values))
