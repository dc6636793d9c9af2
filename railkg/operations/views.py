"""The pages of trains on the lines, and what all pages under /operations/ share."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from railkg.operations import drawing, traffic
from railkg.operations.railway import INFERRED, railway_of
from railkg.timetable import moments, trains
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of


def page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    railway = railway_of(revision_of(request))
    shared = {
        "tab": name,
        "has_lines": railway.sections.height,
        "has_trains": railway.hops.height,
        "inferred": INFERRED,
    }
    return render(request, f"operations/{name}.html", shared | context)


def traffic_page(request: HttpRequest) -> HttpResponse:
    railway = railway_of(revision_of(request))
    found = traffic.by_section(railway, moments.optional_day(requests.text(request, "date")))
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv(
                f"traffic {found.date}", traffic.SECTION_COLUMNS, found.sections.iter_rows(named=True)
            )
        case "geojson":
            return downloads.as_geojson(f"traffic {found.date}", drawing.traffic_features(railway, found))
    shown = requests.page_of(request, found.sections, 15)
    rows = [
        (
            row,
            railway.point(row["from"]),
            railway.point(row["to"]),
            drawing.closure_url(row["from"], row["to"], found.date),
        )
        for row in shown
    ]
    train_km = (found.sections["trains"] * found.sections["length_m"]).sum() / 1000
    return page(
        request, "traffic", found=found, page=shown, rows=rows, train_km=train_km, coverage=traffic.coverage(railway)
    )


def hops_page(request: HttpRequest) -> HttpResponse:
    railway = railway_of(revision_of(request))
    rows = traffic.unplaced(railway)
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv("unplaced-hops", traffic.HOP_COLUMNS, rows.iter_rows(named=True))
        case "geojson":
            return downloads.as_geojson("unplaced-hops", drawing.unplaced_features(railway))
    crossed = railway.steps.filter(railway.sections["gap"].gather(railway.steps["section"]))["section"].unique().sort()
    gaps = [traffic.step(railway, 2 * section) for section in crossed]
    return page(
        request, "hops", page=requests.page_of(request, rows, 25), coverage=traffic.coverage(railway), gaps=gaps
    )


def step_row(step: traffic.Step) -> dict[str, Any]:
    ends = {"from": step.origin.uopid, "to": step.destination.uopid}
    return vars(step) | ends | {"from_name": step.origin.name, "to_name": step.destination.name}


def train_page(request: HttpRequest, key: str) -> HttpResponse:
    railway = railway_of(revision_of(request))
    numbers = trains.identify(railway.timetable, key)
    if len(numbers) > 1:
        return redirect(f"{reverse('trains')}?{urlencode({'q': key})}")
    found = traffic.of_train(railway, numbers[0])
    match request.GET.get("format"):
        case "csv":
            rows = (step_row(step) for hop in found.hops for step in hop.sections)
            return downloads.as_csv(f"sections {found.train.number}", traffic.STEP_COLUMNS, rows)
        case "geojson":
            return downloads.as_geojson(f"sections {found.train.number}", drawing.train_features(railway, numbers[0]))
    return page(request, "train", found=found)
