from typing import Any

from django import template

from railkg.rollingstock import questions, shunting, wording
from railkg.rollingstock.stock import piece_url, stock_of
from railkg.rollingstock.totals import Totals
from railkg.sources.consist import KINDS
from railkg.sources.figures import SELF_POWERED
from railkg.ui.requests import revision_of
from railkg.ui.wording import counted

register = template.Library()
register.filter("piece_url", piece_url)
register.filter("kind_words", lambda kind: KINDS[kind])


@register.filter
def figures(row: Any) -> dict[str, str]:
    return wording.figures(row if isinstance(row, dict) else vars(row))


@register.filter
def drawn_width(length_m: float | None) -> str:
    """In rem: to scale for real vehicles, and no more than a bit longer for a rake that is listed as one."""
    return f"{min(max((length_m or 20) / 4, 4.2), 13):.1f}"


@register.inclusion_tag("rollingstock/of_train.html", takes_context=True)
def formations_of(context: Any, train: str) -> dict[str, Any]:
    """The part of a train's page that shows what it runs with."""
    stock, found = stock_of(revision_of(context.request)), []
    for iri, backwards in stock.trains.filter(train=train)["formation", "reversed"].iter_rows():
        if iri in stock.records:
            piece, _ = stock.assemble(iri)
            found.append(questions.shown(stock, shunting.reverse(piece) if backwards else piece))
    return {"formations": found, "route": context["route"]}


@register.filter
def electric(power: list[str]) -> bool:
    return bool(set(power) - set(SELF_POWERED))


@register.filter
def summary(totals: Totals) -> str:
    words = wording.figures(vars(totals))
    words["Axle load"] = words["Axle load"] and f"{words['Axle load']} an axle"
    return " · ".join(filter(None, [counted(totals.vehicles, "vehicle") * (totals.vehicles > 1), *words.values()]))
