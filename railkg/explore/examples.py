"""The console's examples: every app's queries/*.rq. A file's first line is a comment that gives its title."""

from dataclasses import dataclass
from functools import cache

from railkg import assets
from railkg.graph import queries

_TOPICS = {
    "stations": "Stations",
    "alignment": "Alignment",
    "timetable": "Timetables",
    "topology": "Topology",
    "explore": "The graph",
}


@dataclass(frozen=True)
class Example:
    name: str
    topic: str
    title: str
    query: str


@cache
def examples() -> list[Example]:
    found = []
    for app, topic in _TOPICS.items():
        for path in sorted((assets.PACKAGE / app / "queries").glob("*.rq")):
            query = queries.text(f"{app}/{path.stem}")
            found.append(Example(f"{app}/{path.stem}", topic, query.partition("\n")[0].lstrip("# "), query))
    return found
