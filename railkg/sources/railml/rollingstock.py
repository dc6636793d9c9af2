"""The vehicles and formations of a railML 2 file. Its vehicles are types, which can stand in many places."""

from dataclasses import replace

from railkg.graph import terms
from railkg.graph.namespaces import RS, mint
from railkg.sources import consist, figures, values, xml
from railkg.sources.consist import ConsistWriter, Piece
from railkg.sources.figures import Figures
from railkg.sources.railml.builder import every
from railkg.sources.reading import File, Reading
from railkg.sources.xml import Element, attribute, child

_CATEGORIES = {"coach": "Coach", "cabcoach": "Coach", "freightwagon": "Wagon", "booster": "SlaveLocomotive"}
_CATEGORIES |= {"motorcoach": "RailCar", "motorvehicle": "Locomotive", "motorvan": "MotorCar", "van": "Van"}


def read(root: Element, file: File, reading: Reading) -> None:
    reader = _Reader(root, file, reading)
    for element in reader.identified("formation").values():
        reader.formation(element)
    for part in every(root, "trainPart"):
        reader.train_part(part)


def _power(vehicle: Element) -> tuple[str, ...]:
    """Tools put the supply in attributes, or only in a description."""
    found: list[str] = []
    for drive in every(vehicle, "propulsion"):
        volts, fuel = values.number(drive.get("voltage")), attribute(drive, "powerType").lower()
        if volts and volts > 0 and fuel not in figures.SELF_POWERED:
            found.append(figures.supply(volts * 1000 if volts < 100 else volts, values.number(drive.get("frequency"))))
        elif fuel == figures.ELECTRIC:
            described = attribute(drive, "description")
            found += figures.power(described if "v" in described.lower() else "") or [fuel]
        else:
            found += figures.power(fuel)
    return tuple(sorted(set(found)))


def _kind(vehicle: Element) -> str:
    if category := _CATEGORIES.get(attribute(vehicle, "vehicleCategory").lower()):
        return category
    passengers = bool(every(vehicle, "passenger"))
    if child(vehicle, "engine") is not None:
        return "RailCar" if passengers or child(vehicle, "wagon") is not None else "Locomotive"
    return "Coach" if passengers else "Wagon" if every(vehicle, "goods") else "Vehicle"


class _Reader:
    def __init__(self, root: Element, file: File, reading: Reading) -> None:
        self._root, self._file, self._reading, self._report = root, file, reading, reading.report
        self._out = ConsistWriter.of(reading)
        self._formations: dict[str, str] = {}
        vehicles = self.identified("vehicle")
        own = {name: self._figures(element) for name, element in vehicles.items()}
        self._types = {}
        for name, element in vehicles.items():
            family = attribute(element, "vehicleFamilyRef")
            kind = _kind(element)
            if kind == "Vehicle" and family in vehicles:
                kind = _kind(vehicles[family])
            piece = Piece(_name(element), kind, own[name].over(own.get(family, Figures())))
            self._types[name] = replace(piece, iri=self._out.vehicle_type(name, piece))

    def identified(self, tag: str) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in every(self._root, tag):
            name = attribute(element, "id")
            if not name or found.setdefault(name, element) is not element:
                self._report.note("skipped", f"{tag} with a missing or repeated id", xml.place(self._file, element))
        return found

    def _figures(self, element: Element) -> Figures:
        given = {
            "length_m": element.get("length"),
            "mass_t": element.get("bruttoWeight") or element.get("weight") or element.get("tareWeight"),
            "axle_load_t": element.get("axleLoad"),
            "speed_kmh": element.get("speed"),
            "gauges_mm": ";".join(filter(None, map(element.get, ("trackGauge", "trackGaugeAlternative")))),
        }
        stated = consist.read_figures(given, self._report, xml.place(self._file, element), {})
        return replace(stated, power=_power(element))

    def formation(self, element: Element) -> None:
        place = xml.place(self._file, element)
        refs = [(values.number(ref.get("orderNumber")), ref) for ref in every(element, "vehicleRef")]
        numbers = [number for number, _ in refs]
        if None in numbers or len(set(numbers)) < len(numbers):
            self._report.note("repaired", "formation with missing or repeated order numbers, ordered as listed", place)
        members: list[Piece] = []
        for _, ref in refs if None in numbers else sorted(refs, key=lambda pair: pair[0] or 0):
            count = max(1, round(values.number(ref.get("vehicleCount")) or 1))
            consist.check_size(len(members) + count, place)
            members += [self._vehicle(ref)] * count
        if not members:
            self._report.note("warning", "formation with no vehicles", place)
        name = attribute(element, "id")
        made = consist.formation(_name(element), members, self._figures(element))
        self._formations[name] = self._out.formation(name, made, place)

    def _vehicle(self, ref: Element) -> Piece:
        name = attribute(ref, "vehicleRef")
        if name not in self._types:
            what = "vehicle that is not in the file, kept with no figures"
            self._report.note("warning", what, f"{xml.place(self._file, ref)}: {name}")
        turned = attribute(ref, "orientation").lower().startswith("revers")
        return replace(self._types.get(name, Piece(name or "vehicle")), front=2 if turned else 1)

    def train_part(self, part: Element) -> None:
        used = child(part, "formationTT")
        name, train = attribute(used, "formationRef"), attribute(part, "id")
        if not (name and train) or attribute(part, "cancellation") in ("true", "1"):
            return
        if name not in self._formations:
            what = "train part's formation that is not in the file"
            self._report.note("skipped", what, f"{xml.place(self._file, part)}: {name}")
            return
        iri = mint("train", self._reading.dataset, train)
        self._reading.triples.add(iri, RS.hasFormation, terms.node(self._formations[name]))
        if attribute(used, "orientationReversed") in ("true", "1"):
            self._reading.triples.add(iri, RS.runsReversed, terms.boolean(True))


def _name(element: Element) -> str:
    return " ".join(attribute(element, "name").split()) or attribute(element, "code") or attribute(element, "id")
