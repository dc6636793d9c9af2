"""Writes a schema's types as datatypes and classes, and its elements and attributes as properties."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any
from urllib.parse import quote

from rdflib import DCTERMS, OWL, RDF, RDFS, XSD, BNode, Graph, Literal, URIRef
from rdflib.collection import Collection
from rdflib.term import Node
from xmlschema.validators import XsdAttribute

from railkg.explore.xsd import datatypes
from railkg.explore.xsd import schema as xsd
from railkg.explore.xsd.schema import Occurs


@dataclass
class _Use:
    """One property on one class. An element can stand at several places of a content model."""

    occurs: Occurs
    types: list[Any]
    comment: str


class Converter:
    def __init__(self, schema: Any, namespace: str, title: str) -> None:
        self.graph, self._namespace = Graph(bind_namespaces="core"), namespace
        self._names: dict[int, URIRef] = {}  # by id(), as groups compare by content
        self._taken: set[str] = set()
        self._waiting: list[Any] = []
        self._properties: dict[tuple[str, bool], dict[URIRef, _Use]] = defaultdict(dict)
        self._blanks = count()
        self.graph.bind("", namespace)
        self.graph.bind("dct", DCTERMS)
        ontology = self._node(URIRef(namespace.rstrip("#")), {RDF.type: OWL.Ontology, DCTERMS.title: Literal(title)})
        if about := xsd.documentation(schema.root):
            self.graph.add((ontology, DCTERMS.description, Literal(about)))
        for component in (*xsd.declared(schema.maps.types), *xsd.declared(schema.maps.attribute_groups)):
            self._name(component)
        for element in xsd.declared(schema.maps.elements):
            self._name_anonymous(element)
        for component in self._waiting:  # it grows, as anonymous types are met
            self._describe(component)
        for (name, is_object), uses in self._properties.items():
            self._describe_property(name, is_object, uses)

    def _fresh(self, wanted: str) -> URIRef:
        """OWL has one space of names, where a schema has several."""
        names = (f"{wanted}_{number}" if number > 1 else wanted for number in count(1))
        name = next(name for name in names if name not in self._taken)
        self._taken.add(name)
        return URIRef(self._namespace + "".join(letter if letter.isalnum() else quote(letter) for letter in name))

    def _name(self, component: Any, otherwise: str = "") -> URIRef:
        if id(component) not in self._names:
            name = component.local_name or otherwise
            self._names[id(component)] = self._node(self._fresh(name), {RDFS.label: Literal(name)})
            self._waiting.append(component)
        return self._names[id(component)]

    def _name_anonymous(self, element: Any) -> None:
        if element.type.is_complex() and not xsd.is_standard(element.type):
            self._name(element.type, f"anon_{element.local_name}")

    def _node(self, node: Any, statements: dict[URIRef, Node]) -> Any:
        node = node or BNode(f"b{next(self._blanks):07}")  # numbered, so that the output is the same each time
        for predicate, value in statements.items():
            self.graph.add((node, predicate, value))
        return node

    def _list(self, members: Iterable[Node]) -> Node:
        return Collection(self.graph, self._node(None, {}), list(members)).uri

    def _union(self, members: Iterable[Node], kind: URIRef) -> Node:
        first, *others = distinct = list(dict.fromkeys(members))
        return self._node(None, {RDF.type: kind, OWL.unionOf: self._list(distinct)}) if others else first

    def _range_of(self, simple_type: Any) -> Node:
        return self._names.get(id(simple_type)) or self._data_range(simple_type)

    def _data_range(self, simple_type: Any) -> Node:
        flat = datatypes.flatten(simple_type)
        if flat.members:
            return self._union(map(self._range_of, flat.members), RDFS.Datatype)
        if not flat.base:
            return RDFS.Literal
        base = URIRef(f"{XSD}{flat.base}")
        if flat.values:
            values = (
                Literal(value, datatype=None if base == XSD.string else base, normalize=False) for value in flat.values
            )
            return self._node(None, {RDF.type: RDFS.Datatype, OWL.oneOf: self._list(values)})
        if not flat.facets:
            return base
        facets = [
            self._node(None, {URIRef(f"{XSD}{facet}"): _facet(facet, value, base)}) for facet, value in flat.facets
        ]
        return self._node(
            None, {RDF.type: RDFS.Datatype, OWL.onDatatype: base, OWL.withRestrictions: self._list(facets)}
        )

    def _describe(self, component: Any) -> None:
        own = self._names[id(component)]
        if comment := xsd.documentation(component.elem):
            self.graph.add((own, RDFS.comment, Literal(comment)))
        is_type = hasattr(component, "is_complex")
        if is_type and component.is_simple():
            self._node(own, {RDF.type: RDFS.Datatype, OWL.equivalentClass: self._data_range(component)})
            return
        self.graph.add((own, RDF.type, OWL.Class))
        base = component.base_type if is_type else None
        base = base if base is not None and base.is_complex() and not xsd.is_standard(base) else None
        groups = xsd.attribute_groups(component)
        for parent in filter(lambda parent: parent is not None, (base, *groups)):
            self.graph.add((own, RDFS.subClassOf, self._name(parent)))
        self._add_attributes(
            own,
            component.attributes if is_type else component,
            [*groups, *([base.attributes] if base is not None else [])],
        )
        if is_type:
            self._add_content(own, component, base)

    def _add_attributes(self, own: URIRef, attributes: Any, inherited: Sequence[Any]) -> None:
        from_parents = {id(attribute.elem) for group in inherited for attribute in group.values()}
        for attribute in attributes.values():
            if isinstance(attribute, XsdAttribute) and id(attribute.elem) not in from_parents:
                occurs = Occurs(int(attribute.use == "required"), int(attribute.use != "prohibited"))
                self._use(own, attribute.local_name or "", attribute.type, occurs, xsd.documentation(attribute.elem))

    def _add_content(self, own: URIRef, complex_type: Any, base: Any) -> None:
        if complex_type.has_simple_content():
            if base is None or base.content is not complex_type.content:
                self._use(own, "value", complex_type.content, Occurs(1, 1), "")
            return
        inherited = [] if base is None or complex_type.derivation != "extension" else list(xsd.elements(base.content))
        found = list(xsd.elements(complex_type.content))
        # An extension's content starts with its base's. That only counts here for an element that it repeats.
        added = {element.name for element, _ in found[len(inherited) :]}
        for element, occurs in found:
            if element.name in added:
                self._name_anonymous(element)
                self._use(own, element.local_name, element.type, occurs, xsd.documentation(element.elem))

    def _use(self, own: URIRef, name: str, xsd_type: Any, occurs: Occurs, comment: str) -> None:
        uses = self._properties[name, xsd_type.is_complex()]
        use = uses.setdefault(own, _Use(Occurs(0, 0), [], comment))
        most = None if use.occurs.most is None or occurs.most is None else use.occurs.most + occurs.most
        use.occurs = Occurs(use.occurs.least + occurs.least, most)
        use.types.append(xsd_type)

    def _describe_property(self, name: str, is_object: bool, uses: dict[URIRef, _Use]) -> None:
        """Several rdfs:domain would mean their intersection, so a name that many classes use gets their union."""
        name = f"has_{name}" if is_object else name

        def values(types: Iterable[Any]) -> Node:
            distinct = {id(one): one for one in types}.values()
            if is_object:
                return self._union((self._names.get(id(one), OWL.Thing) for one in distinct), OWL.Class)
            return self._union(map(self._range_of, distinct), RDFS.Datatype)

        types = [one for use in uses.values() for one in use.types]
        statements = {
            RDF.type: OWL.ObjectProperty if is_object else OWL.DatatypeProperty,
            RDFS.label: Literal(name),
            RDFS.domain: self._union(uses, OWL.Class),
            RDFS.range: values(types),
        }
        predicate = self._node(self._fresh(name), statements)
        for own, use in uses.items():
            if use.comment:
                self.graph.add((predicate, RDFS.comment, Literal(use.comment)))
            limits: dict[URIRef, Node] = {OWL.minCardinality: _natural(use.occurs.least)}
            if use.occurs.most is not None:
                limits[OWL.maxCardinality] = _natural(use.occurs.most)
            if set(map(id, use.types)) != set(map(id, types)):
                limits[OWL.allValuesFrom] = values(use.types)
            for kind, limit in limits.items():
                restriction = self._node(None, {RDF.type: OWL.Restriction, OWL.onProperty: predicate, kind: limit})
                self.graph.add((own, RDFS.subClassOf, restriction))


def _natural(number: int | str) -> Literal:
    return Literal(str(number), datatype=XSD.nonNegativeInteger)


def _facet(facet: str, value: str, base: URIRef) -> Literal:
    if facet == "pattern":
        return Literal(value)
    return _natural(value) if facet in datatypes.LENGTHS else Literal(value, datatype=base, normalize=False)
