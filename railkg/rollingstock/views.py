from dataclasses import fields

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.graph import queries
from railkg.rollingstock import questions, wording
from railkg.rollingstock.stock import stock_of
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of

_A_PAGE = 20


def formation_list(request: HttpRequest) -> HttpResponse:
    stock, vehicles = stock_of(revision_of(request)), request.GET.get("show") == "vehicles"
    rows = questions.find(stock, requests.text(request, "q"), vehicles=vehicles)
    if request.GET.get("format") == "csv":
        return downloads.as_csv("vehicles" if vehicles else "formations", questions.COLUMNS, rows.to_dicts())
    page = requests.page_of(request, rows, requests.PAGE_SIZE if vehicles else _A_PAGE)
    context = {
        "loaded": stock.listing.height,
        "vehicles": vehicles,
        "page": page,
        "rows": [(row, None if vehicles else questions.shown(stock, stock.assemble(row["iri"])[0])) for row in page],
        "headings": wording.HEADINGS.values(),
        "query": queries.text("rollingstock/formations"),
    }
    return render(request, "rollingstock/list.html", context)


def piece_page(request: HttpRequest, key: str) -> HttpResponse:
    profile = questions.profile(stock_of(revision_of(request)), key)
    piece = profile.formation
    match request.GET.get("format"):
        case "json":
            return downloads.as_json(profile)
        case "csv":
            columns = [field.name for field in fields(questions.Place)]
            return downloads.as_csv(piece.name, columns, map(vars, profile.vehicles))
    context = {
        "profile": profile,
        "piece": piece,
        "headings": wording.HEADINGS.values(),
        "query": piece.is_formation and queries.text("rollingstock/members", formation=piece.iri),
    }
    return render(request, "rollingstock/piece.html", context)
