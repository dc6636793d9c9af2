"""ERA's register, in any of its shapes, as the few facts that its rules need."""

from collections.abc import Collection
from urllib.parse import unquote

import polars as pl

from railkg.graph import countries, geo
from railkg.graph.namespaces import ERA, RDFS, RI, WGS
from railkg.graph.view import Node as Link
from railkg.graph.view import Number, Text, View
from railkg.stations import register
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.schema import local_name

Position = tuple[float | None, float | None]


def build(facts: Facts, graph: View, elsewhere: pl.DataFrame | None) -> None:
    """`elsewhere` has the points of other datasets, at which this one's sections may end."""
    points = register.point_versions(graph)
    for row in points.iter_rows(named=True):
        point = _thing(facts, row["iri"], ERA.OperationalPoint, row["uopid"], row["name"])
        _placed(facts, point, row["lon"], row["lat"], row["country"], row["swapped"])
    for row in register.read_tunnels(graph).iter_rows(named=True):
        tunnel = _thing(facts, row["iri"], ERA.Tunnel, row["name"], row["name"])
        stated = facts.number(facts.node(tunnel, ERA.startLocation), WGS.long)
        side = "end" if row["swapped"] and row["start_lon"] in (stated, None) else "start"
        _placed(facts, tunnel, row[f"{side}_lon"], row[f"{side}_lat"], row["country"], row["swapped"])
    known = [table.select("uopid", "lon", "lat") for table in (elsewhere, points) if table is not None]
    positions = {uopid: (lon, lat) for uopid, lon, lat in pl.concat(known).iter_rows()}
    # Another dataset's points tell that an end is missing only if this one has none, and draws on them.
    sections = register.section_versions(graph, points)
    has_points = not points.is_empty() or any(end in positions for end in sections["start"])
    for row in sections.iter_rows(named=True):
        section = _thing(facts, row["iri"], ERA.SectionOfLine, None, None)
        facts.add(section, RI.sectionLength, row["length_m"])
        facts.add(section, RI.knowsPoints, has_points or None)
        _ends(facts, section, [row["start"], row["end"]], positions, has_points)
    halves = graph.table(
        ERA.SectionOfLine,
        start=Link(ERA.opStart),
        end=Link(ERA.opEnd),
        length=Number(ERA.length),
        name=Text(RDFS.label),
    )
    for row in halves.join(sections, on="iri", how="anti").iter_rows(named=True):
        section = _thing(facts, row["iri"], ERA.SectionOfLine, None, row["name"])
        facts.add(section, RI.sectionLength, row["length"])
        facts.add(section, RI.knowsPoints, True)
        for side in ("start", "end"):
            facts.add(section, RI.missingEnd, None if row[side] else f"has no {side}")


def _thing(facts: Facts, iri: str, rdf_type: str, code: str | None, name: str | None) -> Node:
    facts.add_type(thing := Node(iri), rdf_type)
    facts.fill(thing, RI.hasId, code or unquote(local_name(iri)))
    facts.fill(thing, RI.hasName, name)
    return thing


def _locate(facts: Facts, thing: Node, lon: float | None, lat: float | None) -> None:
    facts.fill(thing, WGS.long, lon)
    facts.fill(thing, WGS.lat, lat)


def _placed(
    facts: Facts, thing: Node, lon: float | None, lat: float | None, country: str | None, swapped: bool
) -> None:
    """The register's tables have already put a swapped position right."""
    _locate(facts, thing, lon, lat)
    facts.add(thing, RI.hasPosition, (lon is not None and country is not None) or None)
    if swapped and country:
        text = (
            f"latitude {lon} and longitude {lat}, which is in {countries.name(country)} only if the two are exchanged"
        )
        facts.add(thing, RI.swappedPosition, text)


def _ends(facts: Facts, section: Node, ends: Collection[str], positions: dict[str, Position], check: bool) -> None:
    for end in ends:
        if check and end not in positions:
            facts.add(section, RI.missingEnd, f"ends at {end}, which is no known operational point")
    (x1, y1), (x2, y2) = (positions.get(end, (None, None)) for end in ends)
    if x1 is not None and y1 is not None and x2 is not None and y2 is not None:
        facts.add(section, RI.straightLine, float(round(float(geo.distance_m(x1, y1, x2, y2)))))
        _locate(facts, section, (x1 + x2) / 2, (y1 + y2) / 2)
    else:
        _locate(facts, section, *((x2, y2) if x1 is None else (x1, y1)))
