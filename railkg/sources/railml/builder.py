"""Collects the plan of a railML file, and reports the ids that are repeated or missing.

Those flaws also go into the plan, each on the thing that it was found in, for verification to report.
"""

from collections import Counter

from railkg.sources import values, xml
from railkg.sources.plan import Entity, Flaw, Plan
from railkg.sources.reading import File, Kind, Reading
from railkg.sources.xml import Element, attribute, child

_COUNTED = {"Switch": "switches", "Signal": "signals", "Route": "routes"}


def every(element: Element, name: str) -> list[Element]:
    return list(element.iter("{*}" + name))


def number(element: Element | None, name: str) -> float | None:
    return values.number(attribute(element, name))


def flag(element: Element | None, name: str) -> bool | None:
    return {"true": True, "1": True, "false": False, "0": False}.get(attribute(element, name).lower())


def name_of(element: Element) -> str:
    holders = (child(element, tag) for tag in ("name", "assetName", "objectName", "hasName"))
    names = [attribute(element, "name"), *(attribute(holder, "name") for holder in holders)]
    return next(
        filter(None, [*names, attribute(child(element, "designator"), "entry"), attribute(element, "code")]), ""
    )


def extension(element: Element, name: str) -> str:
    """An attribute in any namespace, as national extensions have their own."""
    return next((str(value).strip() for key, value in element.items() if str(key).rpartition("}")[2] == name), "")


class Builder:
    def __init__(self, root: Element, file: File, reading: Reading) -> None:
        self._file, self._report = file, reading.report
        self.plan = Plan(reading.dataset)
        self.aliases: dict[str, str] = {}
        """Ids that stand for an entity, such as that of a signal's interlocking side."""
        self._links: list[tuple[Entity, str, str, Element]] = []
        self._ids: set[str] = set()
        self._owners: dict[Element, tuple[str, str]] = {}
        self._flaws: list[tuple[Element, str, str]] = []
        self._unresolved: list[tuple[Element, str]] = []
        self._check_ids(root)

    def _check_ids(self, root: Element) -> None:
        for element in root.iter():
            if (name := attribute(element, "id")) in self._ids:
                self.note("repaired", "repeated id, which references take for its first use", element)
                self._flaws.append((element, "repeatedId", name))
            elif name:
                self._ids.add(name)
        for element in root.iter():
            for key, value in element.items():
                if str(key).lower().endswith("ref") and (name := str(value).strip()) and name not in self._ids:
                    self.note("skipped", "reference to an id that is not in the file", element, name)
                    self._flaws.append((element, "missingReference", name))

    def note(self, kind: Kind, what: str, element: Element, value: str = "") -> None:
        self._report.note(kind, what, f"{xml.place(self._file, element)}: {value or attribute(element, 'id')}")

    def skip(self, what: str, element: Element) -> None:
        """Leave out a part of the plan that cannot be used as it is written."""
        self.note("skipped", what, element)
        self._owners[element] = ("entity", self._stand_in(element).id)
        self._flaws.append((element, "unusableAs", what))

    def own(self, element: Element, kind: str, name: str) -> None:
        """Flaws in or below this XML element belong to that element, relation or entity."""
        self._owners.setdefault(element, (kind, name))

    def dangling(self, element: Element, name: str) -> None:
        """A reference that the plan needed. An id that is nowhere in the file has been reported already."""
        self._unresolved.append((element, name))
        if name in self._ids or not name:
            self.note("skipped", "reference that is empty, or names a thing of another kind", element, name)

    def new_id(self, element: Element, taken: dict, given: str | None = None) -> str:
        """The element's id. References go to the first thing that has it, and a later one is kept under another."""
        name = attribute(element, "id") if given is None else given
        if name and name not in taken:
            return name
        if not name:
            self.note("repaired", "missing id, made from the line", element, xml.local(element))
        name = name or f"{xml.local(element)}-{xml.line(element)}"
        return next(
            new for count in range(1, len(taken) + 2) if (new := f"{name}~{count}" if count > 1 else name) not in taken
        )

    def entity(self, element: Element, kind: str, given_id: str | None = None) -> Entity:
        entity = Entity(self.new_id(element, self.plan.entities, given_id), kind, name_of(element))
        self.plan.entities[entity.id] = entity
        self.own(element, "entity", entity.id)
        return entity

    def _stand_in(self, element: Element) -> Entity:
        name = attribute(element, "id") or f"{xml.local(element)}-{xml.line(element)}"
        entity = self.entity(element, "SourceElement", name)
        entity.values["kind"] = xml.local(element)
        return entity

    def _owner(self, element: Element) -> tuple[str, str]:
        around = [element, *element.iterancestors()]
        if not any(one in self._owners for one in around):
            self._stand_in(next((one for one in around[:3] if attribute(one, "id")), element))
        return next(self._owners[one] for one in around if one in self._owners)

    def _place_flaws(self) -> None:
        # The innermost first, so that a stand-in for an outer element does not take the flaws of all within it.
        flaws = sorted(self._flaws, key=lambda flaw: -sum(1 for _ in flaw[0].iterancestors()))
        found = [(self._owner(element), name, value) for element, name, value in flaws]
        missing = {(self._owner(element), name) for element, name in self._unresolved if name and name not in self._ids}
        self.plan.flaws = [Flaw(*owner, "missingLink", name) for owner, name in sorted(missing)]
        self.plan.flaws += [Flaw(*owner, name, value) for owner, name, value in found if (owner, value) not in missing]
        for element, name in self._unresolved:
            if (other := self.plan.entities.get(name)) and other.kind == "SourceElement":
                kind, owner = self._owner(element)
                if kind == "entity":
                    self.plan.entities[owner].links.append(("dependsOn", name))

    def link(self, entity: Entity, name: str, target: str, where: Element) -> None:
        """The target may come later in the file. An empty one is no link."""
        if target:
            self._links.append((entity, name, target, where))

    def sections(self, route: Entity, references: list[Element]) -> None:
        """One list of a route's block sections, in which none should come twice."""
        for reference in references:
            self.link(route, "routeContainsBlockSection", attribute(reference, "ref"), reference)
        for name, count in Counter(attribute(reference, "ref") for reference in references).items():
            if count > 1 and name:
                route.links += [("repeatsBlockSection", name)] * (name in self.plan.entities)

    def finish(self) -> Plan | None:
        plan = self.plan
        for entity, name, target, where in self._links:
            if (other := plan.entities.get(self.aliases.get(target, target))) and other.kind != "SourceElement":
                entity.links.append((name, other.id))
            else:
                self.dangling(where, target)
        self._report.count("net elements", len(plan.elements))
        self._report.count("net relations", len(plan.relations))
        kinds = Counter(
            next((word for end, word in _COUNTED.items() if entity.kind.endswith(end)), "other objects")
            for entity in plan.entities.values()
            if entity.kind != "SourceElement"
        )
        for word in (*_COUNTED.values(), "other objects") if plan.elements else ():
            self._report.count(word, kinds[word])
        self._place_flaws()
        return plan if plan.elements else None
