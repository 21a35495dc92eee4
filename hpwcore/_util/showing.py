"""What the records share to show themselves: in a terminal, in a notebook, and as a pandas table."""

import html
import itertools
import numbers
from collections.abc import Collection, Iterable, Sequence
from types import ModuleType
from typing import Any

from hpwcore.errors import import_extra

_MOST_ROWS, _MOST_LISTED = 60, 3


def pandas() -> ModuleType:
    """The pandas module, for a `to_pandas`. Raises `MissingExtraError` if it is not installed."""
    return import_extra("pandas", "pandas", "to_pandas")


def brief(values: Collection[Any]) -> str:
    """The first few of some values, for a short repr.

    >>> brief(["a"]), brief(range(2000))
    ("['a']", '[0, 1, 2, and 1,997 more]')
    """
    shown = [repr(value) for value in itertools.islice(values, _MOST_LISTED)]
    if len(values) > len(shown):
        shown.append(f"and {len(values) - len(shown):,} more")
    return f"[{', '.join(shown)}]"


def cell(value: Any) -> str:
    """A value as a table shows it.

    >>> cell(1234567), cell(0.1 + 0.2), cell(True), cell(None)
    ('1,234,567', '0.3', 'yes', '')
    """
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real):
        return f"{value:,.0f}" if 1e5 <= abs(float(value)) < 1e15 else f"{value:,.6g}"
    return str(value)


def html_table(caption: str, rows: Iterable[Sequence[Any]], header: Sequence[str] = ()) -> str:
    """A table for `_repr_html_`, cut short if it is long. All text stays text, also where a notebook renders LaTeX."""

    def line(tag: str, cells: Sequence[Any]) -> str:
        joined = "".join(f'<{tag} style="text-align:left">{html.escape(cell(each))}</{tag}>' for each in cells)
        return f"<tr>{joined}</tr>"

    lines = [line("td", row) for row in itertools.islice(rows, _MOST_ROWS + 1)]
    if len(lines) > _MOST_ROWS:
        lines[-1] = line("td", ["\N{HORIZONTAL ELLIPSIS}"])
    head = f"<thead>{line('th', header)}</thead>" if header else ""
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{html.escape(caption)}</caption>'
        f"{head}<tbody>{''.join(lines)}</tbody></table>"
    )
