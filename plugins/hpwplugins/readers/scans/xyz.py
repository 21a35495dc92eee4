"""XYZ files: point clouds of `x y z` and further values, and molecules of `element x y z`."""

import re

import attrs

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, is_number, table_dataset
from hpwplugins.readers.text.delimited import TextTable

_COUNT = re.compile(rb"\s*([0-9]{1,18})[ \t]*\n")
_MOLECULE = re.compile(r"[ \t]*\d+[ \t]*\n.*\n[ \t]*[A-Z][a-z]?\d*(?:[ \t]+-?\d*\.\d+\S*){3}[ \t]*$", re.MULTILINE)


class XyzReader(Reader):
    """Reads an XYZ point cloud or molecule. Without a header, the first three numeric columns are the coordinates."""

    extensions = (".xyz", ".xyzn", ".xyzrgb", ".pts")

    def recognize(self, source: Source) -> Match:
        return Match.LIKELY if _MOLECULE.match(source.head) else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        text, declared, titled = _without_count(source.utf8)
        table = TextTable(text)
        table.origin = "XYZ"
        if not (options.columns or table.header) and "number" in table.kinds:
            # A molecule may give its elements as atomic numbers.
            first = int(titled and table.width == 4 and all(map(str.isdigit, table.cells(0))))
            numeric = [column for column in range(first, table.width) if table.kinds[column] == "number"]
            options = attrs.evolve(options, columns=numeric[:3] or None)
        if declared is not None and (found := table.count_rows()) != declared:
            raise InputError(
                f"The first line declares {declared:,} points, but {found:,} lines follow. "
                "Correct the count, or keep one frame in the file."
            )
        return table_dataset(table, options, "points")


def _without_count(text: bytes) -> tuple[bytes, int | None, bool]:
    """The text with a leading count and its title blanked, the count, and whether there was a title."""
    if not (count := _COUNT.match(text)):
        return text, None, False
    declared, rest = int(count[1]), text[count.end() :]
    second, _, below = rest.partition(b"\n")
    words = second.decode().replace(",", " ").split()
    is_point = len(words) > 2 and all(map(is_number, words[1:4]))
    titled = not is_point or sum(1 for line in below.split(b"\n") if line.strip()) == declared
    return b"\n" * count[0].count(b"\n") + (b"\n" + below if titled else rest), declared, titled
