"""The console's examples: every app's queries/*.rq. A file's first line is a comment that gives its title."""

from dataclasses import dataclass

from railkg import assets
from railkg.explore import parameters
from railkg.explore.resources import Reader
from railkg.graph import queries
from railkg.graph.revision import Revision

_TOPICS = {
    "stations": "Stations",
    "timetable": "Timetables",
    "topology": "Topology",
    "alignment": "Alignment",
    "verification": "Verification",
    "rollingstock": "Rolling stock",
    "operations": "Operations",
    "explore": "The graph",
}


@dataclass(frozen=True)
class Example:
    name: str
    topic: str
    title: str
    query: str


def _examples(revision: Revision) -> dict[str, Example]:
    found, reader = {}, Reader(revision)
    for app, topic in _TOPICS.items():
        for path in sorted((assets.PACKAGE / app / "queries").glob("*.rq")):
            name = f"{app}/{path.stem}"
            query = parameters.for_this_graph(reader, queries.text(name))
            found[name] = Example(name, topic, query.partition("\n")[0].lstrip("# "), query)
    return found


def examples_for(revision: Revision) -> dict[str, Example]:
    return revision.cached(_examples)
