"""Reads a schema with xmlschema, and answers what it leaves implicit."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import xmlschema
from xmlschema.validators import XsdElement, XsdGroup

from railkg.errors import Refused
from railkg.sources.text import decode

XS = "{http://www.w3.org/2001/XMLSchema}"
_BUILT_IN = ("http://www.w3.org/2001/XMLSchema", "http://www.w3.org/XML/", "http://www.w3.org/2007/XMLSchema")


@dataclass(frozen=True)
class Occurs:
    least: int
    most: int | None
    """None for no limit."""


_ONCE = Occurs(1, 1)


def read(path: Path) -> tuple[Any, list[str]]:
    """The schema, and its faults. Published schemas often have some, and they only affect the parts that they name."""
    if not path.is_file():
        raise Refused(f"Cannot read {path}: there is no such file.")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            resource = _resource(path)
            if resource.root.tag != XS + "schema":
                raise Refused(f"{path.name} is XML, but no schema: its root is {resource.root.tag.rpartition('}')[2]}.")
            schema = xmlschema.XMLSchema11(resource, validation="lax", allow="local", defuse="always")
        except (xmlschema.XMLSchemaException, ParseError, OSError, LookupError, RecursionError) as error:
            raise Refused(f"{path.name} cannot be read as an XML schema: {_first_line(error)}") from error
    errors = schema.maps.all_errors
    faults = [_first_line(warning.message) for warning in caught] + [_first_line(error) for error in errors]
    return schema, list(dict.fromkeys(faults))


def _resource(path: Path) -> Any:
    try:
        return xmlschema.XMLResource(str(path), allow="local", defuse="always")
    except ParseError:
        # An editor can change the encoding and leave the declaration, or put a blank line before it.
        text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(path.read_bytes()).lstrip("\ufeff"))
        return xmlschema.XMLResource(io.StringIO(text), str(path.resolve().parent), allow="local", defuse="always")


def _first_line(error: object) -> str:
    return str(getattr(error, "message", error)).strip().partition("\n")[0]


def declared(components: Any) -> list[Any]:
    """Those of the schema and of all that it includes or imports, without the built-in ones."""
    return [component for _, component in sorted(components.items()) if not is_standard(component)]


def is_standard(component: Any) -> bool:
    return component.target_namespace.startswith(_BUILT_IN)


def documentation(source: Any) -> str:
    notes = source.findall(f"{XS}annotation/{XS}documentation")
    return " ".join(word for note in notes for word in "".join(note.itertext()).split())


def attribute_groups(component: Any) -> list[Any]:
    """Those that a type or a group names itself. xmlschema only keeps their attributes."""
    references = (
        one
        for path in ("", f"{XS}complexContent/*/", f"{XS}simpleContent/*/")
        for one in component.elem.findall(f"{path}{XS}attributeGroup")
    )
    groups = []
    for reference in references:
        try:
            groups.append(component.maps.attribute_groups[component.schema.resolve_qname(reference.get("ref", ""))])
        except (KeyError, ValueError, xmlschema.XMLSchemaException):
            continue  # it is among the schema's faults already
    return [group for group in groups if group is not component and not is_standard(group)]


def elements(particle: Any, around: Occurs = _ONCE, within: tuple[Any, ...] = ()) -> Iterator[tuple[Any, Occurs]]:
    """Each element of a content model, with how often it can stand there, given the groups around it."""
    if not isinstance(particle, XsdElement | XsdGroup) or any(particle is outer for outer in within):
        return
    most = None if around.most is None or particle.max_occurs is None else around.most * particle.max_occurs
    occurs = Occurs(around.least * particle.min_occurs, most)
    if isinstance(particle, XsdGroup):
        parts = list(particle)
        is_choice = particle.model == "choice" and len(parts) > 1
    else:
        parts = sorted((particle.ref or particle).iter_substitutes(), key=lambda one: one.name or "")
        is_choice = bool(parts)
    inner = Occurs(0, occurs.most) if is_choice else occurs
    if isinstance(particle, XsdElement):
        yield from ((element, inner) for element in (particle, *parts))
    else:
        for part in parts:
            yield from elements(part, inner, (*within, particle))
