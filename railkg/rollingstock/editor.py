"""The editor's page. Its draft travels in the form, so nothing is kept until it is stored."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from pydantic import ValidationError

from railkg.errors import Refused
from railkg.rollingstock import drafts, questions, shunting
from railkg.rollingstock.stock import Stock, stock_of
from railkg.sources import consist
from railkg.sources.consist import Piece
from railkg.ui import requests

SOURCE = "formation-editor.nt"
"""The source of a dataset that the editor made."""
_OFFERED = 500

Store = Callable[[str, list[Piece], bool], HttpResponse]
"""Takes the dataset's name, the formations, and whether the dataset may be replaced."""


def _free_name(name: str, formations: list[Piece]) -> str:
    taken = {formation.name for formation in formations}
    return next(one for number in count(1) if (one := f"{name} {number}".removesuffix(" 1")) not in taken)


def _added(stock: Stock, form: QueryDict, action: str) -> list[Piece]:
    copies = form.get("count", "1")
    if not (copies.isascii() and copies.isdigit() and len(copies) < 4 and int(copies)):
        raise Refused("The number to add must be from 1 to 999.")
    if action == "add":
        piece = drafts.stored(stock, form.get("piece", ""))
        consist.check_size(int(copies) * len(piece.vehicles()), piece.name)
        return [replace(piece, front=1)] * int(copies)
    given = {name: form.get(f"new_{name}", "") for name in drafts.NewVehicle.model_fields}
    return [drafts.new_vehicle(drafts.NewVehicle(**given | {"name": given["name"].strip()[:200] or "vehicle"}))] * int(
        copies
    )


def _with_member(members: list[Piece], action: str, place: int) -> list[Piece]:
    before, member, after = members[:place], members[place], members[place + 1 :]
    match action:
        case "turn":
            return [*before, shunting.turned(member) if member.front else replace(member, front=1), *after]
        case "forward":
            return [*before[:-1], member, *before[-1:], *after]
        case "back":
            return [*before, *after[:1], member, *after[1:]]
        case "dissolve":
            return [*before, *drafts.loosened(member).members, *after]
        case "remove":
            return before + after
    raise ValueError(action)


def apply(stock: Stock, formations: list[Piece], form: QueryDict) -> list[Piece]:
    """Do what the pressed button says: an action, the formation's number, and for some a member's number."""
    action, *numbers = form.get("do", "rename").split()
    if action == "rename":
        return formations
    if action == "new":
        return [*formations, consist.formation(_free_name("New formation", formations), [])]
    number = int(numbers[0] if numbers else form.get("target", "0"))
    before, one, after = formations[:number], formations[number], formations[number + 1 :]
    match action:
        case "add" | "create":
            changed = [consist.formation(one.name, [*one.members, *_added(stock, form, action)])]
        case "reverse":
            changed = [shunting.reverse(one)]
        case "split":
            front, rear = shunting.split(one, int(numbers[1]))
            changed = [front, replace(rear, name=_free_name(one.name, formations))]
        case "couple":
            changed, after = [shunting.couple(one, after[0])], after[1:]
        case "swap":
            changed, after = [after[0], one], after[1:]
        case "discard":
            changed = []
        case _:
            changed = [consist.formation(one.name, _with_member(list(one.members), action, int(numbers[1])))]
    return drafts.checked([*before, *changed, *after])


def _opened(request: HttpRequest, stock: Stock) -> tuple[list[Piece], str]:
    """The formations to begin with, and the dataset that they replace. The editor's own datasets open whole."""
    if not (wanted := requests.text(request, "formation")):
        return [consist.formation("New formation", [])], ""
    record = stock.resolve(wanted)
    dataset = requests.revision_of(request).manifest.datasets.get(record["dataset"])
    if dataset and dataset.source == SOURCE and not record["holder"]:
        keys = questions.find(stock).filter(dataset=dataset.name)["key"]
        return [drafts.loosened(drafts.stored(stock, key)) for key in keys], dataset.name
    piece = drafts.loosened(replace(drafts.stored(stock, record["key"]), front=1))
    return [replace(piece, name=f"{piece.name[:190]} (edited)")], ""


def _posted(stock: Stock, form: QueryDict) -> list[Piece]:
    try:
        formations = drafts.read(stock, drafts.Draft.model_validate_json(form.get("draft", "")))
    except ValidationError:
        raise Refused("The editor's form is damaged. Open the editor again.") from None
    names = (form.get(f"name_{number}", "").strip()[:200] for number in range(len(formations)))
    return [replace(one, name=name or one.name) for one, name in zip(formations, names, strict=True)]


def page(request: HttpRequest, store: Store) -> HttpResponse:
    stock, form, error = stock_of(requests.revision_of(request)), request.POST, ""
    if request.method != "POST":
        formations, replaces = _opened(request, stock)
    else:
        formations, replaces = _posted(stock, form), form.get("replaces", "")
        try:
            if form.get("do") == "store":
                name = form.get("dataset", "").strip() or "".join(one.name.replace("/", "-") for one in formations[:1])
                return store(name, formations, name == replaces)
            formations = apply(stock, formations, form)
        except Refused as refusal:
            error = str(refusal)
        except (ValueError, IndexError):
            error = "That cannot be done to these formations."
    context = {
        "formations": [questions.shown(stock, formation) for formation in formations],
        "draft": drafts.written(stock, formations).model_dump_json(exclude_defaults=True),
        "replaces": replaces,
        "dataset": form.get("dataset", replaces),
        "offered": [
            (title, stock.listing.filter(is_formation=whole, faulty=False).head(_OFFERED).to_dicts())
            for title, whole in (("Vehicles", False), ("Formations, as a sub-formation", True))
        ],
        "has_stock": stock.listing.height,
        "kinds": consist.VEHICLE_KINDS,
        "form": form,
        "error": error,
    }
    return render(request, "rollingstock/editor.html", context, status=400 if error else 200)
