"""`summary.tex`: a booktabs table, which compiles by itself and can also be included with `\\input`."""

import math
import re
import statistics
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from hpwcore.measures import Column
from hpwcore.study.columns import OK, VIOLATED, Row
from hpwcore.study.summary import SETTING, SHORTFALLS, Spread, grouped, is_sampled
from hpwcore.study.writing.charts import data_heading

OPENING = "% Written by hpw study."
# LaTeX sets this command to \relax at \begin{document}, which tells whether another file has included this one.
_IF_ALONE = r"\expandafter\ifx\csname @nodocument\endcsname\relax\else"
_MARKS = {"misses_stretch": r"\dagger", "loses_messages": r"\ddagger"}
_SAMPLED = r"\ast"
_MOST_DECIMALS = 6
_SPECIAL = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    # In braces, these do not pass for an argument of the line break before them.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    **{letter: letter for letter in "ßæÆœŒøØłŁ\N{EN DASH}\N{EM DASH}"},
}
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_GREEK_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
for _name in _GREEK.split() + _GREEK_CAPITALS.split():
    _case = "small" if _name.islower() else "capital"
    _SPECIAL[unicodedata.lookup(f"greek {_case} letter {_name.lower().replace('lambda', 'lamda')}")] = f"$\\{_name}$"


def latex_text(text: str) -> str:
    r"""Text that LaTeX prints as it is.

    >>> print(latex_text("a_b & 50%"))
    a\_b \& 50\%
    """
    letters = "".join(map(_letter, unicodedata.normalize("NFC", " ".join(text.split()))))
    return re.sub(r"([-',])(?=\1)", r"\1{}", letters)  # or two of them would be set as one sign


def _letter(letter: str) -> str:
    if letter in _SPECIAL or " " <= letter <= "~":
        return _SPECIAL.get(letter, letter)
    if letter < "\u0180" and _ACCENTED.fullmatch(unicodedata.normalize("NFD", letter)):
        return letter
    # pdfLaTeX stops at a character that it has no font for, while XeLaTeX and LuaLaTeX take any.
    code = f"U+{ord(letter):04X}"
    return rf"\ifdefined\Umathchar {letter}\else({code})\fi{{}}" if letter.isprintable() else f"({code})"


def render_table(summary: Sequence[Row], chosen: Mapping[str, Column]) -> str:
    """The chosen columns, with a line for each setting and a block for each dataset."""
    goals = [goal for goal in SETTING[-2:] if len(grouped(summary, [goal])) > 1]
    decimals = {name: _decimals([_spread(line, name) for line in summary], chosen[name]) for name in chosen}
    width = 1 + len(goals) + len(chosen)
    headings = ["Backend", *map(str.title, goals), *(_stacked(column.title) for column in chosen.values())]
    body = []
    for block in grouped(summary, SETTING[:2]).values():
        dataset = data_heading(block, [line[f"n_points_{end}"] for line in block for end in ("min", "max")])
        body += [r"\midrule", _across(width, rf"\emph{{{latex_text(dataset)}}}")]
        for line in block:
            cells = [_name_cell(line), *("" if line[goal] is None else f"{line[goal]:g}" for goal in goals)]
            cells += [_cell(line, name, column, decimals[name]) for name, column in chosen.items()]
            body.append(" & ".join(cells) + r" \\")
    page = f"paperwidth={20 + 3 * min(width, 100)}cm,paperheight={min(10 + len(body) // 2, 500)}cm,margin=1cm"
    lines = [
        rf"{OPENING} Compile this file, or \input it in a document that uses the package booktabs.",
        _IF_ALONE,
        rf"  \documentclass{{article}}\usepackage{{booktabs}}\usepackage[{page}]{{geometry}}\pagestyle{{empty}}",
        r"  \def\hpwend{\end{document}}\begin{document}\noindent",
        r"\fi",
        rf"\begin{{tabular}}{{@{{}}l{'r' * (width - 1)}@{{}}}}",
        r"\toprule",
        " & ".join(headings) + r" \\",
        *body,
        r"\bottomrule",
        *(_across(width, rf"\footnotesize {note}") for note in _notes(summary, chosen)),
        r"\end{tabular}",
        r"\ifdefined\hpwend\expandafter\hpwend\fi",
    ]
    return "\n".join(lines) + "\n"


