"""Links the records of all sources: people's decisions first, then codes and scores, or the paper's rule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import polars as pl

from railkg.alignment import code_systems, scoring, sites
from railkg.alignment.linker import Link, Linker
from railkg.alignment.scoring import Candidate
from railkg.alignment.sites import Record, Site
from railkg.graph import geo
from railkg.graph.tables import Tables

METHODS = ("scored", "nearest")
RADIUS_M = 200
SURE = 0.9
LIKELY = 0.5
"""A site goes to review if it is at least this likely to have some counterpart, and no candidate is `SURE`."""
WITHIN_SITE = "part of the same site in OSM"
_CHOICES = 5
_CHOICE_SCHEMA = {
    "site": pl.String,
    "target": pl.String,
    "score": pl.Float64,
    "distance_m": pl.Float64,
    "evidence": pl.String,
}

Decided = Sequence[str]
"""A record, a target, accepted or rejected, who said so, and when."""


@dataclass(frozen=True)
class Alignment(Tables):
    links: pl.DataFrame
    choices: pl.DataFrame
    """Each site's best candidates, for a reviewer to pick from."""


def match(
    records: pl.DataFrame,
    sections: pl.DataFrame,
    method: str = METHODS[0],
    radius: int = RADIUS_M,
    decisions: Sequence[Decided] = (),
) -> Alignment:
    era, osm, stops = (records.filter(source=source) for source in ("era", "osm", "timetable"))
    feeds = [rows for _, rows in stops.group_by("dataset", maintain_order=True)]
    points, grouped = sites.singly(era), sites.grouped(osm)
    matcher = _Matcher(records, sections)
    linker = matcher.linker
    linker.offer(_decided(decisions, records, grouped), again=True)
    if method == "nearest":
        linker.offer(nearest(linker.unlinked(osm), era, radius))
    else:
        matcher.score(grouped, points)
        linker.offer((link for site in grouped for link in _within(site)), again=True)

    for feed in feeds:
        linker.offer(code_systems.by_code(feed, era))
    akin = [(other, one, list(code_systems.by_station_code(other, one))) for one, other in combinations(feeds, 2)]
    linker.offer((link for *_, links in akin for link in links), again=True)
    for feed in feeds:
        matcher.score(sites.singly(linker.lacking(feed, "era")), points)
        matcher.score(sites.singly(linker.lacking(feed, "era")), grouped)
    for one, other, shared_codes in akin:
        rest = [linker.lacking(a, f"timetable {b['dataset'][0]}") for a, b in ((one, other), (other, one))]
        if shared_codes:  # two lists of one railway's stations: what is left at one spot was renamed
            linker.offer(nearest(rest[0], rest[1], RADIUS_M), again=True)
        matcher.score(sites.singly(rest[0]), sites.singly(rest[1]))
    return Alignment(linker.table(), pl.DataFrame(matcher.choices, _CHOICE_SCHEMA, orient="row"))


def nearest(records: pl.DataFrame, targets: pl.DataFrame, radius: float) -> Iterator[Link]:
    """The paper's rule: each record's nearest target within the radius."""
    pairs = geo.near_pairs(records.with_columns(id="iri"), targets.with_columns(id="iri"), radius)
    for record, target, distance in pairs.unique("left", keep="first", maintain_order=True).iter_rows():
        score = round(0.9 - 0.4 * distance / radius, 3)
        yield Link(record, target, "matched", score, round(distance, 1), f"nearest, {distance:.0f} m away", record)


def _distance(one: Record, other: Record) -> float | None:
    if one["lon"] is None or other["lon"] is None:
        return None
    return round(geo.flat_distance_m((one["lon"], one["lat"]), (other["lon"], other["lat"])), 1)


def _links(site: Site, target: Record, status: str, score: float, evidence: str, *who: str) -> Iterator[Link]:
    for record in site.records:
        yield Link(
            record["iri"],
            target["iri"],
            status,
            round(score, 3),
            _distance(record, target),
            evidence,
            site.records[0]["iri"],
            *who,
        )


def _within(site: Site) -> Iterator[Link]:
    lead = site.records[0]
    return _links(Site(site.records[1:]), lead, "matched", 1, WITHIN_SITE)


def _decided(decisions: Iterable[Decided], records: pl.DataFrame, grouped: list[Site]) -> Iterator[Link]:
    """A decision holds for its record's whole site. One about a record that is not loaded waits until it is."""
    if not decisions:
        return
    known = {row["iri"]: row for row in records.to_dicts()}
    site_of = {record["iri"]: site for site in grouped for record in site.records}
    for record, target, verdict, by, at in decisions:
        if record in known and target in known:
            site = site_of.get(record) or Site([known[record]])
            yield from _links(
                site, known[target], verdict, float(verdict == "accepted"), f"{verdict} by {by} on {at[:10]}", by, at
            )


class _Matcher:
    def __init__(self, records: pl.DataFrame, sections: pl.DataFrame) -> None:
        self.linker = Linker(records)
        self.choices: list[tuple] = []
        self._neighbours: dict[str, set[str]] = defaultdict(set)
        for start, end in sections.select("start", "end").iter_rows():
            self._neighbours[start].add(end)
            self._neighbours[end].add(start)

    def score(self, sought: Sequence[Site], targets: Sequence[Site]) -> None:
        by_site: dict[Site, list[Candidate]] = defaultdict(list)
        for candidate in scoring.candidates(sought, targets, self._neighbours):
            by_site[candidate.site].append(candidate)
        for site, found in by_site.items():
            lead = site.records[0]["iri"]
            self.choices += [
                (
                    lead,
                    one.target.records[0]["iri"],
                    round(one.score, 3),
                    round(one.distance_m),
                    "; ".join(one.evidence),
                )
                for one in found[:_CHOICES]
            ]
            self._link(site, found, self.linker.verdicts(lead))

    def _link(self, site: Site, found: list[Candidate], verdicts: Mapping[str, str]) -> None:
        """With a candidate rejected, the others share out its score, and the best of them needs a review too."""
        left = [one for one in found if one.target.records[0]["iri"] not in verdicts]
        rest = max(1 - sum(one.score for one in found if one not in left), 1e-12)
        if left and "accepted" not in verdicts.values() and sum(one.score for one in left) / rest >= LIKELY:
            best = left[0]
            status = "matched" if best.score >= SURE else "review"
            links = _links(site, best.target.records[0], status, min(best.score / rest, 1), "; ".join(best.evidence))
            self.linker.offer(links, again=True)
