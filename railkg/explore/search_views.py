from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from railkg.errors import Refused
from railkg.explore.name_index import KINDS
from railkg.explore.search import Search, as_iri
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of
from railkg.ui.templatetags.ui import resource_url

_OF_EACH_KIND = 8
_SUGGESTIONS = 12


def search_page(request: HttpRequest) -> HttpResponse:
    revision, text, kind = revision_of(request), requests.text(request, "q"), requests.text(request, "kind")
    if kind and kind not in KINDS:
        raise Refused(f"A kind is one of: {', '.join(KINDS)}.")
    if iri := as_iri(revision, text):
        return redirect(resource_url(iri))
    found = Search(revision, text)
    page = requests.page_of(request, range(found.counts.get(kind, 0)))
    start, end = (page.object_list.start, page.object_list.stop) if kind else (0, _OF_EACH_KIND)
    kinds = [{"name": name, "title": KINDS[name], "count": count} for name, count in found.counts.items()]
    shown = [one | {"hits": found.hits(str(one["name"]), start, end)} for one in kinds if kind in ("", one["name"])]
    context = {"searched_for": text, "kind": kind, "kinds": kinds, "shown": shown, "page": page}
    return render(request, "explore/search.html", context)


def suggestions(request: HttpRequest) -> HttpResponse:
    """For the box in the header. Each kind gets its share, so that one with many hits cannot hide the rest."""
    found = Search(revision_of(request), requests.text(request, "q"))
    share = max(2, _SUGGESTIONS // max(len(found.counts), 1))
    return downloads.as_json([hit for kind in found.counts for hit in found.hits(kind, 0, share)])
