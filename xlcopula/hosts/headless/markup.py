"""The XML inside a workbook: reading by local name, and editing with the prefixes untouched."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def parse(xml: bytes) -> Element:
    """A tree whose tags read as in the file, such as `c:f`.

    ElementTree's own parser renames prefixes and drops unused ones; Excel refuses the result.
    """
    builder = ElementTree.TreeBuilder()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(xml, True)
    return builder.close()


def serialize(root: Element) -> bytes:
    return _DECLARATION + ElementTree.tostring(root, encoding="unicode").encode()


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2].rpartition(":")[2]


def children(parent: Element | None, name: str) -> Iterator[Element]:
    return (each for each in (() if parent is None else parent) if local_name(each) == name)


def child(parent: Element | None, name: str) -> Element | None:
    return next(children(parent, name), None)


def new_element(
    relative: Element, name: str, text: str | None = None, **attributes: str
) -> Element:
    """An element in the namespace of `relative`."""
    element = Element(relative.tag.removesuffix(local_name(relative)) + name, attributes)
    element.text = text
    return element


def is_on(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
