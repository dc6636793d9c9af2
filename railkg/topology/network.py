"""A network as objects that point to each other."""

from dataclasses import dataclass, field
from functools import cached_property

import shapely

from railkg.graph.groups import Groups
from railkg.sources.plan import BOTH, MACRO, MESO, MICRO, NORMAL, REVERSE, Point
from railkg.topology import reaches
from railkg.topology.tables import NetworkTables

LEVELS = (MICRO, MESO, MACRO)


@dataclass(eq=False)
class Element:
    iri: str
    id: str
    name: str
    level: str
    linear: bool
    length_m: float | None
    normal_direction: str | None
    geometry: list[Point]
    drawing: list[Point]
    sources: list[str]
    parts: list["Element"] = field(default_factory=list, repr=False)
    wholes: list["Element"] = field(default_factory=list, repr=False)
    located: list["Location"] = field(default_factory=list, repr=False)
    joints: list["Joint"] = field(default_factory=list, repr=False)

    def is_against(self, direction: str) -> bool:
        return self.normal_direction in (NORMAL, REVERSE) and direction != self.normal_direction


@dataclass(eq=False)
class Entity:
    iri: str
    id: str
    name: str
    kind: str
    type: str | None
    doubt: str | None
    source: str | None
    speed: float | None
    geometry: list[Point]
    locations: list["Location"] = field(default_factory=list, repr=False)

    @property
    def is_switch(self) -> bool:
        return self.kind.endswith("Switch")


@dataclass(frozen=True)
class Location:
    entity: Entity
    element: Element
    begin: float
    end: float
    direction: str
    spot: bool

    def faces(self, direction: str) -> bool:
        return self.direction in (BOTH, direction)


@dataclass(frozen=True)
class Joint:
    """A relation as seen from one of its elements."""

    relation: str
    end: int | None
    other: Element
    other_end: int | None


State = tuple[Element, str]
"""An element, and the direction in which a train runs along it."""


def _points(text: str | None) -> list[Point]:
    shape = shapely.from_wkt(text, on_invalid="ignore")
    return [(x, y) for x, y in shapely.get_coordinates(shape).tolist()]


class Network:
    def __init__(self, name: str, tables: NetworkTables) -> None:
        self.name, self.tables = name, tables
        self.elements = {
            row["iri"]: Element(
                **{key: row[key] for key in ("iri", "id", "name", "level", "linear", "length_m", "normal_direction")},
                geometry=_points(row["wkt"])
                if row["wkt"]
                else [(row["lon"], row["lat"])] * (None not in (row["lon"], row["lat"])),
                drawing=_points(row["drawing"]) if row["drawing"] else [],
                sources=row["sources"] or [],
            )
            for row in tables.elements.iter_rows(named=True)
        }
        self.entities = {
            row["iri"]: Entity(geometry=_points(row.pop("wkt")), **row) for row in tables.entities.iter_rows(named=True)
        }
        for whole, part in tables.parts.iter_rows():
            self.elements[whole].parts.append(self.elements[part])
            self.elements[part].wholes.append(self.elements[whole])
        for entity, element, *rest in tables.locations.iter_rows():
            location = Location(self.entities[entity], self.elements[element], *rest)
            location.entity.locations.append(location)
            location.element.located.append(location)
        for iri, a, b, *given in tables.relations.select("iri", "a", "b", "on_a", "on_b").iter_rows():
            on_a, on_b = (int(end) if end in (0, 1) else None for end in given)
            self.elements[a].joints.append(Joint(iri, on_a, self.elements[b], on_b))
            self.elements[b].joints.append(Joint(iri, on_b, self.elements[a], on_a))
        for element in self.elements.values():
            _complete_ends(element)

    @cached_property
    def levels(self) -> list[str]:
        """The finest first."""
        return sorted(
            {element.level for element in self.elements.values()}, key=lambda name: (*LEVELS, name).index(name)
        )

    def at(self, level: str) -> list[Element]:
        return [element for element in self.elements.values() if element.level == level]

    @cached_property
    def branches(self) -> dict[str, list[tuple[Entity, str]]]:
        """By relation: the switches and crossings that it leads through. The halves of a slip are left out."""
        found: dict[str, list[tuple[Entity, str]]] = {}
        for entity, relation, branch in self.tables.branches.iter_rows():
            if entity in self.entities and self.entities[entity].kind != "SlipPart":
                found.setdefault(relation, []).append((self.entities[entity], branch))
        return found

    @cached_property
    def moves(self) -> dict[State, dict[State, str]]:
        """Where a train can go next without reversing, and over which relation."""
        ends = {
            (element.iri, joint.relation): joint.end for element in self.elements.values() for joint in element.joints
        }
        found: dict[State, dict[State, str]] = {}
        for relation, source, leaves, target, enters in reaches.ways(self.tables.relations).iter_rows():
            one, other = self.elements[source], self.elements[target]
            leaves = ends[source, relation] if leaves is None else leaves
            enters = ends[target, relation] if enters is None else enters
            start = (one, (NORMAL if leaves else REVERSE) if one.linear else BOTH)
            found.setdefault(start, {})[other, (REVERSE if enters else NORMAL) if other.linear else BOTH] = relation
        return found

    def vertices(self, elements: list[Element]) -> dict[tuple[Element, int], tuple[Element, int]]:
        """For each end, one that stands for all that meet there. A non-linear element is a point."""
        groups: Groups[tuple[Element, int]] = Groups()
        for element in elements:
            if not element.linear:
                groups.join((element, 1), (element, 0))
            for joint in element.joints:
                if joint.other.level == element.level:
                    groups.join((element, joint.end or 0), (joint.other, joint.other_end or 0))
        return {(element, end): groups.find((element, end)) for element in elements for end in (0, 1)}


def _complete_ends(element: Element) -> None:
    """Above the micro level, some files do not say which end a relation joins. Give it a free one."""
    for place, joint in enumerate(element.joints):
        if joint.end is None:
            end = int(any(other.end == 0 for other in element.joints))
            element.joints[place] = Joint(joint.relation, end, joint.other, joint.other_end)
            for number, back in enumerate(joint.other.joints):
                if back.relation == joint.relation and back.other is element and joint.other is not element:
                    joint.other.joints[number] = Joint(back.relation, back.end, element, end)
