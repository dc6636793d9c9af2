"""The W3C's SPARQL 1.1 Protocol tests, sent as they are to a running server."""

import shutil

import pyoxigraph as ox
import pytest
from rdflib import RDFS, Graph, Namespace

from tests.processes import Installation

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
# The endpoint is read-only, so these get a refusal that says so.
NEED_UPDATES = {
    "update_dataset_default_graph",
    "update_dataset_default_graphs",
    "update_dataset_named_graphs",
    "update_dataset_full",
    "update_post_form",
    "update_post_direct",
    "update_base_uri",
}


def send(client, manifest, request):
    body = manifest.value(request, HT.body)
    headers = manifest.items(manifest.value(request, HT.headers)) if manifest.value(request, HT.headers) else ()
    return client.request(
        str(manifest.value(request, HT.methodName)),
        str(manifest.value(request, HT.absolutePath)).replace("/sparql/", "/sparql", 1),
        headers={str(manifest.value(one, HT.fieldName)): str(manifest.value(one, HT.fieldValue)) for one in headers},
        content=body and manifest.value(body, CNT.chars).encode(manifest.value(body, CNT.characterEncoding)),
    )


def passes(manifest, request, response):
    expected = manifest.value(request, HT.resp)
    if f"StatusCode{response.status_code // 100}xx" not in {
        one.fragment for one in manifest.objects(expected, MF.expectedStatus)
    }:
        return False
    kind, media = str(manifest.value(expected, MF.expectedFormat)), response.headers["Content-Type"]
    if kind == "RDF":
        return all(
            isinstance(quad, ox.Quad) for quad in ox.parse(response.content, ox.RdfFormat.from_media_type(media))
        )
    if kind in ("tabular", "boolean"):
        result = ox.parse_query_results(response.content, ox.QueryResultsFormat.from_media_type(media))
        truth = manifest.value(expected, MF.expectedBoolean)
        return isinstance(result, ox.QueryBoolean) == (kind == "boolean") and (
            truth is None or bool(result) == truth.value
        )
    return True


@pytest.mark.realdata
def test_the_protocol_manifest(real, tmp_path):
    manifest = Graph().parse(real / "w3c/manifest.ttl")
    railkg = Installation(tmp_path / "data")
    railkg("datasets")
    # A load names its graph after the dataset, and the manifest wants names of its own.
    [folder] = railkg.folder.glob("revisions/*/store")
    shutil.rmtree(folder)
    store = ox.Store(folder)
    for data in manifest.objects(None, UT.graphData):
        file = real / "w3c" / manifest.value(data, UT.graph).rpartition("/")[2]
        store.load(path=file, to_graph=ox.NamedNode(manifest.value(data, RDFS.label)))
    store.flush()
    del store

    [entries], failed, tests = manifest.objects(None, MF.entries), {}, 0
    with railkg.serving() as client:
        for test in manifest.items(entries):
            tests += 1
            for request in manifest.items(manifest.value(manifest.value(test, MF.action), HT.requests)):
                response = send(client, manifest, request)
                if not passes(manifest, request, response):
                    failed.setdefault(test.fragment, response.text)
    assert (tests, failed.keys()) == (34, NEED_UPDATES)
    assert all(text.startswith("Updates are refused") for text in failed.values())
