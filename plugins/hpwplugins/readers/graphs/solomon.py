"""Solomon's instances of vehicle routing with time windows, and Gehring and Homberger's in the same layout."""

import re

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, points_dataset
from hpwplugins.readers.text.line_stream import number_names, stream_lines, stream_rows

_HEADER = re.compile(r"^[^\S\n]*CUST(?:OMER)?[\s._]*NO\.?\s+XCOORD\.?\s+YCOORD\.?\s+DEMAND\b.*", re.M | re.I)
_COLUMNS = 7


class SolomonReader(Reader):
    """Reads the depot and customers of a Solomon instance, named by their numbers. Demands and times are not used."""

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if _HEADER.search(source.head) else Match.NO

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        if not (header := _HEADER.search(source.text)):
            raise InputError("A Solomon instance has a line 'CUST NO. XCOORD. YCOORD. DEMAND'. Leave out --format.")
        options.refuse_columns("A Solomon instance")
        lines = stream_lines(source.text, header.end())
        customers = stream_rows(lines, _COLUMNS, "a customer's number, x, y, demand and three times")
        rows = customers.values
        notes = ["coordinates from XCOORD., YCOORD.", "names from the customer numbers", "demands and times not used"]
        if len(rows) and rows[-1, 0] == 999 and len(rows) < 999:  # some copies mark their end so
            rows, notes = rows[:-1], [*notes, "the closing row 999 left out"]
        return points_dataset(
            rows[:, 1:3],
            origin="Solomon instance",
            names=number_names(rows[:, 0]),
            notes=notes,
            where=customers.where,
        )
