"""Writes a plan in the Rail Topology Ontology, with its entities in `ri:`."""

from collections.abc import Iterable, Mapping

from railkg.graph import terms
from railkg.graph.namespaces import GEO, KG, PROV, RDF, RDFS, RI, TOPO, mint
from railkg.graph.triples import Triples
from railkg.sources.plan import Element, Entity, Plan, Point, Relation, Stretch, System


def wkt(points: Iterable[Point]) -> str:
    written = [f"{round(x, 7)} {round(y, 7)}" for x, y in points]
    return f"{'POINT' if len(written) == 1 else 'LINESTRING'}({','.join(written)})"


def _double(value: float | None) -> str | None:
    return None if value is None else terms.double(round(value, 9))


def _text(value: str) -> str | None:
    return terms.text(value) if value else None


def literal(value: str | float | bool | None) -> str | None:
    if isinstance(value, bool):
        return terms.boolean(value)
    return _text(value) if isinstance(value, str) else _double(value)


class PlanWriter:
    """`scope` keeps the ids of this plan apart from those of others."""

    def __init__(
        self, plan: Plan, scope: tuple[str, ...], triples: Triples, outside: Mapping[str, str] | None = None
    ) -> None:
        self._plan, self._scope, self._triples = plan, scope, triples
        self._outside = outside or {}
        """The IRIs of elements that are parts of this plan's, but belong to another."""

    def _iri(self, kind: str, name: str) -> str:
        return self._outside.get(name) or mint(kind, *self._scope, name)

    def _link(self, kind: str, name: str) -> str:
        return terms.node(self._iri(kind, name))

    def write(self, network: str | None = None) -> None:
        """Into a network of its own, or as further levels of the one with this IRI."""
        plan, add = self._plan, self._triples.add
        own = mint("network", *self._scope)
        if network is None:
            self._triples.describe(own, TOPO.Network, {TOPO.name: _text(plan.name), RDFS.label: _text(plan.name)})
        for level in {element.level for element in plan.elements.values()}:
            add(network or own, TOPO.level, terms.node(f"{own}/{level}"))
            self._triples.describe(f"{own}/{level}", TOPO.LevelNetwork, {TOPO.descriptionLevel: terms.text(level)})
        for element in plan.elements.values():
            add(f"{own}/{element.level}", TOPO.networkResource, self._link("element", element.id))
            self._element(element)
        for relation in plan.relations.values():
            add(f"{own}/{plan.elements[relation.a].level}", TOPO.networkResource, self._link("relation", relation.id))
            self._relation(relation)
        for entity in plan.entities.values():
            add(network or own, TOPO.networkResource, self._link("entity", entity.id))
            self._entity(entity)
        for system in plan.systems.values():
            self._system(system)
        for flaw in plan.flaws:
            add(self._iri(flaw.kind, flaw.id), RI[flaw.name], terms.text(flaw.value))

    def _named(self, iri: str, rdf_type: str, thing: Element | Entity | System) -> None:
        name = terms.text(thing.name or thing.id)
        self._triples.describe(iri, rdf_type, {TOPO.id: terms.text(thing.id), TOPO.name: name, RDFS.label: name})

    def _origin(self, iri: str, sources: list[str], points: list[Point]) -> None:
        for source in sources:
            self._triples.add(iri, PROV.wasDerivedFrom, terms.node(source))
        if points:
            self._triples.add(iri, GEO.hasGeometry, terms.node(f"{iri}/geometry"))
            self._triples.add(f"{iri}/geometry", GEO.asWKT, terms.wkt(wkt(points)))

    def _element(self, element: Element) -> None:
        iri, add = self._iri("element", element.id), self._triples.add
        self._named(iri, TOPO.LinearElement if element.linear else TOPO.NonLinearElement, element)
        self._origin(iri, element.sources, element.geometry)
        add(iri, KG.lengthM, _double(element.length_m and round(element.length_m, 3)))
        add(iri, RI.begin, _double(element.begin_m))
        add(iri, RI.end, _double(element.end_m))
        add(iri, KG.normalDirection, _text(element.normal_direction))
        add(iri, KG.drawing, terms.text(wkt(element.drawing)) if element.drawing else None)
        self._positions(iri, element)
        if not element.parts:
            return
        collection, parts = f"{iri}/parts", [self._link("element", part) for part in element.parts]
        add(iri, TOPO.elementCollection, terms.node(collection))
        add(collection, RDF.type, terms.node(TOPO.OrderedCollection if element.ordered else TOPO.UnorderedCollection))
        holder, predicate = collection, TOPO.elementPartList
        for place, part in enumerate(parts):
            add(collection, TOPO.elementPart, part)
            if element.ordered:
                add(holder, predicate, terms.node(f"{collection}/{place}"))
                holder, predicate = f"{collection}/{place}", RDF.rest
                add(holder, RDF.first, part)
        if element.ordered:
            add(holder, RDF.rest, terms.node(RDF.nil))
            add(collection, TOPO.sequence, terms.integer(1))

    def _positions(self, iri: str, element: Element) -> None:
        """Each end has one intrinsic coordinate, whatever the systems, so that a step has one `reaches`."""
        holder, add = f"{iri}/position", self._triples.add
        add(iri, TOPO.associatedPositioningSystem, terms.node(holder))
        first = self._link("system", element.marks[0].system) if element.marks else None
        self._triples.describe(holder, TOPO.AssociatedPositioningSystem, {TOPO.positioningSystem: first})
        for at in {*((0, 1) if element.linear else (0,)), *(mark.at for mark in element.marks)}:
            add(holder, TOPO.intrinsicCoordinate, terms.node(f"{iri}/{at:.9g}"))
            self._triples.describe(f"{iri}/{at:.9g}", TOPO.IntrinsicCoordinate, {TOPO.intrinsicCoord: _double(at)})
        for number, mark in enumerate(element.marks):
            linear = len(mark.values) == 1
            values = zip(
                [TOPO.measure] if linear else [TOPO.x, TOPO.y, TOPO.z], map(_double, mark.values), strict=False
            )
            statements = dict(values) | {TOPO.positioningSystem: self._link("system", mark.system)}
            add(f"{iri}/{mark.at:.9g}", TOPO.coordinate, terms.node(f"{holder}/{number}"))
            self._triples.describe(
                f"{holder}/{number}", TOPO.LinearCoordinate if linear else TOPO.GeometricCoordinate, statements
            )

    def _relation(self, relation: Relation) -> None:
        statements = {
            TOPO.id: terms.text(relation.id),
            TOPO.elementA: self._link("element", relation.a),
            TOPO.elementB: self._link("element", relation.b),
            TOPO.positionOnA: None if relation.on_a is None else terms.integer(relation.on_a),
            TOPO.positionOnB: None if relation.on_b is None else terms.integer(relation.on_b),
            TOPO.navigability: terms.text(relation.navigability),
            KG.isAssumed: terms.boolean(True) if relation.assumed else None,
        }
        self._triples.describe(self._iri("relation", relation.id), TOPO.PositionedRelation, statements)

    def _entity(self, entity: Entity) -> None:
        iri, add = self._iri("entity", entity.id), self._triples.add
        self._named(iri, RI[entity.kind], entity)
        self._origin(iri, entity.sources, [entity.position] if entity.position else [])
        for name, value in entity.values.items():
            add(iri, RI[name], literal(value))
        for name, other in entity.links:
            add(iri, RI[name], self._link("entity", other))
        for branch, relation in entity.branches:
            add(iri, RI[f"{branch}Branch"], self._link("relation", relation))
        add(
            iri,
            RDF.type,
            terms.node(TOPO.LocatedNetEntity if entity.spots or entity.lines or entity.area else TOPO.NetEntity),
        )
        for number, spot in enumerate(entity.spots):
            statements = {
                TOPO.netElement: self._link("element", spot.element),
                TOPO.intrinsicCoord: _double(spot.at),
                TOPO.applicationDirection: terms.text(spot.direction),
            }
            self._location(iri, f"{iri}/spot/{number}", TOPO.SpotLocationIntrinsic, statements)
        for number, line in enumerate(entity.lines):
            location = f"{iri}/line/{number}"
            self._location(iri, location, TOPO.LinearLocation, {TOPO.applicationDirection: terms.text(line.direction)})
            self._stretches(location, line.stretches, ordered=True)
        if entity.area:
            self._location(iri, f"{iri}/area", TOPO.AreaLocation, {})
            self._stretches(f"{iri}/area", entity.area, ordered=False)

    def _location(self, entity: str, iri: str, rdf_type: str, statements: Mapping[str, str | None]) -> None:
        self._triples.add(entity, TOPO.location, terms.node(iri))
        self._triples.describe(iri, rdf_type, statements)

    def _stretches(self, location: str, stretches: list[Stretch], *, ordered: bool) -> None:
        """The ontology keeps its own terms for the two fractions from ordered stretches, so those have ours."""
        begin, end = (RI.beginsAt, RI.endsAt) if ordered else (TOPO.intrinsicCoordBegin, TOPO.intrinsicCoordEnd)
        for number, stretch in enumerate(stretches, 1):
            iri = f"{location}/{number}"
            self._triples.add(
                location, TOPO.associatedElement if ordered else TOPO.associatedNetElement, terms.node(iri)
            )
            statements = {
                TOPO.netElement: self._link("element", stretch.element),
                TOPO.keepsOrientation: terms.boolean(stretch.begin <= stretch.end),
                TOPO.sequence: terms.integer(number) if ordered else None,
                begin: _double(stretch.begin),
                end: _double(stretch.end),
            }
            self._triples.describe(
                iri, TOPO.OrderedAssociatedNetElement if ordered else TOPO.AssociatedNetElementIntrinsic, statements
            )

    def _system(self, system: System) -> None:
        iri = self._iri("system", system.id)
        self._named(iri, TOPO.LinearPositioningSystem if system.linear else TOPO.GeometricPositioningSystem, system)
        self._triples.add(
            iri, TOPO.linearReferencingMethod if system.linear else TOPO.crsDefininition, _text(system.method)
        )
        self._triples.add(iri, TOPO.startMeasure, _double(system.start))
        self._triples.add(iri, TOPO.endMeasure, _double(system.end))
