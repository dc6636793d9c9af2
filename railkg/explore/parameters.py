"""A query's parameters: each `VALUES ?name { value }` with a single value, which is the default."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import pyoxigraph as ox

from railkg.errors import NotFound, Refused
from railkg.explore import resources
from railkg.explore.resources import Reader
from railkg.explore.search import Search
from railkg.graph.namespaces import BASE, CONS, ERA, KG, PREFIXES, RDF, TOPO, TT, XSD, graph_iri, mint
from railkg.graph.query_guard import TEXT, check_size
from railkg.stations.directory import directory_of

PREFIX = "p."
"""What stands before a parameter's name in a URL or a form."""
_MOST = 30
_CLAUSE = re.compile(
    rf"(?i:\bVALUES)\s+[?$](?P<name>\w+)\s*\{{\s*(?P<value>(?:{TEXT}|[^\s{{}}])++)\s*\}}"
    rf"|(?i:\bPREFIX)\s+(?P<prefix>[\w.-]*):\s*<(?P<base>[^<>\s]*)>|\\.|{TEXT}"
)
_KINDS = {
    XSD.integer: "number",
    XSD.decimal: "number",
    XSD.double: "number",
    XSD.date: "date",
    XSD.boolean: "boolean",
}

_STAND_INS = {
    mint("station", ""): KG.Station,
    mint("train", ""): TT.Train,
    mint("element", ""): TOPO.LinearElement,
    mint("formation", ""): CONS.Formation,
    graph_iri("dataset", ""): KG.Dataset,
    ERA["functionalInfrastructure/operationalPoints/"]: ERA.OperationalPoint,
}


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: str
    """station, resource, number, date, boolean or text"""
    default: str


def _clauses(query: str) -> Iterator[tuple[re.Match[str], Any]]:
    check_size(query)
    prefixes, count = dict(PREFIXES), 0
    for found in _CLAUSE.finditer(query):
        if found["base"] is not None:
            prefixes[found["prefix"]] = found["base"]
        elif found["name"] and (count := count + 1) <= _MOST:
            declared = "".join(f"PREFIX {prefix}: <{base}>\n" for prefix, base in prefixes.items())
            try:
                [quad] = ox.parse(f"{declared}<s> <p> {found['value']} .", ox.RdfFormat.TURTLE, base_iri=BASE)
            except (SyntaxError, ValueError):
                continue  # UNDEF, or a fault that running the query will explain
            if isinstance(quad.object, ox.NamedNode | ox.Literal):
                yield found, quad.object


def _kind(default: Any) -> str:
    if isinstance(default, ox.Literal):
        return _KINDS.get(default.datatype.value, "text")
    return "station" if default.value.startswith(mint("station", "")) else "resource"


def _in_words(reader: Reader, default: Any) -> str:
    if isinstance(default, ox.Literal):
        return default.value
    if _kind(default) == "station" and (station := directory_of(reader.revision).identify(default.value)):
        return station.label
    return f"{reader.name(default)} {default}"


def of(reader: Reader, query: str) -> list[Parameter]:
    found: dict[str, Parameter] = {}
    for clause, default in _clauses(query):
        found.setdefault(clause["name"], Parameter(clause["name"], _kind(default), _in_words(reader, default)))
    return list(found.values())


def for_this_graph(reader: Reader, query: str) -> str:
    """An example's defaults are from the sample. Where the graph lacks one, something that it has stands in."""
    missing = {clause["name"]: value for clause, value in _clauses(query) if _is_unknown(reader, value)}
    stand_ins = {name: _stand_in(reader, value.value, place) for place, (name, value) in enumerate(missing.items())}
    return bind(reader, query, {name: f"<{iri}>" for name, iri in stand_ins.items() if iri})


def _is_unknown(reader: Reader, value: Any) -> bool:
    return (
        isinstance(value, ox.NamedNode)
        and value.value.startswith(tuple(_STAND_INS))
        and not resources.is_known(reader, value)
    )


def _stand_in(reader: Reader, iri: str, place: int) -> str | None:
    def first(rdf_type: str) -> Any:
        things = (quad.subject for quad in reader.quads(None, RDF.type, ox.NamedNode(rdf_type)))
        return next(things, None)

    if iri.startswith(mint("station", "")):
        # The two ends of one train, so that a query from one station to another has an answer.
        for end in reader.values(first(TT.Train), TT.hasDestination if place else TT.hasSource, 1):
            if station := directory_of(reader.revision).identify(end.value):
                return station.iri
    found = first(next(rdf_type for start, rdf_type in _STAND_INS.items() if iri.startswith(start)))
    return found.value if isinstance(found, ox.NamedNode) else None


def given(form: Mapping[str, Any]) -> dict[str, str]:
    return {key.removeprefix(PREFIX): form[key] for key in form if key.startswith(PREFIX) and form[key].strip()}


def bind(reader: Reader, query: str, values: Mapping[str, str]) -> str:
    """The query with each value in place of the default. A value enters as one term, whatever it holds."""
    clauses = list(_clauses(query)) if values else []
    if unknown := values.keys() - {clause["name"] for clause, _ in clauses}:
        raise Refused(f"The query has no parameter “{min(unknown)[:100]}”.")
    for clause, default in reversed(clauses):
        if (name := clause["name"]) in values:
            term = _term(reader, name, values[name], default)
            query = query[: clause.start("value")] + term + query[clause.end("value") :]
    return query


def _term(reader: Reader, name: str, text: str, default: Any) -> str:
    plain = text.strip()
    match _kind(default):
        case "station":
            return str(ox.NamedNode(directory_of(reader.revision).resolve(plain).iri))
        case "resource":
            return str(_resource(reader, plain))
        case "number" if re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?", plain):
            return plain
        case "boolean" if plain.lower() in ("true", "false"):
            return plain.lower()
        case "date" if day := _day(plain):
            return str(ox.Literal(day.isoformat(), datatype=default.datatype))
        case "text" if default.language:
            return str(ox.Literal(text, language=default.language))
        case "text":
            return str(ox.Literal(text, datatype=default.datatype))
    wanted = {"number": "a number", "boolean": "true or false", "date": "a date such as 2026-01-07"}[_kind(default)]
    raise Refused(f"“{name}” must be {wanted}, not “{text[:100]}”.")


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None


def _resource(reader: Reader, text: str) -> ox.NamedNode:
    """From an IRI, from `Name <IRI>` as the field shows it, or from a name that only one thing has."""
    spelled = re.fullmatch(r"(?:.*\s)?<(\S+)>|([a-zA-Z][\w+.-]*:\S+)", text)
    if spelled:
        iris = [spelled[1] or spelled[2]]
    else:
        hits = Search(reader.revision, text).across(0, 50)
        iris = [hit.iri for hit in hits if hit.name.casefold() == text.casefold()] or [hit.iri for hit in hits]
    if not iris:
        raise NotFound(f"Nothing is known as “{text[:100]}”.")
    if len(iris) > 1:
        raise Refused(f"“{text[:100]}” could be several things. Choose one as you type, or give its IRI.")
    resource = resources.parse(iris[0])
    if not isinstance(resource, ox.NamedNode):
        raise Refused("A blank node cannot be the value of a parameter.")
    return resource
