"""RINF XML, written in the shape of ERA's v3.0 graph.

ERA names each validity period by a hash, with `era:canonicalURI` to a readable IRI. Here the readable IRI is the
resource, and is its own canonical IRI, so that it survives a reload. Only a further period of the same thing in one
file gets an IRI of its own.
"""

from datetime import date

from railkg.graph import countries, terms
from railkg.graph.namespaces import COUNTRY, ERA, GEO, RDF, RDFS, WGS, segment
from railkg.sources import values, xml
from railkg.sources.reading import File, Reading
from railkg.sources.rinf_parameters import PARAMETERS, Statements, concept, double
from railkg.sources.xml import Element, attribute, child, children

LICENCE = "European Union Agency for Railways, Register of Infrastructure"
_ABSENT = {"N": ERA.notApplicable, "NYA": ERA.notYetAvailable}


def point_iri(uopid: str) -> str:
    return _iri("operationalPoints", segment(uopid))


def _iri(kind: str, key: str) -> str:
    return ERA[f"functionalInfrastructure/{kind}/{key}"]


def _value(element: Element, name: str) -> str:
    return attribute(child(element, name), "Value")


def _text(value: str) -> str | None:
    return terms.text(value) if value else None


def read(file: File, reading: Reading) -> None:
    reader = _Reader(file, reading)
    for element in xml.stream(file, reading, "MemberStateCode", "OperationalPoint", "SectionOfLine"):
        match xml.local(element):
            case "MemberStateCode":
                reader.member_state(element)
            case "OperationalPoint":
                reader.point(element)
            case _:
                reader.section(element)
    reader.finish()


