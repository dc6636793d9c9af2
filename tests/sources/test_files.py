"""Packing, encodings and broken files, which every reader meets."""

import bz2
import gzip
import io
import lzma
import tarfile

import pytest
import zstandard

from railkg.errors import Refused
from tests.builders import TURTLE, Read, gtfs, osm_nodes, rinf, zipped

TEXTS = {
    "rinf": rinf([("ATGo", "Götzis", 9.6, 47.3), ("ATFk", "Feldkirch", 9.6, 47.2)], [("ATGo", "ATFk", 11)]),
    "overpass": osm_nodes((1, 9.6, 47.3, {"name": "Götzis"})).replace("\\u00f6", "ö"),
    "turtle": TURTLE + ':a rdfs:label "Götzis" ; :b :c .',
    "table": "train,station,arrival,departure\n1,Götzis,,08:00\n1,Feldkirch,08:10,\n",
}


def tarred(content):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        entry = tarfile.TarInfo("folder/data")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


PACKINGS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    zstandard.compress,
    tarred,
    lambda data: zipped({"a/b": data, "__MACOSX/._b": "x"}),
]


@pytest.mark.parametrize("kind", TEXTS)
def test_packing_and_encoding_change_nothing(kind):
    text = TEXTS[kind]
    variants = [pack(text.encode()) for pack in PACKINGS]
    variants += [text.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")]
    variants += [("\n\n" + text).replace("\n", "\r\n").encode()]
    clean = Read("data", text).triples
    assert any("Götzis" in term for *_, term in clean)
    assert [Read("data", variant).triples == clean for variant in variants] == [True] * len(variants)


@pytest.mark.parametrize("pack", PACKINGS)
def test_a_cut_archive_is_refused(pack):
    packed = pack(TEXTS["rinf"].encode())
    with pytest.raises(Refused, match=r"^data.* is cut short"):
        Read("data", packed[: len(packed) * 2 // 3])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "data is empty"),
        (b" \n", "data is empty"),
        (bytes(range(256)), "not in a known format"),
        ("<kml/>", "its root is <kml>"),
        ("<!DOCTYPE html><html><body/></html>", "is a web page"),
        ('<RINFData Name="A & B"/>', "line 1: .*written as &amp;"),
        ("code,name\n8.10E+06,Atown\n", "line 2: a spreadsheet has rounded the id"),
        ("code,lat,lon\nA,47,3,9,6\n", "more values than the header"),
        ("colour,size\nred,1\n", r"headings \(colour, size\)"),
        (TEXTS["rinf"][:-30], "data, line 5: the XML is cut short"),
        (TEXTS["overpass"][:-5], "line 1, column .*JSON is cut short"),
        (TEXTS["turtle"][:-5], r"line \d+, column .*RDF is cut short"),
        ('{"elements": [], "remark": "runtime error: Query timed out"}', "Overpass answer that was cut short"),
        ('<!DOCTYPE r [<!ENTITY e "x">]><RINFData>&e;</RINFData>', "declares XML entities"),
        ('{"@context": "http://127.0.0.1:9/context", "@id": "urn:a"}', "remote JSON-LD context"),
        (gtfs({"1": "A 8:00, B 9:00"}, stop_times="trip_id,stop_id"), "stop_times.txt has no column for stop_sequence"),
        (zipped({"stops.txt": "stop_id\nA\n", "trips.txt": "trip_id\n1\n"}), "has no stop_times.txt"),
        ("<RINFData></RINFData>", "holds nothing to load"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old Office format"),
        (zipped({"mimetype": "", "META-INF/manifest.xml": ""}), "OpenDocument"),
        ('{"features": [], "crs": {"properties": {"name": "EPSG:3857"}}}', "positions in EPSG:3857"),
    ],
    ids=range(21),
)
def test_bad_input_is_refused_with_its_cause(content, message):
    with pytest.raises(Refused, match=message):
        Read("data", content)
