"""XML, parsed without entities and within a limit of nesting."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from hpwcore import InputError, Source
from hpwplugins.readers.shared.archives import check_swelling

DEEPEST_ELEMENT = 200

# What may stand before the root: a declaration, comments, and a document type.
_ROOT = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)[\s/>]",
    re.DOTALL | re.IGNORECASE,
)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")


def root_name(source: Source) -> str | None:
    """The name of the root element, in lower case and without a prefix; None if the file is not XML."""
    head = source.head or source.content[:4096].decode("latin-1")  # it may declare an encoding of its own
    return found[1].lower() if (found := _ROOT.match(head)) else None


def parse_xml(source: Source, root: str) -> Element:
    """The document, whose root must have this name. Tags lose their prefixes, and namespaces are not resolved."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate("utf-8"), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST_ELEMENT:
            raise InputError(f"The XML is nested too deeply, past {DEEPEST_ELEMENT} levels. Save a flatter file.")
        kept = {name: value for name, value in attributes.items() if ":" not in name and name != "xmlns"}
        builder.start(tag.rpartition(":")[2], kept)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_declaration(*_: object) -> None:
        raise InputError(
            "The XML declares an entity or a default in its DOCTYPE, and these are never expanded. "
            "Write out the values, and remove the DOCTYPE."
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = parser.AttlistDeclHandler = refuse_declaration
    text = _as_utf8(source)
    check_swelling(source, 400 * (text.count(b"<") - text.count(b"</")))
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        line = error.lineno + text.count(b"\n", 0, len(text) - len(text.lstrip()))
        raise InputError(
            f"At line {line}, the XML is broken ({expat.ErrorString(error.code)}). Correct it, or get a whole copy."
        ) from error
    document = builder.close()
    if document.tag.lower() != root:
        raise InputError(f"The XML starts with <{document.tag[:40]}>, not <{root}>. Leave out --format, or rename it.")
    return document


def texts(element: Element, path: str) -> Iterator[str]:
    """The trimmed text of each element at a path."""
    return ((each.text or "").strip() for each in element.iterfind(path))


def _as_utf8(source: Source) -> bytes:
    declared = _DECLARED_ENCODING.match(source.content)
    if source.encoding or not declared or declared[1].lower().startswith(b"utf"):
        return source.utf8
    return Source(source.name, source.content, declared[1].decode()).utf8
