from datetime import datetime
from typing import Any

from django import template

from railkg.stations.directory import Station
from railkg.timetable import boards
from railkg.timetable.timetable import timetable_of, train_url
from railkg.ui.requests import revision_of

register = template.Library()
register.filter("train_url", train_url)

_SHOWN = 12


@register.filter
def clock(moment: datetime) -> str:
    """On the station's own clock; Django's filters would move it to the site's time zone."""
    return f"{moment:%H:%M}"


@register.filter
def weekday(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b}"


@register.filter
def days_after(moment: datetime, start: datetime) -> int:
    return (moment.date() - start.date()).days


@register.inclusion_tag("timetable/station_departures.html", takes_context=True)
def departures(context: Any, station: Station) -> dict[str, Any]:
    """The part of a station's page that the timetable adds: the next departures, or those of a usual morning."""
    timetable = timetable_of(revision_of(context.request))
    board = boards.board(timetable, station)
    now = datetime.now().timestamp()
    coming = [entry for entry in board.trains if entry.time.timestamp() >= now] or board.trains
    return {
        "station": station,
        "served": station.key in timetable.served,
        "board": board,
        "entries": coming[:_SHOWN],
        "region": next(iter(timetable.regions.filter(place=station.key).to_dicts()), None),
    }
