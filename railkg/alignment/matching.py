"""Links the records of all sources: people's decisions first, then codes and scores, or the paper's rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import polars as pl

from railkg.alignment import code_systems, scoring, sites
from railkg.alignment.linker import Linker, as_links
from railkg.graph import geo
from railkg.graph.memo import Memo
from railkg.graph.tables import Tables

METHODS = ("scored", "nearest")
RADIUS_M = 200
SURE = 0.9
LIKELY = 0.5
"""A site goes to review if it is at least this likely to have some counterpart, and no candidate is `SURE`."""
WITHIN_SITE = "part of the same site in OSM"
_CHOICES = 5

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
    memo: Memo | None = None,
) -> Alignment:
    era, stops = (sites.singly(records.filter(source=source)) for source in ("era", "timetable"))
    osm = sites.grouped(records.filter(source="osm"))
    matcher = _Matcher(pl.concat([era, osm, stops]), sections, memo or Memo())
    matcher.decide(decisions)
    if method == "nearest":
        matcher.linker.offer(nearest(matcher.linker.unlinked(osm), era, radius))
    else:
        matcher.score(osm, era)
        matcher.join_sites(osm)
    matcher.link_feeds(stops.partition_by("dataset"), era, osm)
    return Alignment(matcher.linker.table(), pl.concat(matcher.choices))


def nearest(records: pl.DataFrame, targets: pl.DataFrame, radius: float) -> pl.DataFrame:
    """The paper's rule: each record's nearest target within the radius."""
    pairs = geo.near_pairs(records.with_columns(id="iri"), targets.with_columns(id="iri"), radius)
    distance = pl.col("distance")
    return as_links(
        pairs.unique("left", keep="first", maintain_order=True),
        "left",
        "right",
        score=(0.9 - 0.4 * distance / radius).round(3),
        distance_m=distance.round(1),
        evidence=pl.format("nearest, {} m away", distance.round().cast(pl.Int64)),
        site=pl.col("left"),
    )


class _Matcher:
    """Its records each have the `site` that they belong to."""

    def __init__(self, records: pl.DataFrame, sections: pl.DataFrame, memo: Memo) -> None:
        self.linker = Linker(records)
        self.choices = [pl.DataFrame(schema=scoring.SCHEMA)]
        self._records, self._sections, self._memo = records, sections, memo

    def decide(self, decisions: Sequence[Decided]) -> None:
        """A decision holds for its record's whole site. One about a record that is not loaded waits until it is."""
        columns = dict.fromkeys(("iri", "target", "status", "by", "at"), pl.String)
        rows = pl.DataFrame(decisions, columns, orient="row")
        rows = rows.join(self._records.select("iri", "site"), on="iri", maintain_order="left").drop("iri")
        evidence = pl.format("{} by {} on {}", "status", "by", pl.col("at").str.head(10))
        rows = rows.with_columns(score=(pl.col("status") == "accepted").cast(pl.Float64), evidence=evidence)
        self.linker.offer(_for_records(rows, self._records, self._records), again=True)

    def join_sites(self, osm: pl.DataFrame) -> None:
        others = osm.filter(pl.col("iri") != pl.col("site"))
        rows = others.select("site", target="site", score=1.0, evidence=pl.lit(WITHIN_SITE)).unique(maintain_order=True)
        links = _for_records(rows, others, osm)
        self.linker.offer(links.with_columns(site=pl.col("from").first().over("to")), again=True)

    def link_feeds(self, feeds: list[pl.DataFrame], era: pl.DataFrame, osm: pl.DataFrame) -> None:
        linker, memo = self.linker, self._memo
        codes = [code_systems.coded(feed) for feed in feeds]
        era_codes = code_systems.coded(era if feeds else era.clear())
        for own in codes:
            linker.offer(code_systems.by_code(own, era_codes, memo))
        pairs = list(combinations(range(len(feeds)), 2))
        shared = [code_systems.by_station_code(codes[later], codes[earlier], memo) for earlier, later in pairs]
        for links in shared:
            linker.offer(links, again=True)
        for feed in feeds:
            for targets in (era, osm):
                if geo.around(targets, feed, scoring.SEARCH_M).height:
                    self.score(linker.lacking(feed, "era"), targets)
        for (earlier, later), links in zip(pairs, shared, strict=True):
            one, other = feeds[later], feeds[earlier]
            if geo.around(one, other, scoring.SEARCH_M).is_empty():
                continue
            rest = [linker.lacking(a, f"timetable {b['dataset'][0]}") for a, b in ((one, other), (other, one))]
            if links.height:  # two lists of one railway's stations: what is left at one spot was renamed
                linker.offer(nearest(rest[0], rest[1], RADIUS_M), again=True)
            self.score(*rest)

    def score(self, sought: pl.DataFrame, targets: pl.DataFrame) -> None:
        found = scoring.candidates(sought, targets, self._sections, self._memo)
        if found.height:
            shown = found.filter(pl.int_range(pl.len()).over("site") < _CHOICES)
            self.choices.append(shown.with_columns(pl.col("score").round(3), pl.col("distance_m").round()))
            self.linker.offer(_for_records(self._chosen(found), sought, targets), again=True)

    def _chosen(self, found: pl.DataFrame) -> pl.DataFrame:
        """With a candidate rejected, the others share out its score, and the best of them needs a review too."""
        verdicts = self.linker.verdicts().select("status", site="from", target="to")
        rows = found.join(verdicts.filter(status="accepted"), on="site", how="anti", maintain_order="left")
        rows = rows.join(verdicts, on=["site", "target"], how="left", maintain_order="left")
        score, is_left = pl.col("score"), pl.col("status").is_null()
        rest = (1 - (score * ~is_left).sum().over("site")).clip(1e-12)
        rows = rows.with_columns(rest=rest).filter(is_left).filter(score.sum().over("site") / pl.col("rest") >= LIKELY)
        return rows.unique("site", keep="first", maintain_order=True).select(
            "site",
            "target",
            "evidence",
            status=pl.when(score >= SURE).then(pl.lit("matched")).otherwise(pl.lit("review")),
            score=(score / pl.col("rest")).clip(0, 1).round(3),
        )


def _for_records(rows: pl.DataFrame, records: pl.DataFrame, targets: pl.DataFrame) -> pl.DataFrame:
    """From rows with a `site` and a `target`, a link for each record of the site."""
    rows = rows.join(records.select("site", "iri", "lon", "lat"), on="site", maintain_order="left_right")
    rows = rows.join(targets.select(target="iri", x="lon", y="lat"), on="target", maintain_order="left")
    metres = geo.distance_m(rows["lon"], rows["lat"], rows["x"], rows["y"])
    return as_links(rows.with_columns(distance_m=pl.Series(metres, nan_to_null=True).round(1)), "iri", "target")