class _Reader:
    def __init__(self, file: File, reading: Reading) -> None:
        self._file, self._triples, self._report = file, reading.triples, reading.report
        self._country = ""
        self._periods: dict[str, set[str]] = {}
        self._names: dict[str, str] = {}
        self._sections: list[tuple[str, str, str, str]] = []
        self._lines: set[str] = set()
        self._other_parameters = 0

    def member_state(self, element: Element) -> None:
        self._country = attribute(element, "Code").upper()
        if not countries.alpha3(self._country):
            self._report.note("warning", "unknown country code", self._place(element, self._country))

    def point(self, element: Element) -> None:
        uopid = self._id(element, "UniqueOPID")
        if not uopid:
            return self._report.note("skipped", "operational point with no id", self._place(element))
        key = self._begin(element, "operationalPoints", segment(uopid), ERA.OperationalPoint, "operational points")
        if key is None:
            return None
        iri, name = _iri("operationalPoints", key), _value(element, "OPName")
        self._names[uopid] = name or uopid
        location = self._location(child(element, "OPGeographicLocation"))
        self._add(
            iri,
            {
                ERA.uopid: terms.text(uopid),
                ERA.opName: _text(name),
                RDFS.label: terms.text(name or uopid),
                ERA.opType: concept("op-types", _value(element, "OPType")),
                ERA.inCountry: self._in_country(),
                WGS.location: location,
                GEO.hasGeometry: location,
            },
        )
        for code in children(element, "OPTafTapCode"):
            self._triples.add(iri, ERA.tafTAPCode, _text(attribute(code, "Value")))
        for position in children(element, "OPRailwayLocation"):
            reference = self._line_reference(attribute(position, "NationalIdentNum"), position)
            self._triples.add(iri, ERA.lineReference, reference)
        for part in children(element, "OPTrack"):
            if track := self._track(part, "OPTrack", key, iri):
                self._tunnels(part, "OPTrackTunnel", track, key)
                for platform in children(part, "OPTrackPlatform"):
                    self._platform(platform, track)
        for siding in children(element, "OPSiding"):
            self._siding(siding, key, iri)
        return None

    def section(self, element: Element) -> None:
        line, start, end = (self._id(element, name) for name in ("SOLLineIdentification", "SOLOPStart", "SOLOPEnd"))
        if not (start or end):
            return self._report.note("skipped", "section with no start and no end", self._place(element))
        if not (start and end):
            self._report.note("warning", "section with only one end", self._place(element, start or end))
        name = "_".join(map(segment, (line, start, end)))
        key = self._begin(element, "sectionsOfLine", name, ERA.SectionOfLine, "sections of line")
        if key is None:
            return None
        iri, written = _iri("sectionsOfLine", key), _value(element, "SOLLength")
        length = values.number(written)
        if length is None or length <= 0:
            what = "section with no readable length" if length is None else "section with a length of zero or less"
            self._report.note("warning", what, self._place(element, f"{start}–{end} {written}"))
        self._sections.append((iri, start, end, self._place(element)))
        self._add(
            iri,
            {
                ERA.opStart: terms.node(point_iri(start)) if start else None,
                ERA.opEnd: terms.node(point_iri(end)) if end else None,
                ERA.lineNationalId: self._line(line),
                ERA.imCode: _text(_value(element, "SOLIMCode")),
                ERA.solNature: concept("sol-natures", _value(element, "SOLNature")),
                ERA.inCountry: self._in_country(),
                ERA.length: None if length is None else terms.double(round(length * 1000, 3)),
                ERA.lengthOfSectionOfLine: double(written),
            },
        )
        for part in children(element, "SOLTrack"):
            if track := self._track(part, "SOLTrack", key, iri):
                direction = concept("track-running-directions", _value(part, "SOLTrackDirection"))
                self._triples.add(_iri("tracks", track), ERA.trackDirection, direction)
                self._tunnels(part, "SOLTunnel", track, "")
        return None

    def finish(self) -> None:
        """Sections can come before their points, so they get their names last."""
        for iri, start, end, place in self._sections:
            label = f"{self._names.get(start, start or '?')} – {self._names.get(end, end or '?')}"
            self._triples.add(iri, RDFS.label, terms.text(label))
            for missing in sorted({start, end} - {""} - self._names.keys() if self._names else ()):
                self._report.note("warning", "section end that is not a point in this file", f"{place}: {missing}")
        self._report.count("lines", len(self._lines))
        self._report.note_many("skipped", "parameter of a kind that railkg does not keep", self._other_parameters)
        self._report.licence = LICENCE

    def _track(self, element: Element, tag: str, owner_key: str, owner: str) -> str | None:
        name = self._id(element, f"{tag}Identification")
        key = self._begin(element, "tracks", f"{owner_key}_{segment(name)}", ERA.Track, "tracks")
        if key is not None:
            self._part(element, tag, _iri("tracks", key), ERA.trackId, name)
            self._triples.add(owner, ERA.track, terms.node(_iri("tracks", key)))
        return key

    def _siding(self, element: Element, point_key: str, point: str) -> None:
        name = self._id(element, "OPSidingIdentification")
        key = self._begin(element, "sidings", f"{point_key}_{segment(name)}", ERA.Siding, "sidings")
        if key is not None:
            self._part(element, "OPSiding", _iri("sidings", key), ERA.sidingId, name)
            self._triples.add(point, ERA.siding, terms.node(_iri("sidings", key)))
            self._tunnels(element, "OPSidingTunnel", key, point_key, "sidings")

    def _platform(self, element: Element, track: str) -> None:
        name = self._id(element, "OPTrackPlatformIdentification")
        key = self._begin(element, "platforms", f"{track}_{segment(name)}", ERA.PlatformEdge, "platforms")
        if key is not None:
            self._part(element, "OPTrackPlatform", _iri("platforms", key), ERA.platformId, name)
            self._triples.add(_iri("tracks", track), ERA.platformEdge, terms.node(_iri("platforms", key)))

    def _tunnels(self, track: Element, tag: str, track_key: str, point_key: str, kind: str = "tracks") -> None:
        """A tunnel is listed once for each track through it, and is known by its name and where it is."""
        for element in children(track, tag):
            name = self._id(element, f"{tag}Identification")
            start, end = (self._location(child(element, tag + side)) for side in ("Start", "End"))
            where = [side.rpartition("locations/")[2][:-1].replace("/", ",") for side in (start, end) if side]
            iri = _iri("tunnels", "_".join([segment(name), *(where or [point_key or track_key])]))
            abstraction, implementation = ERA[f"topology/netElements/{track_key}"], _iri(kind, track_key)
            self._triples.describe(abstraction, ERA.NetElement, {ERA.hasImplementation: terms.node(implementation)})
            self._triples.add(implementation, ERA.hasAbstraction, terms.node(abstraction))
            self._triples.add(iri, ERA.netElement, terms.node(abstraction))
            if iri in self._periods:
                continue
            self._begin(element, "tunnels", iri.rpartition("/")[2], ERA.Tunnel, "tunnels")
            self._part(element, tag, iri, ERA.tunnelIdentification, name)
            self._add(
                iri,
                {
                    ERA.inCountry: self._in_country(),
                    ERA.startLocation: start,
                    ERA.endLocation: end,
                    ERA.tunnelKilometerStart: double(attribute(child(element, f"{tag}Start"), "Kilometer")),
                    ERA.tunnelKilometerEnd: double(attribute(child(element, f"{tag}End"), "Kilometer")),
                },
            )

    def _part(self, element: Element, tag: str, iri: str, identifier: str, name: str) -> None:
        manager = _text(_value(element, f"{tag}IMCode"))
        self._add(iri, {identifier: _text(name), RDFS.label: _text(name), ERA.imCode: manager})
        for entry in children(element, f"{tag}Parameter"):
            parameter = PARAMETERS.get(entry.get("ID", "").strip())
            if parameter is None:
                self._other_parameters += 1
                continue
            value = attribute(entry, "Value")
            if absent := _ABSENT.get(attribute(entry, "IsApplicable").upper() if not value else ""):
                self._triples.add(iri, absent, terms.node(parameter.term))
                continue
            statements = parameter.statements(value) if value else {}
            if not statements or None in statements.values():
                what = "parameter with a missing or unreadable value"
                self._report.note("skipped", what, self._place(entry, f"{entry.get('ID')} {value}"))
            elif holder := parameter.holder:
                group = attribute(entry, "Set") if parameter.by_set else value
                subject = _iri(holder.path, f"{iri.rpartition('/')[2]}_{segment(group)}")
                self._triples.add(iri, holder.predicate, terms.node(subject))
                self._triples.describe(subject, holder.rdf_type, statements)
            else:
                self._add(iri, statements)

    def _begin(self, element: Element, kind: str, key: str, rdf_type: str, counted_as: str) -> str | None:
        """Write a thing's type and validity, and return its key; None if the file has given it before."""
        canonical = _iri(kind, key)
        start, end = (self._date(element, name) for name in ("ValidityDateStart", "ValidityDateEnd"))
        period = f"{start or ''}_{end or ''}"
        periods = self._periods.setdefault(canonical, set())
        if period in periods:
            self._report.note("skipped", f"repeated id among the {counted_as}", self._place(element, key))
            return None
        key = f"{key}@{period}" if periods else key
        periods.add(period)
        self._report.count(counted_as)
        self._add(
            _iri(kind, key),
            {
                RDF.type: terms.node(rdf_type),
                ERA.canonicalURI: terms.node(canonical),
                ERA.validityStartDate: terms.day(start) if start else None,
                ERA.validityEndDate: terms.day(end) if end else None,
            },
        )
        return key

    def _date(self, element: Element, name: str) -> date | None:
        written = attribute(element, name)
        day = values.day(written) if written else None
        if written and not day:
            self._report.note("skipped", "validity date that is not YYYY-MM-DD", self._place(element, written))
        return day

    def _id(self, element: Element, name: str) -> str:
        holder = child(element, name)
        value = attribute(holder, "Value")
        if holder is not None and value and value != holder.get("Value"):
            self._report.note("repaired", "id padded with spaces", self._place(holder, value))
        return value

    def _location(self, element: Element | None) -> str | None:
        if element is None:
            return None
        lon, lat = (values.number(attribute(element, name)) for name in ("Longitude", "Latitude"))
        if lon is None or lat is None or abs(lon) > 180 or abs(lat) > 90:
            self._report.note("skipped", "position that is missing or off the globe", self._place(element))
            return None
        iri = ERA[f"locations/{lon}/{lat}"]
        self._triples.add(iri, RDF.type, terms.node(WGS.Point))
        statements = {WGS.lat: terms.double(lat), WGS.long: terms.double(lon), GEO.asWKT: terms.point(lon, lat)}
        self._triples.describe(iri, GEO.Geometry, statements)
        return terms.node(iri)

    def _line(self, name: str) -> str | None:
        if not name:
            return None
        iri = _iri("nationalLines", f"{segment(self._country)}/{segment(name)}")
        if iri not in self._lines:
            self._lines.add(iri)
            self._triples.describe(iri, ERA.NationalRailwayLine, {RDFS.label: terms.text(name)})
        return terms.node(iri)

    def _line_reference(self, line: str, element: Element) -> str | None:
        kilometre = values.number(attribute(element, "Kilometer"))
        if kilometre is None or not line:
            self._report.note("skipped", "railway location with no line or kilometre", self._place(element))
            return None
        iri = _iri("lineReferences", f"{segment(self._country)}/{segment(line)}_{kilometre}")
        statements = {ERA.kilometer: terms.double(kilometre), ERA.lineNationalId: self._line(line)}
        self._triples.describe(iri, ERA.LineReference, statements)
        return terms.node(iri)

    def _in_country(self) -> str | None:
        code = countries.alpha3(self._country)
        return terms.node(COUNTRY[code]) if code else None

    def _add(self, iri: str, statements: Statements) -> None:
        for predicate, term in statements.items():
            self._triples.add(iri, predicate, term)

    def _place(self, element: Element, value: str = "") -> str:
        return xml.place(self._file, element) + (f": {value}" if value else "")
