"""Streams XML, with no entities and no network, and whatever namespace a tool gave it."""

import re
import uuid
from collections import deque
from collections.abc import Callable, Iterator
from mmap import ACCESS_READ, mmap
from typing import Any, TypeAlias

from lxml import etree

from railkg.errors import Refused
from railkg.sources import text
from railkg.sources.reading import File, Reading

Element: TypeAlias = etree._Element

_PROLOGUE = r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+"
_NOT_EXPANDED = "railkg does not expand. Write their text in place, and remove the DOCTYPE."


def root_name(head: str) -> str:
    """The lower-case local name of the root element, or "" if this is not XML."""
    found = re.match(_PROLOGUE + r"<(?:[\w.-]+:)?([\w.-]+)(?:[\s>]|/>)", head, re.DOTALL)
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
    file.check_fits_in_memory()
    return deque(_ended(file, reading, None), maxlen=1).pop()


def stream(file: File, reading: Reading, *names: str) -> Iterator[Element]:
    """Each element with one of the names, whole. It is emptied when the next is asked for."""
    for element in _ended(file, reading, ["{*}" + name for name in names]):
        yield element
        _forget(element)


def self_contained(file: File, reading: Reading) -> File:
    """A UTF-8 file, checked and with its own entities expanded, for a parser that would expand them without limit."""
    with file.path.open("rb") as source, mmap(source.fileno(), 0, access=ACCESS_READ) as content:
        has_doctype = bool(re.search(rb"(?i)<!doctype", content))
    if not has_doctype:
        for element in _parsed(file, None):
            _forget(element)
        return file
    file.check_fits_in_memory()
    path = reading.scratch / uuid.uuid4().hex
    root = deque(_parsed(file, None, entities="internal"), maxlen=1).pop()
    path.write_bytes(etree.tostring(root, encoding="utf-8"))
    return File(file.name, path)


def _forget(element: Element) -> None:
    element.clear()
    while (previous := element.getprevious()) is not None and not len(previous):
        if (parent := element.getparent()) is None:
            break
        parent.remove(previous)


def _ended(file: File, reading: Reading, tags: list[str] | None) -> Iterator[Element]:
    return _parsed(text.as_utf8(file, reading), tags, reading.progress)


def _parsed(
    file: File, tags: list[str] | None, progress: Callable[[float], None] | None = None, entities: Any = False
) -> Iterator[Element]:
    size = max(file.path.stat().st_size, 1)
    with file.path.open("rb") as source:
        elements: Any = etree.iterparse(
            source, tag=tags, resolve_entities=entities, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            for number, (_event, element) in enumerate(elements):
                if not number:
                    _check_entities(file, element, own_allowed=bool(entities))
                yield element
                if progress:
                    progress(source.tell() / size)
            _check_entities(file, elements.root, own_allowed=bool(entities))
        except etree.XMLSyntaxError as error:
            if "Excessive depth" in error.msg:
                raise file.too_deep() from error
            cause = re.sub(r", line \d+, column \d+$", "", error.msg)
            if "EntityRef" in cause:
                cause = "an & must be written as &amp;"
            if "<!ENTITY" in text.head(file) and "entity" in cause.lower():
                raise Refused(f"{file.name} declares XML entities that {_NOT_EXPANDED}") from error
            raise Refused(f"{file.name}, line {error.lineno}: the XML is cut short or broken ({cause}).") from error


def _check_entities(file: File, element: Element, *, own_allowed: bool) -> None:
    dtd: Any = element.getroottree().docinfo.internalDTD
    if dtd is not None and any(entity.system_url or not own_allowed for entity in dtd.iterentities()):
        raise Refused(f"{file.name} declares XML entities that {_NOT_EXPANDED}")
