"""The evidence for each reading of a table (points, edges, a matrix and so on), and the choice between them."""

import enum
from collections.abc import Callable, Iterable

import attrs

from hpwcore.errors import InputError
from hpwcore.records.dataset import Dataset


class Strength(enum.IntEnum):
    """How strong the evidence for a reading is."""

    FAINT = 1
    """Too weak to ask the user about. The description only mentions the flag for this reading."""
    PLAIN = 2
    """Columns of numbers, and nothing odd about them. Any other reading that fits outweighs this."""
    DOUBTFUL = 3
    """Strong enough to ask the user about, but too weak to act on."""
    SHOWN = 4
    """The values in the cells show this reading."""
    NAMED = 5
    """The header or a comment names this reading."""
    DECLARED = 6
    """A column's type declares this reading, as a geometry column does."""
    MATCHED = 7
    """The header and the cells fit each other in a way that no other reading explains."""


@attrs.frozen
class Evidence:
    """One possible reading of a table, and the evidence for it.

    Attributes:
        holds: What the table would then hold, such as `"edges"`.
        reason: The evidence, as a clause for an error message.
        flag: The flag with which the user chooses this reading.
        read: Reads the table in this way.
    """

    holds: str
    strength: Strength
    reason: str
    flag: str
    read: Callable[[], Dataset]


def weigh(readings: Iterable[Evidence | None]) -> Dataset:
    """Read the table in the way with the strongest evidence. A tie or a doubtful winner raises a question instead."""
    found = [each for each in readings if each is not None]
    fitting = [each for each in found if each.strength > Strength.FAINT]
    if not fitting:
        raise InputError(
            "No column holds coordinates. Name them with --columns; for a list of strings give "
            "--format words, and for pairs of vertices --format edges"
        )
    best = max(fitting, key=lambda each: each.strength)
    rivals = [each for each in fitting if best.strength in (each.strength, Strength.DOUBTFUL)]
    if len(rivals) > 1 or best.strength == Strength.DOUBTFUL:
        raise InputError(_question(rivals))
    dataset = best.read()
    hints = [f"if these are {each.holds}, give {each.flag}" for each in found if each.strength == Strength.FAINT]
    if best.strength > Strength.PLAIN or not hints:
        return dataset
    return attrs.evolve(dataset, description="; ".join([dataset.description, *hints]))


def _question(rivals: list[Evidence]) -> str:
    if len(rivals) == 1:
        (only,) = rivals
        return f"Too little says that the table holds {only.holds}: {only.reason}. If it does, give {only.flag}"
    cases = ", or ".join(f"{each.holds} ({each.reason})" for each in rivals)
    flags = "; ".join(f"for {each.holds}, give {each.flag}" for each in rivals)
    return f"The table could hold {cases}. F{flags[1:]}"