def _across(width: int, text: str) -> str:
    return rf"\multicolumn{{{width}}}{{@{{}}l}}{{{text}}} \\"


def _stacked(title: str) -> str:
    """A heading in short lines, so that it is no wider than its numbers."""
    lines = re.findall(r"\S.{0,9}(?=\s|$)|\S+", " ".join(title.split()))
    return r"\begin{tabular}[b]{@{}r@{}}" + r"\\".join(map(latex_text, lines)) + r"\end{tabular}"


def _name_cell(line: Row) -> str:
    marks = "".join(sign for mark, sign in _MARKS.items() if line[mark])
    status = "" if line["status"] == f"{line['runs']:,} {OK}" else f" ({line['status']})"
    name = latex_text(f"{line['backend']} {line['backend_variant']}")
    return name + (f"$^{{{marks}}}$" if marks else "") + status.replace(VIOLATED, rf"\textbf{{{VIOLATED}}}")


def _spread(line: Row, name: str) -> Spread:
    return Spread(*(line[f"{name}_{key}"] for key in Spread._fields))


def _decimals(spreads: Sequence[Spread], column: Column) -> int:
    """The same for a whole column: three digits of its middle value, or none for counts that are shown as they are."""
    usable = [one for one in spreads if one.mean and math.isfinite(one.mean)]
    shown_whole = column.kind == "worst" or all(one.min == one.max for one in usable)
    if not usable or (shown_whole and all(isinstance(one.max, int) for one in usable)):
        return 0
    return max(0, 2 - math.floor(math.log10(statistics.median_low(abs(one.mean or 0) for one in usable))))


def _cell(line: Row, name: str, column: Column, decimals: int) -> str:
    spread = _spread(line, name)
    if not spread.count:
        return "--"
    if column.kind == "worst":
        text = r"\mbox{--}".join(dict.fromkeys([_number(spread.min, decimals), _number(spread.max, decimals)]))
    else:
        text = r" \pm ".join(_number(value, decimals) for value in (spread.mean, spread.std) if value is not None)
    return f"${text}{{}}^{_SAMPLED}$" if is_sampled(line, column) else f"${text}$"


def _number(value: Any, decimals: int) -> str:
    if not math.isfinite(value):
        return str(value).replace("inf", r"\infty").replace("nan", "?")
    if value and (decimals > _MOST_DECIMALS or abs(value) >= 1e9):
        digits, exponent = f"{value:.2e}".split("e")
        return rf"{digits} \cdot 10^{{{int(exponent)}}}"
    return f"{value:,.{min(decimals, _MOST_DECIMALS)}f}".replace(",", "{,}")


def _notes(summary: Sequence[Row], chosen: Mapping[str, Column]) -> list[str]:
    shared = [goal for goal in SETTING[-2:] if summary[0][goal] and len(grouped(summary, [goal])) == 1]
    notes = [f"Every run asks for a {goal} of {summary[0][goal]:g}." for goal in shared]
    if (counts := sorted({line["runs"] for line in summary})) != [1]:
        seeds = " to ".join(map(str, dict.fromkeys(counts[:1] + counts[-1:])))
        notes.append(rf"Over {seeds} seeds: mean $\pm$ standard deviation, or least--largest for a worst case.")
    notes += [f"$^{sign}$ A run {SHORTFALLS[mark]}." for mark, sign in _MARKS.items() if any(o[mark] for o in summary)]
    if any(is_sampled(line, column) for line in summary for column in chosen.values()):
        notes.append(f"$^{_SAMPLED}$ Not measured on all pairs.")
    return notes
