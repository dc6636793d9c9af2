"""A simple type as OWL can say it: a built-in datatype, narrowed by the facets of the whole chain of restrictions."""

from dataclasses import dataclass, field
from typing import Any

from xmlschema.validators import XsdAtomicBuiltin, XsdList, XsdUnion

from railkg.explore.xsd.schema import XS

# Reasoners support no facets on digits or white space, so those are dropped. Of each pair of bounds, the nearest wins.
_SLOTS = {
    "minInclusive": "lower",
    "minExclusive": "lower",
    "maxInclusive": "upper",
    "maxExclusive": "upper",
    "length": "length",
    "minLength": "shortest",
    "maxLength": "longest",
}
LENGTHS = ("length", "minLength", "maxLength")
_NOT_IN_RDF = {"ID": "NCName", "IDREF": "NCName", "ENTITY": "NCName", "QName": "string", "NOTATION": "string"}


@dataclass
class Datatype:
    base: str = ""
    """The local name of a built-in type, or "" for any literal."""
    facets: list[tuple[str, str]] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    """Of an enumeration."""
    members: list[Any] = field(default_factory=list)
    """The simple types of a union."""


def flatten(simple_type: Any) -> Datatype:
    found, slots, seen = Datatype(), dict[str, tuple[str, str]](), []
    while simple_type is not None and simple_type not in seen:
        seen.append(simple_type)
        if isinstance(simple_type, XsdAtomicBuiltin):
            found.base = _NOT_IN_RDF.get(simple_type.local_name or "", simple_type.local_name or "")
            break
        if isinstance(simple_type, XsdList):  # its lengths count items, so they do not hold for the text
            return Datatype("string", values=found.values)
        if isinstance(simple_type, XsdUnion):
            return (
                Datatype("string", values=found.values) if found.values else Datatype(members=simple_type.member_types)
            )
        _add_facets(simple_type, found, slots)
        simple_type = simple_type.base_type
        if simple_type is not None and simple_type.is_complex():
            simple_type = simple_type.content if simple_type.has_simple_content() else None
    found.facets += slots.values()
    return found


def _add_facets(restriction: Any, found: Datatype, slots: dict[str, tuple[str, str]]) -> None:
    def values(facet: str) -> list[str]:
        stated = (*restriction.elem.findall(XS + facet), *restriction.elem.findall(f"{XS}restriction/{XS}{facet}"))
        return [one.get("value", "") for one in stated]

    found.values = found.values or values("enumeration")
    if patterns := values("pattern"):  # those of one step are alternatives; those of different steps all hold
        found.facets.append(("pattern", patterns[0] if len(patterns) == 1 else "|".join(f"({p})" for p in patterns)))
    for facet, slot in _SLOTS.items():
        for value in values(facet):
            slots.setdefault(slot, (facet, value.strip()))
