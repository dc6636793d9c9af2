"""Streams XML, with no entities and no network, and whatever namespace a tool gave it."""

import re
from collections import deque
from collections.abc import Iterator
from typing import Any, TypeAlias

from lxml import etree

from railkg.errors import Refused
from railkg.sources import text
from railkg.sources.reading import File, Reading

Element: TypeAlias = etree._Element

_PROLOGUE = re.compile(r"<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\])?\s*>", re.DOTALL)


def root_name(head: str) -> str:
    """The lower-case local name of the root element, or "" if this is not XML."""
    found = re.match(r"\s*<(?:[\w.-]+:)?([\w.-]+)[\s>]", _PROLOGUE.sub("", head))
    return found[1].lower() if found else ""


def local(element: Element | None) -> str:
    return "" if element is None else str(element.tag).rpartition("}")[2]


def children(element: Element, name: str) -> Iterator[Element]:
    return element.iterchildren("{*}" + name)


def child(element: Element, name: str) -> Element | None:
    return next(children(element, name), None)


def attribute(element: Element | None, name: str) -> str:
    return "" if element is None else element.get(name, "").strip()


def line(element: Element) -> int:
    number: Any = element.sourceline or 0
    # Past this line libxml2 gives the line on which the text after the tag ends.
    return number - (element.text or element.tail or "").count("\n") if number > 65_535 else number


def place(file: File, element: Element) -> str:
    return f"{file.name}, line {line(element)}"


def parse(file: File, reading: Reading) -> Element:
    """The whole tree, for a format whose parts refer to each other."""
    return deque(_ended(file, reading, None), maxlen=1).pop()


def stream(file: File, reading: Reading, *names: str) -> Iterator[Element]:
    """Each element with one of the names, whole. It is emptied when the next is asked for."""
    for element in _ended(file, reading, ["{*}" + name for name in names]):
        yield element
        element.clear()
        while (previous := element.getprevious()) is not None and not len(previous):
            if (parent := element.getparent()) is not None:
                parent.remove(previous)


def _ended(file: File, reading: Reading, tags: list[str] | None) -> Iterator[Element]:
    if "<!ENTITY" in text.head(file):
        raise Refused(f"{file.name} declares XML entities, which railkg does not expand. Remove its DOCTYPE.")
    path = text.as_utf8(file, reading).path
    size = max(path.stat().st_size, 1)
    with path.open("rb") as source:
        elements = etree.iterparse(
            source, tag=tags, resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            for _event, element in elements:
                yield element
                reading.progress(source.tell() / size)
        except etree.XMLSyntaxError as error:
            cause = re.sub(r", line \d+, column \d+$", "", error.msg)
            raise Refused(f"{file.name}, line {error.lineno}: the XML is cut short or broken ({cause}).") from error
