"""No file can make the server read another file or call an address."""

import io
import json
import zipfile

import pytest

from railkg.errors import Refused
from tests.access.listener import listener
from tests.builders import Read, zipped
from tests.sources.specimens import DOCUMENTS, as_workbook

SECRET = "only-the-server-knows"
XML = ("rinf", "osm-xml", "railml-2", "railml-3", "railml-trains", "rdfxml")
DOCTYPES = (
    '<!DOCTYPE r [<!ENTITY e SYSTEM "{}">]>',
    '<!DOCTYPE r [<!ENTITY % outer SYSTEM "{}.dtd"> %outer;]>',
    '<!DOCTYPE r SYSTEM "{}.dtd">',
    f'<!--{" " * 70_000}--><!DOCTYPE r [<!ENTITY e SYSTEM "{{}}">]>',
)


@pytest.fixture
def places(tmp_path):
    """The same secrets as files and on a server, which must be asked nothing."""
    pages = {
        "/secret": SECRET,
        "/secret.dtd": f'<!ENTITY e "{SECRET}">',
        "/secret.json": json.dumps({"@context": {"name": f"urn:{SECRET}"}}),
    }
    for name, content in pages.items():
        (tmp_path / name[1:]).write_text(content)
    with listener(pages) as server:
        yield f"{server.url}/secret", (tmp_path / "secret").as_uri()
    assert server.asked == []


def outcome(content, **options):
    try:
        read = Read("input", content, **options)
    except Refused as refusal:
        return str(refusal)
    return str([read.triples, read.notes])


@pytest.mark.parametrize("kind", XML)
def test_xml_entities_reach_nothing(places, kind):
    body = DOCUMENTS[kind].rpartition("?>")[2].replace("Götzis", "&e;").replace('name="A"', 'name="&e;"')
    assert "&e;" in body
    named = "railml" if kind.startswith("railml") else kind
    for doctype in (form.format(place) for form in DOCTYPES for place in places):
        assert SECRET not in outcome(doctype + body, format=named)
    assert "declares XML entities" in outcome(DOCTYPES[0].format(places[1]) + body)


def test_a_workbooks_entities_reach_nothing(places):
    with zipfile.ZipFile(io.BytesIO(as_workbook([["code", "name"], ["007", "Atown"]]))) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    for doctype in (form.format(place) for form in DOCTYPES[:3] for place in places):
        changed = {name: text.replace("?>", f"?>{doctype}").replace("Atown", "&e;") for name, text in parts.items()}
        assert SECRET not in outcome(zipped(changed))


def test_an_ontologys_own_entities_are_expanded():
    document = """<!DOCTYPE r:RDF [<!ENTITY x "urn:x:">]><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:x="&x;"><r:Description r:about="&x;a"><x:b r:resource="&x;c"/></r:Description></r:RDF>"""
    assert Read("input", document).triples == {("<urn:x:a>", "<urn:x:b>", "<urn:x:c>")}


def test_json_ld_contexts_reach_nothing(places):
    for url in (f"{place}.json" for place in places):
        for context in (url, [{}, url], {"@import": url}, {"name": {"@id": "urn:name", "@context": url}}):
            document = {"@context": context, "@id": "urn:a", "name": {"name": "A"}}
            assert "remote JSON-LD context" in outcome(json.dumps(document))
