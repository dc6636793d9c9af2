"""The review: the queue of doubtful links, and people's decisions."""

from typing import Any

import polars as pl
from django.utils import timezone

from railkg.alignment import questions
from railkg.alignment.models import Decision
from railkg.errors import NotFound, Refused
from railkg.graph.revision import Revision
from railkg.stations.directory import directory_of

Options = dict[str, dict[str, Any]]


def _standing() -> list[list[str]]:
    """The latest decision on each pair, the newest first, as the alignment takes them."""
    latest: dict[tuple[str, str], list[str]] = {}
    for one in Decision.objects.filter(undone=None):
        row = [one.record, one.target, one.verdict, one.user, one.created.isoformat(timespec="seconds")]
        latest.setdefault((one.record, one.target), row)
    return list(latest.values())


def with_decisions(options: Options) -> Options:
    own = {name: value for name, value in options.get("alignment", {}).items() if name != "decisions"}
    own |= {"decisions": decisions} if (decisions := _standing()) else {}
    return {name: given for name, given in (options | {"alignment": own}).items() if given}


def _applied(revision: Revision) -> set[tuple[str, ...]]:
    return set(map(tuple, revision.manifest.options.get("alignment", {}).get("decisions", [])))


def waiting(revision: Revision) -> int:
    """How many decisions, or undoings of them, the graph does not show yet."""
    return len(set(map(tuple, _standing())) ^ _applied(revision))


def queue(revision: Revision, country: str = "") -> pl.DataFrame:
    """A row for each site in doubt, the most doubtful first."""
    decided = [row[0] for row in set(map(tuple, _standing())) - _applied(revision)]
    rows = questions.all_links(revision, country).filter(status="review", site=pl.col("from"))
    return (
        rows.filter(~pl.col("site").is_in(decided))
        .sort("score", "from_id")
        .unique("site", keep="first", maintain_order=True)
    )


def record(revision: Revision, iri: str) -> dict[str, Any]:
    found = directory_of(revision).members.filter(iri=iri).to_dicts()
    if not found:
        raise NotFound(f"There is no station record {iri[:200]}.")
    return found[0]


def choices(revision: Revision, site: str) -> list[dict[str, Any]]:
    """The site's candidates that no one has rejected, the best first."""
    rejected = [row[1] for row in _standing() if row[0] == site and row[2] == Decision.Verdict.REJECTED]
    rows = questions.alignment_of(revision).choices.filter(~pl.col("target").is_in(rejected), site=site)
    rows = rows.join(directory_of(revision).members, left_on="target", right_on="iri")
    return rows.sort("score", -pl.col("distance_m"), descending=True).head(9).to_dicts()


def decide(revision: Revision, site: str, target: str, verdict: str, user: str) -> Decision:
    one, other = record(revision, site), record(revision, target)
    if verdict not in Decision.Verdict.values:
        raise Refused("A verdict is accepted or rejected.")
    if one["source"] == "era" or (one["source"], one["dataset"]) == (other["source"], other["dataset"]):
        raise Refused("A link leads from OSM or a timetable to a record of another source.")
    summary = " – ".join(f"{side['name'] or ''} ({side['id']})".strip() for side in (one, other))
    return Decision.objects.create(record=site, target=target, verdict=verdict, summary=summary, user=user)


def undo(number: int, user: str) -> None:
    if not Decision.objects.filter(pk=number, undone=None).update(undone=timezone.now(), undone_by=user):
        raise NotFound(f"There is no decision {number} to undo.")
