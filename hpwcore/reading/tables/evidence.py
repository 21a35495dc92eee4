"""What speaks for one reading of a table, and the one place where the readings are weighed."""

import enum
from collections.abc import Callable, Iterable

import attrs

from hpwcore.errors import InputError
from hpwcore.records.dataset import Dataset


class Strength(enum.IntEnum):
    """How much speaks for a reading."""

    FAINT = 1
    """Too little to ask about. The description names the flag."""
    PLAIN = 2
    """Columns of numbers, and nothing odd about them. Any other reading that fits outweighs this."""
    DOUBTFUL = 3
    """Enough to ask about, and too little to act on."""
    SHOWN = 4
    """The cells show it."""
    NAMED = 5
    """The header or a comment says it."""
    DECLARED = 6
    """The column's type says it, as a geometry's does."""
    MATCHED = 7
    """The header and the cells fit each other in a way that no other reading explains."""


@attrs.frozen
class Evidence:
    """One reading of a table.

    Attributes:
        holds: What the table would then hold, such as `"edges"`.
        reason: What speaks for it, as a clause.
        flag: What the user gives to choose it.
        read: Reads the table so.
    """

    holds: str
    strength: Strength
    reason: str
    flag: str
    read: Callable[[], Dataset]


def weigh(readings: Iterable[Evidence | None]) -> Dataset:
    """The table under its strongest reading. A tie, or a doubtful winner, is a question to the user."""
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
