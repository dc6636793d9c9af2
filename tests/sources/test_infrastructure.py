"""The readers of RINF, OSM and RDF."""

import json

import osmium
import pyoxigraph as ox
import pytest

from railkg import assets
from railkg.graph.namespaces import ERA
from tests.builders import TURTLE, Read, rinf

WAY = """<osm><node id="1" lat="47" lon="9"><tag k="railway" v="station"/><tag k="railway:ref" v="A"/></node>
<node id="2" lat="47.1" lon="9.1"/><node id="3" lat="47.2" lon="9.2"><tag k="amenity" v="cafe"/></node>
<way id="7"><nd ref="1"/><nd ref="2"/><tag k="railway" v="rail"/></way>
<way id="8"><nd ref="2"/><nd ref="3"/><tag k="highway" v="path"/></way>
<relation id="9"><member type="node" ref="1" role="stop"/><tag k="route" v="train"/></relation></osm>"""


def test_rinf_is_written_in_eras_shape():
    read = Read(assets.SAMPLE / "sample-era.xml")
    [row] = read.select("""SELECT ?line ?metres ?km ?speed ?gauge ?supply ?category ?tunnel WHERE {
        ?start era:uopid "ATFk" ; era:canonicalURI ?canonical .
        ?section era:opStart ?canonical ; era:opEnd/era:opName "Frastanz" ; era:lineNationalId/rdfs:label ?line ;
                 era:length ?metres ; era:lengthOfSectionOfLine ?km ; era:track ?track .
        ?track era:trackId "1" ; era:maximumPermittedSpeed ?speed ; era:wheelSetGauge ?gauge ;
               era:contactLineSystem/era:energySupplySystem ?supply ;
               era:trackLoadCapability/era:loadCapabilityLineCategory ?category ;
               era:hasAbstraction/^era:netElement/era:lengthOfTunnel ?tunnel }""")
    concepts = (
        "nominal-track-gauges/rinf/30",
        "energy-supply-systems/rinf/AC20",
        "load-capability-line-categories/rinf/90",
    )
    assert float(row[1]) == pytest.approx(1000 * float(row[2]))
    assert (row[0], *row[3:]) == ("101", "140", *(ERA[f"concepts/{concept}"] for concept in concepts), "720")


def test_rinf_repairs_are_counted():
    read = Read("x", rinf([("LUA  ", "A", "6,1", "49,6"), ("LUA", "A", 6.1, 49.6)], [("LUA", "LUB", 0)], "LU"))
    assert read.select('SELECT ?lat WHERE { [] era:uopid "LUA" ; wgs:location/wgs:lat ?lat }') == [("49.6",)]
    assert read.notes == {
        "id padded with spaces": 1,
        "repeated id among the operational points": 1,
        "section with a length of zero or less": 1,
        "section end that is not a point in this file": 1,
    }


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "points", "sections"),
    [
        *[("BE", 1275, 1704), ("CZ", 3684, 3908), ("DK", 563, 352), ("ES", 2390, 2575), ("FI", 583, 622)],
        *[
            ("LU", 102, 99),
            ("NL", 431, 489),
            ("NL_0", 348, 404),
            ("NL_9", 371, 428),
            ("RO", 2188, 2325),
            ("SI", 316, 322),
        ],
    ],
)
def test_real_rinf_counts(real, name, points, sections):
    read = Read(real / f"era/rinf-xml/{name}.zip")
    typed = [read.frame.filter(o=f"<{kind}>").height for kind in (ERA.OperationalPoint, ERA.SectionOfLine)]
    assert typed == [read.counts["operational points"], read.counts["sections of line"]] == [points, sections]


def test_osm_is_cut_to_rail_in_the_osm2rdf_shape():
    read = Read("x", WAY)
    assert (read.counts, read.notes) == ({"nodes": 2, "ways": 1, "relations": 1}, {"tagged object that is not rail": 2})
    assert read.select("""SELECT ?position ?line ?role WHERE {
        osmway:7 a osm:way ; osmway:member [ osmway:member_id ?node ; osmway:member_pos ?position ] ;
                 geo:hasGeometry/geo:asWKT ?line .
        ?node osmkey:railway:ref "A" .
        osmrel:9 osmrel:member [ osmrel:member_id ?node ; osmrel:member_role ?role ] }""") == [
        ("0", "LINESTRING(9 47,9.1 47.1)", "stop")
    ]


def test_osm_formats_agree(tmp_path):
    (tmp_path / "a.osm").write_text(WAY.replace("<osm>", '<osm version="0.6">'))
    with osmium.SimpleWriter(tmp_path / "a.pbf") as writer:
        for item in osmium.FileProcessor(tmp_path / "a.osm"):
            writer.add(item)
    tags = {"railway": "station", "railway:ref": "A"}
    elements = [
        {"type": "way", "id": 7, "nodes": [1, 2], "tags": {"railway": "rail"}},
        {"type": "node", "id": 1, "lon": 9, "lat": 47, "tags": tags},
        {"type": "node", "id": 2, "lon": 9.1, "lat": 47.1},
        {
            "type": "relation",
            "id": 9,
            "members": [{"type": "node", "ref": 1, "role": "stop"}],
            "tags": {"route": "train"},
        },
    ]
    point = {
        "type": "Feature",
        "id": "node/1",
        "properties": tags,
        "geometry": {"type": "Point", "coordinates": [9, 47]},
    }
    expected = Read("x", WAY).triples
    assert Read(tmp_path / "a.pbf").triples == Read("x", json.dumps({"elements": elements})).triples == expected
    assert Read("x", json.dumps({"features": [point]})).triples == {
        row for row in expected if row[0].endswith(("/1>", "_1>"))
    }


@pytest.mark.realdata
def test_every_real_osm_file_has_rail(real):
    for path in [*real.glob("osm/extracts/*"), *real.glob("osm/tracks/*")]:
        assert Read(path).counts["ways"] > 10, path


@pytest.mark.parametrize("suffix", ["ttl", "nt", "nq", "trig", "n3", "rdf", "jsonld"])
def test_rdf_in_every_format(suffix):
    text = TURTLE + ':a rdfs:label "say \\"hi\\"\\n"@en ; rdf:value 1, 2.5e0, [ a topo:Network ] .'
    written = ox.serialize(ox.parse(text, ox.RdfFormat.TURTLE), None, ox.RdfFormat.from_extension(suffix))
    read = Read("unnamed", written)
    assert len(read.triples) == 5
    assert read.triples == Read("unnamed", text).triples
