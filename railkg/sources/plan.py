"""A track plan: elements, the relations between them, and what is located on them. Things refer to each other by id."""

from dataclasses import dataclass, field

Point = tuple[float, float]
BOTH, NORMAL, REVERSE = "both", "normal", "reverse"
MICRO, MESO, MACRO = "micro", "meso", "macro"


@dataclass(frozen=True)
class Mark:
    """A point of an element, with its place in a positioning system: a measure, or x and y."""

    at: float
    system: str
    values: tuple[float, ...]


@dataclass
class Element:
    id: str
    name: str = ""
    level: str = MICRO
    linear: bool = True
    length_m: float | None = None
    normal_direction: str = ""
    parts: list[str] = field(default_factory=list)
    ordered: bool = False
    marks: list[Mark] = field(default_factory=list)
    drawing: list[Point] = field(default_factory=list)
    geometry: list[Point] = field(default_factory=list)
    """Longitudes and latitudes."""
    sources: list[str] = field(default_factory=list)
    """The IRIs of what it was derived from."""
    begin_m: float | None = None
    end_m: float | None = None
    """The positions of its ends as the source states them, where those are not zero and its length."""


@dataclass(frozen=True)
class Relation:
    id: str
    a: str
    on_a: int | None
    b: str
    on_b: int | None
    navigability: str = "Both"
    assumed: bool = False


@dataclass(frozen=True)
class Spot:
    element: str
    at: float | None
    """A fraction of the element; below 0 or above 1 if the source puts it beyond an end."""
    direction: str = BOTH


@dataclass(frozen=True)
class Stretch:
    """From one fraction of an element to another; `begin` is the larger where it runs against the element."""

    element: str
    begin: float = 0
    end: float = 1


@dataclass(frozen=True)
class Line:
    stretches: list[Stretch]
    direction: str = BOTH


@dataclass
class Entity:
    id: str
    kind: str
    """Its class in `ri:`."""
    name: str = ""
    spots: list[Spot] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    area: list[Stretch] = field(default_factory=list)
    values: dict[str, str | float | bool | None] = field(default_factory=dict)
    """By property in `ri:`."""
    links: list[tuple[str, str]] = field(default_factory=list)
    """A property in `ri:`, and the id of an entity."""
    branches: list[tuple[str, str]] = field(default_factory=list)
    """For a switch or a crossing: left, right, straight or turning, and the id of that way's relation."""
    position: Point | None = None
    sources: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class System:
    id: str
    name: str = ""
    linear: bool = True
    start: float | None = None
    end: float | None = None
    method: str = ""
    """How measures are counted, or for x and y the coordinate reference system."""


@dataclass(frozen=True)
class Flaw:
    """What was wrong in the source, kept so that verification can report it."""

    kind: str
    """element, relation or entity"""
    id: str
    name: str
    """Its property in `ri:`."""
    value: str


@dataclass
class Plan:
    name: str
    elements: dict[str, Element] = field(default_factory=dict)
    relations: dict[str, Relation] = field(default_factory=dict)
    entities: dict[str, Entity] = field(default_factory=dict)
    systems: dict[str, System] = field(default_factory=dict)
    flaws: list[Flaw] = field(default_factory=list)

    def join(self, a: str, on_a: int, b: str, on_b: int, navigability: str = "Both", *, assumed: bool = False) -> str:
        """Add the relation between two ends unless there is one, and return its id."""
        if (b, on_b) < (a, on_a):
            a, on_a, b, on_b, navigability = b, on_b, a, on_a, {"AB": "BA", "BA": "AB"}.get(navigability, navigability)
        name = f"{a}~{on_a}~{b}~{on_b}"
        return self.relations.setdefault(name, Relation(name, a, on_a, b, on_b, navigability, assumed)).id
