"""The reports."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from railkg.errors import NotFound
from railkg.graph import queries
from railkg.graph.namespaces import RDF
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of
from railkg.verification import pictures, profiles, questions, report, shacl, subjects
from railkg.verification.engine.checking import FAILED

STATUS_WORDS = {
    FAILED: "Errors and warnings",
    "error": "Errors",
    "warning": "Warnings",
    "held": "Held back",
    "unchecked": "Cannot be checked",
    "passed": "Passed",
    "all": "All",
}
_PARAMETER = "set."


def overview(request: HttpRequest) -> HttpResponse:
    revision, iri = revision_of(request), requests.text(request, "element")
    datasets = subjects.verifiable(revision)
    for dataset in datasets if iri else ():
        if not subjects.stored(revision, dataset.name).graph.having(RDF.type).filter(iri=iri).is_empty():
            return redirect(f"{reverse('report', args=[dataset.name])}?{urlencode({'element': iri, 'status': 'all'})}")
    if iri:
        raise NotFound(f"No dataset that can be verified has “{iri[:200]}”.")
    rows = [{"dataset": dataset, "kinds": subjects.kinds(revision, dataset)} for dataset in datasets]
    return render(request, "verification/overview.html", {"rows": rows, "query": queries.text("verification/findings")})


def _run(request: HttpRequest) -> tuple[str, dict[str, str]]:
    """The form sends every parameter, and those of another profile are left out when the profile is switched."""
    profile = requests.text(request, "profile", profiles.DEFAULT)
    known = {name for file in profiles.files(profile) for name in file.parameters}
    given = {
        key.removeprefix(_PARAMETER): requests.text(request, key) for key in request.GET if key.startswith(_PARAMETER)
    }
    return profile, {name: value for name, value in given.items() if value and name in known}


def _frame(request: HttpRequest, name: str) -> dict[str, Any]:
    revision, (profile, settings) = revision_of(request), _run(request)
    found = questions.verify(revision, name, profile, settings)
    kept = {"profile": profile} | {_PARAMETER + key: value for key, value in settings.items()}
    parameters = [
        {"name": key, "field": _PARAMETER + key, "default": default, "given": settings.get(key, "")}
        for key, default in found.book.defaults.items()
    ]
    return {
        "report": found,
        "dataset": revision.dataset(name),
        "profile": profile,
        "profiles": profiles.PROFILES,
        "settings": settings,
        "parameters": parameters,
        "kept": kept,
        "run": urlencode(kept),
        "tiles": [(label, STATUS_WORDS[label], count) for label, count in found.counts.items()],
    }


def report_page(request: HttpRequest, name: str) -> HttpResponse:
    context, revision = _frame(request, name), revision_of(request)
    found: report.Report = context["report"]
    wanted = request.GET.get("format")
    if wanted == "counts":
        return render(request, "verification/counts.html", context)
    fields = (requests.text(request, key) for key in ("rule", "class", "element", "q"))
    chosen = questions.Filter(requests.text(request, "status", FAILED), *fields)
    results = chosen.apply(found.results)
    if wanted == "csv":
        return downloads.as_csv(f"{found.name}-findings", report.COLUMNS, (one.document() for one in results))
    if wanted == "json":
        document = {"findings": [one.document() for one in results], "profile": context["profile"]} | found.summary()
        return downloads.attach(downloads.as_json(document), f"{found.name}-findings", "json")
    if wanted == "shacl":  # of all findings, as a filtered one could say that the plan conforms
        listed = found.results if chosen.status in ("all", "held", "unchecked") else found.having(FAILED)
        response = HttpResponse(shacl.turtle(found, listed), content_type="text/turtle; charset=utf-8")
        return downloads.attach(response, f"{found.name}-report", "ttl")
    if wanted == "geojson":
        return downloads.as_geojson(found.name, pictures.geojson(revision, found, results, context["kept"]))
    page, numbers = requests.page_of(request, results), pictures.numbers(results)
    alike = questions.Filter(chosen.status, element=chosen.element).apply(found.results)
    context |= pictures.picture(revision, found, results, context["kept"]) | {
        "tab": "findings",
        "filter": chosen,
        "statuses": STATUS_WORDS,
        "rules": sorted({one.rule.name for one in alike} | {chosen.rule} - {""}),
        "classes": sorted(({one.element.kind for one in alike} | {chosen.kind}) - {""}),
        "page": page,
        "rows": [(one, one.status == FAILED and numbers[one.element.iri][0]) for one in page],
        "focus": next((one.element for one in alike), None) if chosen.element else None,
    }
    return render(request, "verification/report.html", context)


def checks_page(request: HttpRequest, name: str) -> HttpResponse:
    context = _frame(request, name)
    found: report.Report = context["report"]
    if request.GET.get("format") == "csv":
        columns = ("rule", "title", "severity", "passed", "failed", "held", "unchecked")
        return downloads.as_csv(f"{found.name}-rules", columns, found.by_rule)
    rows = sorted(found.by_rule, key=lambda row: (not row["failed"], not row["held"], not row["passed"]))
    return render(request, "verification/checks.html", context | {"tab": "checks", "rows": rows})


def changes_page(request: HttpRequest, name: str) -> HttpResponse:
    context = _frame(request, name)
    context["tab"] = "changes"
    if subjects.previous(revision_of(request), name):
        changes = questions.since_last_version(revision_of(request), name, context["profile"], context["settings"])
        if request.GET.get("format") == "csv":
            rows = (one.document() for one in changes.findings)
            return downloads.as_csv(f"{name}-changes", ("change", *report.COLUMNS, "before"), rows)
        context |= {
            "changes": changes,
            "findings": changes.findings[:200],
            "page": requests.page_of(request, changes.elements),
        }
    return render(request, "verification/changes.html", context)
