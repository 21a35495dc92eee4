"""Reads word lists, with one string per line."""

import itertools
import re

from hpwcore import Dataset, Match, ReadOptions, Source, geometry_type, is_header, is_quantity, words_dataset
from hpwplugins.readers.shaped import ShapedReader
from hpwplugins.readers.shared.unread import refuse_unread
from hpwplugins.readers.text.cell_rows import COMMENT_MARKS, SPACED_MARK
from hpwplugins.readers.text.markdown import has_ruled_table
from hpwplugins.readers.text.ping_output import is_ping_output

_SEPARATOR = re.compile(r"[,;|\t<{]")


class WordsReader(ShapedReader):
    """Reads each non-blank line as a word. With `--columns`, or from a binary table, it reads one column instead."""

    shape = "words"

    def recognize(self, source: Source) -> Match:
        lines = [line for line in map(str.strip, source.head.split("\n")[:200]) if line]
        lines = [line for line in lines if not line.startswith(COMMENT_MARKS)]
        if not lines or source.head.startswith("version https:") or is_header(lines[0].split()[:100]):
            return Match.NO
        if is_ping_output(source) or has_ruled_table(source.head) or geometry_type(lines[len(lines) // 2]):
            return Match.NO
        tabular = sum(
            bool(_SEPARATOR.search(line)) or any(map(is_quantity, line.replace('"', " ").split()[:100]))
            for line in lines
        )
        # Two words on every line are as likely to be edges.
        pairs = {len(line.split()) for line in lines} == {2}
        lone_header = len(lines) == 1 and len(lines[0].split()) > 2
        return Match.LIKELY if 4 * tabular < len(lines) and not (pairs or lone_header) else Match.NO

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        if options.columns or options.name_column is not None or not source.is_text:
            return super().read(source, options)
        refuse_unread(source)
        lines = [word for line in source.text.split("\n") if (word := line.strip())]
        # Only at the top, and only with a space after the mark: #tag is a word.
        words = list(itertools.dropwhile(SPACED_MARK.match, lines))
        notes = ["comments at the top skipped"] if len(words) < len(lines) else []
        return words_dataset(words, origin="word list", notes=notes)
