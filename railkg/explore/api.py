from dataclasses import dataclass
from typing import Literal

from django.http import HttpRequest
from ninja import Query, Router

from railkg.explore import domain_pages, ontologies, resources, statistics
from railkg.explore.instances import Instances
from railkg.explore.models import SavedQuery
from railkg.explore.resources import Reader
from railkg.explore.search import Search
from railkg.explore.statements import Group, Statements
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["The graph"])

Kind = Literal["stations", "trains", "lines", "formations", "elements", "terms", "other"]


@dataclass(frozen=True)
class Description:
    iri: str
    name: str
    pages: list[domain_pages.Page]
    outgoing: list[Group]
    incoming: list[Group]


@router.get("/search")
def search(request: HttpRequest, q: str, paging: Paging, kind: Kind | None = None) -> Document:
    """All that has a name or a code, kind after kind, and the best of each kind first."""
    found = Search(revision_of(request), q)
    rows = range(found.counts.get(kind, 0) if kind else sum(found.counts.values()))
    hits = (
        (lambda cut: found.hits(kind, cut.start, cut.stop)) if kind else lambda cut: found.across(cut.start, cut.stop)
    )
    return paging.of("hits", rows, hits) | {"kinds": found.counts}


@router.get("/resource")
def resource(request: HttpRequest, iri: str) -> Description:
    """The first values of each property, out and in. A null `count` stands for too many to count at once."""
    reader = Reader(revision_of(request))
    found = resources.known(reader, iri)
    about = Statements(reader, found)
    sides = about.groups(incoming=False), about.groups(incoming=True)
    return Description(resources.identifier(found), reader.name(found), domain_pages.pages(reader, found), *sides)


@router.get("/classes")
def classes(request: HttpRequest, paging: Paging) -> Document:
    """The classes in use, the largest first."""
    counts = statistics.classes(revision_of(request))
    return paging.of("classes", [{"iri": iri, "instances": count} for iri, count in counts.items()])


@router.get("/instances")
def instances(
    request: HttpRequest, iri: str, paging: Paging, q: str = "", graph: str = "", has: Query[list[str] | None] = None
) -> Document:
    """The instances of a class. Each `has` is a property, a space, and a value as N-Triples spells it."""
    return paging.of("instances", Instances(Reader(revision_of(request)), iri, q, graph, has or ()).rows)


@router.get("/ontologies")
def ontology_list(request: HttpRequest, paging: Paging) -> Document:
    """The ontologies, with the names of their graphs."""
    found = ontologies.ontologies(revision_of(request)).values()
    return paging.of("ontologies", [{"name": one.name, "title": one.title, "graph": one.graph} for one in found])


@router.get("/queries")
def queries(request: HttpRequest, paging: Paging) -> Document:
    """The saved queries. /console/saved/{name}/?format=json runs one."""
    return paging.of("queries", SavedQuery.objects.values("name", "title", "query", "saved"))
