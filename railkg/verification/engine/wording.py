"""Says why an element fails, with the values."""

import re
from functools import cache, cached_property
from urllib.parse import unquote

from railkg.graph.namespaces import OWL, RDF, RDFS, RI, TOPO
from railkg.verification.engine import builtins
from railkg.verification.engine.atoms import SAME, Atom, Kind, Variable
from railkg.verification.engine.facts import Facts, Node, Value
from railkg.verification.engine.matching import Body, Row, value_of
from railkg.verification.engine.schema import local_name

_PLACEHOLDER = re.compile(r"\{([?$]\w+)(:name)?\}")
_LISTED = 5
_CALLED = {RI.NamedTrack: "track", RI.OrdinarySwitch: "switch", RI.SourceElement: "element"}


@cache
def words(iri: str) -> str:
    """`hasSignalType` is "signal type"."""
    name = re.sub(r"^has(?=[A-Z])", "", local_name(iri))
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", " ", name).lower()


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith("."))


def _article(noun: str) -> str:
    return f"{'an' if noun[:1] in 'aeiou' else 'a'} {noun}"


class Wording:
    def __init__(self, facts: Facts, parameters: dict[str, Value | None]) -> None:
        self._facts = facts
        self._parameters = {f"${name}": value for name, value in parameters.items() if value is not None}
        self.kind, self._label, self._unit = cache(self._kind), cache(self._label_of), cache(self._unit_of)
        self._sources = cache(self._sources_of)

    def id(self, node: Node) -> str:
        return builtins.as_text(self._facts.first(node, RI.hasId, TOPO.id) or unquote(local_name(node)) or node)

    def name(self, node: Node) -> str:
        return builtins.as_text(self._facts.first(node, RI.hasName, TOPO.name, RDFS.label) or self.id(node))

    @cached_property
    def _types(self) -> dict[Value, dict[Value, None]]:
        return self._facts.values(RDF.type)

    def _kind(self, node: Node) -> str:
        """The narrowest of the classes that it was given first: a signal, though it is inferred to be a main signal."""
        types = [str(one) for one in self._types.get(node, ()) if not str(one).startswith(str(OWL))]
        types = [one for one in types if not one.startswith(str(TOPO)) and one != RI.BaseIdName] or types
        inferred = set(types[1:]) & self._inferred.get(node, set())
        given = [one for one in types if one not in inferred]
        return max(given, key=lambda one: len(self._facts.schema.superclasses(one)), default="")

    @cached_property
    def _inferred(self) -> dict[Node, set[Value]]:
        found: dict[Node, set[Value]] = {}
        for node, kind in self._facts.added.get(RDF.type, ()):
            found.setdefault(node, set()).add(kind)
        return found

    def _label_of(self, node: Node) -> str:
        kind, name = _CALLED.get(self.kind(node)) or words(self.kind(node)), self.name(node)
        return name if name.lower().startswith(f"{kind.rpartition(' ')[2]} ") else f"{kind} {name}".strip()

    def value(self, value: Value, unit: str = "") -> str:
        if isinstance(value, Node):
            return self._label(value)
        if isinstance(value, float):
            return f"{f'{round(value, 3) + 0:,.3f}'.rstrip('0').rstrip('.')} {unit}".strip()
        return builtins.as_text(value)

    def fill(self, template: str, row: Row) -> str | None:
        """`{?x}` is a value, `{?x:name}` a thing without its class, and `{$p}` a parameter. None if one is missing."""
        values = row | self._parameters
        if any(found[1] not in values for found in _PLACEHOLDER.finditer(template)):
            return None

        def shown(found: re.Match[str]) -> str:
            value = values[found[1]]
            return self.name(value) if found[2] and isinstance(value, Node) else self.value(value)

        return sentence(_PLACEHOLDER.sub(shown, template))

    def _unit_of(self, name: str) -> str:
        return "m" if name == builtins.DISTANCE else self._facts.schema.value(name, RI.unit)

    def _quoted(self, value: Value, unit: str = "") -> str:
        return f"“{value}”" if type(value) is str else self.value(value, unit)

    def _sources_of(self, body: Body, variable: Variable) -> list[Atom]:
        return [
            atom
            for atom in body.plan
            if (atom.is_property or atom.kind == Kind.FUNCTION) and not atom.negated
            if atom.arguments[atom.is_property] == variable
        ]

    def _source(self, argument: Variable | Value, body: Body, row: Row) -> Atom | None:
        """The atom that gave a variable its value."""
        for atom in self._sources(body, argument) if isinstance(argument, Variable) else ():
            if atom.variables <= row.keys():
                return atom
        return None

    def _described(self, argument: Variable | Value, body: Body, row: Row, unit: str = "") -> str:
        """Such as "the position of signal S2 (1,450 m)"."""
        value, source = value_of(argument, row), self._source(argument, body, row)
        if value is None or source is None or isinstance(value, Node):
            return "anything" if value is None else self._quoted(value, unit)
        shown = self._quoted(value, self._unit(source.name))
        known = [self._quoted(one) for part in source.arguments if (one := value_of(part, row)) is not None]
        if source.is_property:
            return f"the {words(source.name)} of {known[0]} ({shown})"
        if source.name == builtins.DISTANCE:
            return f"the distance from {known[1]} to {known[2]} ({shown})"
        return f"{source.name}({', '.join(known[1:])}) = {shown}"

    def failure(self, atom: Atom, body: Body, row: Row) -> str:
        """Why an atom does not hold."""
        sources = (self._source(argument, body, row) for argument in atom.arguments)
        unit = next(filter(None, (self._unit(source.name) for source in sources if source)), "")
        first, *rest = (self._described(argument, body, row, unit) for argument in atom.arguments)
        if atom.negated:
            return sentence(f"{self.holding(atom, row)}, which the rule forbids")
        if atom.kind == Kind.TEST:
            return sentence(f"{first} {builtins.TESTS[atom.name].failure} {', '.join(rest)}")
        if atom.kind == Kind.IDENTITY:
            return sentence(f"{first} {'is not' if atom.name == SAME else 'is the same as'} {rest[0]}")
        if atom.kind == Kind.CLASS:
            return sentence(f"{first} is not {_article(words(atom.name))}")
        if atom.is_property:
            return sentence(self._lacking(atom, row))
        if value_of(atom.arguments[0], row) is not None:
            return sentence(f"{first} is not the result of {atom.name} for {' and '.join(rest)}")
        if atom.name == builtins.DISTANCE:
            return sentence(f"no track of known length leads from {rest[0]} on to {rest[1]}")
        return sentence(f"{atom.name} has no result for {' and '.join(rest)}")

    def _lacking(self, atom: Atom, row: Row) -> str:
        subject, wanted = (value_of(argument, row) for argument in atom.arguments)
        name, unit = words(atom.name), self._unit(atom.name)
        if subject is None:
            return f"nothing has {'any value' if wanted is None else self._quoted(wanted, unit)} for “{name}”"
        had = [self._quoted(value, unit) for value in self._facts.values(atom.name).get(subject, ())][:_LISTED]
        if not had or wanted is None:
            return f"{self.value(subject)} has no value for “{name}”"
        return f"{self.value(subject)} has {' and '.join(had)} for “{name}”, not {self._quoted(wanted, unit)}"

    def holding(self, atom: Atom, row: Row) -> str:
        """An atom with its values, as it is written but for `not`."""
        values = (value_of(argument, row) for argument in atom.arguments)
        first, *rest = ("something" if one is None else self._quoted(one, self._unit(atom.name)) for one in values)
        if atom.kind == Kind.CLASS:
            return f"{first} is {_article(words(atom.name))}"
        if atom.is_property:
            return f"{first} has {rest[0]} for “{words(atom.name)}”"
        return f"{atom.name}({', '.join([first, *rest])}) holds"
