"""Parses a JSON text that holds one document, or one per line."""

import json
import re
import unicodedata
from typing import Any

from hpwcore import InputError, Source, cell_text
from hpwplugins.readers.shared.archives import check_swelling

_BETWEEN = re.compile(r"[\s\x1e]*")


def parse_documents(source: Source) -> list[Any]:
    """Every document of the text."""
    text = source.text
    check_swelling(source, 64 * sum(map(text.count, ",[{")))
    decoder = json.JSONDecoder(strict=False)
    documents, at = [], 0
    while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
        try:
            document, at = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"At line {error.lineno}, column {error.colno}, the JSON is broken ({error.msg}). "
                "Correct it, or get a whole copy."
            ) from error
        except ValueError as error:
            raise InputError("A number in the JSON has thousands of digits. Correct it.") from error
        except RecursionError as error:
            raise too_deep() from error
        documents.append(document)
    return documents


def too_deep() -> InputError:
    """The error for a document that cannot be walked within Python's stack."""
    return InputError("The JSON is nested too deeply. Save a flat FeatureCollection, or a list of records.")


def as_name(value: Any) -> str:
    """A value as a name."""
    # JSON escapes bypass decoding, so they can still hold separate accents and halves of surrogate pairs.
    return unicodedata.normalize("NFC", cell_text(value).encode(errors="replace").decode())
