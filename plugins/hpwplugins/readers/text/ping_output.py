"""Recognises the raw output of ping, fping and mtr, parts of which could be misread as points or words."""

import re
from collections.abc import Callable

from hpwcore import Dataset, InputError, ReadOptions, Source, is_header
from hpwcore.reading import has_unit_lengths

_LINES_CHECKED = 40
_TIME = r"\d+\.\d+"
_OF_PING = re.compile(
    rf"^PING6?[ (]|\bbytes from |icmp_[sr]eq=|\btime[=<]\d[\d.]* ?ms|packets transmitted|min/avg/max|^Pinging \S+ "
    rf"|(?<![\d./]){_TIME}/{_TIME}/{_TIME}(?![\d.])"  # the least, the mean and the largest time
    rf"|^\S+ +: (?:\[\d+\], |(?:(?:{_TIME}|-)(?: +|$))+$|(?:[\d.-]+(?: +|$)){{3,}}$)"
    r"|xmt/rcv|^\S+ is (?:alive|unreachable)\b"  # fping
    r"|Loss%\s+Snt|^\d+\.\s?\|--|^Mtr_Version,"  # mtr
)
_REMEDY = "Write one row for each pair of hosts under the header from,to,rtt, as in ams,fra,7.4"


def is_ping_output(source: Source) -> bool:
    """Whether one of the first lines, other than a comment, is a line or a fragment of ping's output."""
    return any(_OF_PING.search(line) for line in _first_lines(source))


def unless_ping_output(source: Source, options: ReadOptions, read: Callable[[], Dataset]) -> Dataset:
    """Call `read`, unless the text is ping's output. A table that merely quotes such output in a column is read."""
    if options.columns or options.shape in ("points", "words") or not is_ping_output(source):
        return read()
    problem = ""
    if any(is_header(re.split(r"[,;|\s]+", line)) for line in _first_lines(source) if not _OF_PING.search(line)):
        try:
            if not has_unit_lengths(dataset := read()):
                return dataset
        except InputError as error:
            problem = f" As a table, it has this fault: {error}"
    raise InputError(f"This holds the output of ping, fping or mtr, which is not read. {_REMEDY}.{problem}")


def _first_lines(source: Source) -> list[str]:
    lines = (line[:400].strip() for line in source.head.split("\n", _LINES_CHECKED)[:_LINES_CHECKED])
    return [line for line in lines if not line.startswith("#")]
