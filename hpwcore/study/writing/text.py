"""Names and numbers as the report and its plots show them."""

import html

from hpwcore.exports.quoting import xml_text


def escape(text: object) -> str:
    """Text for HTML or XML, in an element or an attribute."""
    return xml_text(str(text)).replace('"', "&quot;")


def writable(text: str) -> str:
    """Text with the characters that XML cannot hold spelt out, for a writer that does its own escaping."""
    return html.unescape(xml_text(text))


def number(value: float, digits: int = 4) -> str:
    """So many significant digits, or all the whole ones.

    >>> number(12345.6), number(0.1 + 0.2), number(1e20)
    ('12,346', '0.3', '1e+20')
    """
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:,.{digits}g}"
