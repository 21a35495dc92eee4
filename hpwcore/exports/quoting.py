"""Names as each format must spell them, so that they stay text."""

import json
import re

# Apostrophes are part of the pattern so that the one that is added can be told from a name's own.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_NOT_CSV = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# An XML parser turns a bare carriage return into a line feed.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_MARKUP = str.maketrans({mark: f"\\u{ord(mark):04x}" for mark in "<>&"})


def csv_field(name: str) -> str:
    """A quoted field. An apostrophe keeps a spreadsheet from running it as a formula."""
    text = _NOT_CSV.sub(_spell_out, name).replace('"', '""')
    return f'"\'{text}"' if _FORMULA.match(text) else f'"{text}"'


def xml_text(name: str) -> str:
    """The content of an element. XML 1.0 has no way to write most control characters, so those are spelt out."""
    return _NOT_XML.sub(_spell_out, name).translate(_ENTITIES)


def json_string(name: str) -> str:
    """An ASCII string, which is safe even when the file is pasted into a page's script."""
    return json.dumps(name).translate(_MARKUP)


def _spell_out(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"
