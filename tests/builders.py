"""Small inputs in the real formats."""

import io
import json
import tempfile
import zipfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pyoxigraph as ox

from railkg.graph.namespaces import PREFIXES
from railkg.graph.writer import ntriples
from railkg.sources import formats
from railkg.sources.reading import File, Options, Reading

TURTLE = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items()) + "@prefix : <urn:x:> .\n"


class Read:
    """What a reader makes of a file, without a load."""

    def __init__(self, name, content=None, **options):
        with tempfile.TemporaryDirectory() as scratch:
            path = name if content is None else Path(scratch, "input")
            if content is not None:
                path.write_bytes(content if isinstance(content, bytes) else content.encode())
            reading = Reading("test", Path(scratch), Options(**options))
            self.format = formats.read(File(Path(name).name, path), reading)
        self.frame, self.counts = reading.triples.frame(), reading.report.counts
        self.notes = {note.what: note.count for note in reading.report.notes.values()}

    @property
    def triples(self):
        return set(self.frame.iter_rows())

    def select(self, query):
        store = ox.Store()
        store.load(ntriples(self.frame), ox.RdfFormat.N_TRIPLES)
        return [tuple(term and term.value for term in row) for row in store.query(query, prefixes=PREFIXES)]


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def rinf(points, sections=(), country="AT"):
    """A point is (uopid, name, lon, lat[, type]); a section is (start, end, km[, direction, …] for its tracks)."""
    lines = [f'<RINFData>\n<MemberStateCode Code="{country}"/>']
    for uopid, name, lon, lat, *kind in points:
        lines.append(
            f'<OperationalPoint><OPName Value={quoteattr(name)}/><UniqueOPID Value="{uopid}"/>'
            f'<OPType Value="{kind[0] if kind else 10}"/>'
            f'<OPGeographicLocation Longitude="+{lon}" Latitude="{lat}"/></OperationalPoint>'
        )
    for start, end, km, *directions in sections:
        tracks = "".join(
            f'<SOLTrack><SOLTrackIdentification Value="{number}"/><SOLTrackDirection Value="{direction}"/></SOLTrack>'
            for number, direction in enumerate(directions or [30], 1)
        )
        lines.append(
            f'<SectionOfLine><SOLLineIdentification Value="1"/><SOLOPStart Value="{start}"/>'
            f'<SOLOPEnd Value="{end}"/><SOLLength Value="{km}"/>{tracks}</SectionOfLine>'
        )
    return "\n".join([*lines, "</RINFData>"])


def osm_nodes(*nodes):
    """Overpass JSON from (id, lon, lat, tags); a node is a station unless its tags say otherwise."""
    elements = [
        {"type": "node", "id": number, "lon": lon, "lat": lat, "tags": {"railway": "station"} | tags}
        for number, lon, lat, tags in nodes
    ]
    return json.dumps({"elements": elements})


def gtfs_tables(trips, stops=None, /, zone="Europe/Vienna", **tables):
    """`trips` has each trip's calls, as `A 8:00, B 8:30 8:32`. Trips run daily in 2026, and stops lie 11 km apart.

    Any table can be given whole, with a slash between its rows.
    """
    calls = [
        (trip, number, *call.split()) for trip, text in trips.items() for number, call in enumerate(text.split(", "))
    ]
    stops = stops or {stop: (10, 47 + place / 10) for place, stop in enumerate(sorted({call[2] for call in calls}))}

    def times(given):
        return ",".join(f"{time}:00" for time in (given[0], given[-1])) if given else ","

    usual = {
        "agency": f"agency_name,agency_timezone/Test,{zone.replace('/', '|')}",
        "stops": "stop_id,stop_name,stop_lon,stop_lat/"
        + "/".join(f"{s},{s}town,{x},{y}" for s, (x, y) in stops.items()),
        "routes": "route_id,route_short_name,route_type/R,R,2",
        "trips": "trip_id,route_id,service_id,trip_short_name/" + "/".join(f"{trip},R,daily,{trip}" for trip in trips),
        "calendar": CALENDAR + "daily,1,1,1,1,1,1,1,20260101,20261231",
        "stop_times": "trip_id,stop_sequence,stop_id,arrival_time,departure_time/"
        + "/".join(f"{trip},{number},{stop},{times(given)}" for trip, number, stop, *given in calls),
    }
    return {f"{name}.txt": text.replace("/", "\n").replace("|", "/") + "\n" for name, text in (usual | tables).items()}


def gtfs(*arguments, **tables):
    return zipped(gtfs_tables(*arguments, **tables))


CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date/"
