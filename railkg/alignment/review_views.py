"""The review queue."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from railkg.access.permissions import changes
from railkg.alignment import questions, review
from railkg.alignment.models import Decision
from railkg.errors import Refused
from railkg.stations.directory import directory_of
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of

_LEGEND = {"osm": "The one in doubt", "era": "Best candidate", "era-only": "Other candidates", "link": "Proposed link"}


def queue_page(request: HttpRequest) -> HttpResponse:
    revision, country = revision_of(request), requests.text(request, "country")
    if request.GET.get("format") == "csv":
        columns = ["record", "target", "verdict", "summary", "user", "created", "undone", "undone_by"]
        return downloads.as_csv("decisions", columns, Decision.objects.values())
    queue = review.queue(revision, country)
    place = min(requests.number(request, "at", 0, 10**7) or 0, max(queue.height - 1, 0))
    asked = requests.text(request, "record")
    site = questions.site_of(revision, asked) if asked else queue["site"][place] if queue.height else None
    subject, choices = (review.record(revision, site), review.choices(revision, site)) if site else (None, [])
    if request.GET.get("format") == "geojson":
        return downloads.as_geojson("review", _features(subject, choices))
    context = {
        "subject": subject,
        "choices": choices,
        "place": place,
        "count": queue.height,
        "queued": not asked,
        "country": country,
        "countries": questions.country_names(revision),
        "waiting": review.waiting(revision),
        "page": requests.page_of(request, Decision.objects.all(), 10),
        "latest": Decision.objects.filter(undone=None, user=request.user.get_username()).first(),
    }
    return render(request, "alignment/review.html", context)


def _features(subject: dict[str, Any] | None, choices: list[dict[str, Any]]) -> features.Feature:
    if subject is None:
        return features.collection([])
    here = (subject["lon"], subject["lat"])
    found = [features.line([here, (one["lon"], one["lat"])], "link", "Proposed link") for one in choices[:1]]
    for number, one in enumerate(choices, 1):
        found.append(
            features.point(
                one["lon"],
                one["lat"],
                "era" if number == 1 else "era-only",
                f"{number}. {one['name'] or one['id']}",
                label=True,
            )
        )
    found.append(features.point(*here, "osm", subject["name"] or subject["id"], label=True))
    return features.collection(found, _LEGEND, features.OSM_CREDIT)


def _back(request: HttpRequest) -> HttpResponse:
    kept = {name: request.POST[name] for name in ("country", "at") if request.POST.get(name)}
    return redirect(f"{reverse('review')}?{urlencode(kept)}")


@changes("alignment.add_decision")
def decide(request: HttpRequest) -> HttpResponse:
    revision, given = revision_of(request), request.POST
    target = given.get("reject") or given.get("accept")
    if not target:
        members, station = directory_of(revision).members, directory_of(revision).resolve(given.get("other", ""))
        target = members.filter(place=station.key)["iri"][0]
    if not given.get("record"):
        raise Refused("Name the record that the decision is about.")
    review.decide(
        revision,
        given["record"],
        target,
        "rejected" if given.get("reject") else "accepted",
        request.user.get_username(),
    )
    return _back(request)


@changes("alignment.add_decision")
def undo(request: HttpRequest, number: int) -> HttpResponse:
    review.undo(number, request.user.get_username())
    return _back(request)
