"""Atoms with their names looked up in the ontologies."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from railkg.graph.namespaces import PREFIXES, RI, shorten
from railkg.verification.engine import builtins
from railkg.verification.engine.facts import Node, Value, keyword
from railkg.verification.engine.schema import Schema
from railkg.verification.engine.syntax import Word, Written

SAME, DIFFERENT = "sameAs", "differentFrom"
_IDENTITIES = {name.lower(): name for name in (SAME, DIFFERENT)}
# Our files list every term of these, so another name is a slip of the pen.
_COMPLETE = ("ri", "topo")


class Kind(IntEnum):
    """In the order in which atoms are blamed."""

    TEST = 0
    FUNCTION = 1
    IDENTITY = 2
    DATA = 3
    CLASS = 4
    OBJECT = 5


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True, eq=False)
class Atom:
    kind: Kind
    name: str
    """A term's IRI, or a built-in's name."""
    arguments: tuple[Variable | Value, ...]
    written: Written

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset(one.name for one in self.arguments if isinstance(one, Variable))

    @cached_property
    def negated(self) -> bool:
        return self.written.negated

    @cached_property
    def is_property(self) -> bool:
        return self.kind in (Kind.DATA, Kind.OBJECT)

    def is_called(self, text: str) -> bool:
        """By its predicate, or whole, with any spacing."""
        name = self.written.name.text
        return "".join(text.split()) in (name, name.rpartition(":")[2], "".join(str(self).split()))

    @cached_property
    def text(self) -> str:
        return str(self.written)

    def __str__(self) -> str:
        return self.text


def _expanded(word: Word) -> str:
    if word.kind == "IRI":
        return word.text[1:-1]
    prefix, _, name = word.text.partition(":")
    if prefix not in PREFIXES:
        raise word.error(f"“{prefix}:” is not a known prefix. Write the whole IRI between < and >.")
    return PREFIXES[prefix] + name


def term(word: Word, schema: Schema, declared: frozenset[str] = frozenset()) -> str:
    """The IRI of a class or a property. With no prefix it is ri:'s, or else the only one of that name."""
    prefix, _, name = word.text.rpartition(":")
    if word.kind == "IRI" or (prefix and prefix not in _COMPLETE):
        return _expanded(word)
    known = [iri for iri in schema.by_local_name.get(name, ()) if not prefix or iri == _expanded(word)]
    if prefix != "topo" and (RI[name] in known or name in declared):
        return RI[name]
    if len(known) > 1:
        raise word.error(f"“{name}” could be {' or '.join(map(shorten, known))}. Give the prefix.")
    if not known:
        near = difflib.get_close_matches(name[:60], [*schema.by_local_name, *builtins.ARITY, *declared], 1)
        raise word.error(
            f"“{word.text[:60]}” is no class, property or built-in." + "".join(f" Is it {n}?" for n in near)
        )
    return known[0]


def _argument(word: Word, parameters: Mapping[str, Value | None]) -> Variable | Value:
    if word.kind == "VARIABLE":
        return Variable(word.text)
    if word.kind == "PARAMETER":
        if word.text[1:] not in parameters:
            raise word.error(f"There is no parameter {word.text[:60]} in this profile.")
        return "" if (value := parameters[word.text[1:]]) is None else value
    if word.kind == "NUMBER":
        if not math.isfinite(number := float(word.text)):
            raise word.error("This number is too large.")
        return number
    if word.kind == "STRING":
        return word.unquoted
    if word.kind == "IRI" or ":" in word.text:
        return Node(_expanded(word))
    return {"true": True, "false": False}.get(word.text.lower(), keyword(word.text))


def _predicate(written: Written, schema: Schema, declared: frozenset[str]) -> tuple[Kind, str, tuple[int, int]]:
    prefix, _, name = written.name.text.rpartition(":")
    if prefix in ("", "owl") and name.lower() in _IDENTITIES:
        return Kind.IDENTITY, _IDENTITIES[name.lower()], (2, 2)
    if prefix in ("", "swrlb") and name in builtins.ARITY:
        return Kind.TEST if name in builtins.TESTS else Kind.FUNCTION, name, builtins.ARITY[name]
    if prefix == "swrlb":
        raise written.name.error(f"railkg has no built-in “{name[:60]}”. It has: {', '.join(builtins.ARITY)}.")
    iri = schema.canonical(term(written.name, schema, declared))
    if iri in schema.classes or (iri not in schema.properties and len(written.arguments) == 1):
        return Kind.CLASS, iri, (1, 1)
    return Kind.OBJECT if iri in schema.object_properties else Kind.DATA, iri, (2, 2)


def resolve(written: Written, schema: Schema, parameters: Mapping[str, Value | None], declared: frozenset[str]) -> Atom:
    """`declared` has the names that property rules bring in."""
    kind, name, (least, most) = _predicate(written, schema, declared)
    if not least <= len(written.arguments) <= most:
        wanted = str(least) if least == most else f"{least} or more" if most > least + 1 else f"{least} or {most}"
        raise written.name.error(f"{written.name.text} takes {wanted} argument{'s' * (most > 1)}.")
    arguments = tuple(_argument(word, parameters) for word in written.arguments)
    place = {"matches": 1, "replace": 2}.get(name)
    if place and isinstance(wanted_pattern := arguments[place], str):
        try:
            builtins.pattern(wanted_pattern)
        except ValueError:
            raise written.arguments[place].error("This is no regular expression.") from None
    return Atom(kind, name, arguments, written)
