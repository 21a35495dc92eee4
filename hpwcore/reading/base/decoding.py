"""The one place where bytes become text."""

import codecs
import re
import unicodedata

from hpwcore.errors import InputError

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PROBE_BYTES = 4096
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
# Four letters in a row beyond ASCII, one of them not UTF-8; or a byte that Windows-1252 does not use.
_UNDECODED_WORD = re.compile(
    "(?=[^\0-\x7f]{4}).{0,3}[\udc80-\udcff]|[\udc81\udc8d\udc8f\udc90\udc9d]",
)


def is_text(content: bytes) -> bool:
    """Whether the bytes start like text, in any encoding."""
    probe = content[:_PROBE_BYTES]
    return _wide_encoding(probe) is not None or len(_CONTROL.findall(probe)) <= 1 + len(probe) // 100


def to_utf8(content: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """Convert text to UTF-8 in normal form NFC with `\\n` line ends. Also returns its encoding, if not UTF-8."""
    encoding = encoding or _wide_encoding(content[:_PROBE_BYTES])
    if encoding or not content.isascii():
        text, encoding = (_decode(content, encoding), encoding) if encoding else _decode_unmarked(content)
        # Concatenated files have a byte order mark at every seam; macOS stores accents apart from their letters.
        content = unicodedata.normalize("NFC", text.replace("\ufeff", "")).encode(errors="replace")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a"), encoding or ""


def _wide_encoding(probe: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if probe.startswith(mark):
            return encoding
    # Without a byte order mark, UTF-16 is recognised by the zero byte in every digit and separator.
    even, odd = probe[0::2], probe[1::2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) > 0 and len(_CONTROL.findall(letters)) <= len(letters) // 20:
            return encoding
    return None


def _decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"Byte {error.start:,} is not valid {encoding}: the file is cut short or has another encoding. "
            "Save it again as UTF-8."
        ) from error
    except (LookupError, ValueError) as error:
        raise InputError(f"{encoding!r} is not a text encoding. Give one such as cp1251.") from error


def _decode_unmarked(content: bytes) -> tuple[str, str]:
    try:
        return content.decode(), ""
    except UnicodeDecodeError:
        text = content.decode(errors="surrogateescape")
    # Western text has its accented letters one or two at a time; whole words of them are another script.
    if word := _UNDECODED_WORD.search(text):
        line = text.count("\n", 0, word.start()) + 1
        raise InputError(
            f"Line {line} is neither UTF-8 nor Windows-1252. Save the file as UTF-8, or name its encoding, "
            f"which may be: --format auto:encoding={_guess_encoding(content)}"
        )
    return _ESCAPED_BYTE.sub(_as_windows_1252, text), "Windows-1252"


def _as_windows_1252(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252")


def _guess_encoding(content: bytes) -> str:
    import charset_normalizer

    # Rows of plain numbers say nothing about the encoding, and would drown the rows that do.
    evidence = b"\n".join(line for line in content[: 1 << 20].splitlines() if not line.isascii())
    best = charset_normalizer.from_bytes(evidence).best() if evidence else None
    return best.encoding if best else "latin-1"
