"""Scores each site's candidates by codes, names, distance, kind of point and neighbours.

Each piece of evidence multiplies a candidate's odds against the site having no counterpart. How exact the positions
are, which kinds of point are stations, and which codes can be trusted is learnt from the pairs that leave no doubt.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import median

import numpy as np
import polars as pl

from railkg.alignment import code_forms, sites
from railkg.alignment.names import Names
from railkg.alignment.sites import Site
from railkg.graph import geo
from railkg.graph.memo import Memo

SEARCH_M = 6000
MAX_CANDIDATES = 10
PASSENGER_KINDS = ("station", "small station", "passenger terminal", "passenger stop", "operational point")
SCHEMA = pl.Schema(
    {
        "site": pl.String(),
        "target": pl.String(),
        "score": pl.Float64(),
        "distance_m": pl.Float64(),
        "evidence": pl.String(),
    }
)

_POINTS_PER_M2 = 0.05e-6
"""How densely points lie where a site has no counterpart."""
_NAME_ODDS = ((0, 0.3, 0.5, 0.7, 0.85, 0.99, 1), (-7.0, -5.0, -1.5, 1.5, 3.5, 6.0, 7.5))
"""The logarithm of the odds that a likeness of names gives."""
_SURE_NAME = 0.95
_ENOUGH = 15
_ROUNDS = 6
_SHARED = 0.02
"""At worst, a target that another site claims keeps this share of its odds: OSM can map one station as two."""


@dataclass(eq=False)
class Candidate:
    site: Site
    target: Site
    distance_m: float
    likeness: float | None
    codes: dict[tuple[str, ...], str]
    """For each way in which codes can agree and here do, the words for it."""
    odds: float = 1
    score: float = 0
    evidence: list[str] = field(default_factory=list)


Forms = dict[str, list[tuple[str, str, str]]]
"""For each form of a site's codes: its tag, what was done to it, and the code as written."""


def _forms(records: pl.DataFrame) -> dict[str, Forms]:
    found: dict[str, Forms] = {site: defaultdict(list) for site in records["site"]}
    rows = records.select("iri", "site").join(code_forms.forms(records), on="iri", maintain_order="left_right")
    for site, tag, written, cut, form, loose in rows.drop("iri").iter_rows():
        how = "cut" if cut else "whole"
        found[site][form].append((tag, how, written))
        found[site][loose].append((tag, f"{how}, loosely", written))
    return found


def _agreements(one: Forms, other: Forms) -> dict[tuple[str, ...], str]:
    return {
        (tag, how, other_tag, other_how): f"code {code} fits {other_code}"
        for form in sorted(one.keys() & other.keys())
        for tag, how, code in one[form]
        for other_tag, other_how, other_code in other[form]
        if form and how.endswith("loosely") == other_how.endswith("loosely")
    }


def _central(records: pl.DataFrame) -> pl.DataFrame:
    """A site is as near as the nearest of its records of the leading kind."""
    return records.filter(pl.col("kind") == pl.col("kind").first().over("site")).select("lon", "lat", id="site")


def candidates(sought: pl.DataFrame, targets: pl.DataFrame, sections: pl.DataFrame, memo: Memo) -> pl.DataFrame:
    """Every site's candidates with their scores, the best first. Each country is scored by itself."""
    near = geo.around(targets, sought, SEARCH_M)
    if near.is_empty():
        return pl.DataFrame(schema=SCHEMA)
    targets = targets.join(near, on="site", how="semi", maintain_order="left")
    pairs = geo.near_pairs(_central(sought), _central(targets), SEARCH_M)
    pairs = pairs.unique(["left", "right"], keep="first", maintain_order=True)
    pairs = pairs.filter(pl.int_range(pl.len()).over("left") < MAX_CANDIDATES)
    pairs = pairs.join(sought.select("country", left="iri"), on="left", maintain_order="left")
    pairs = pairs.with_columns(part=pl.col("country").fill_null("")).drop("country").sort("part", maintain_order=True)
    ours, theirs = (
        rows.join(pairs.select("part", site=side).unique(), on="site", maintain_order="left")
        for rows, side in ((sought, "left"), (targets, "right"))
    )
    ends = theirs.select("part", start="id").unique()
    joined = sections.select("start", "end").join(ends, on="start", maintain_order="left")
    joined = joined.join(ends.rename({"start": "end"}), on=["end", "part"], how="semi", maintain_order="left")
    near_in, records_in, joined_in = (
        rows.partition_by("part", as_dict=True, include_key=False)
        for rows in (pairs, pl.concat([ours, theirs]).drop("dataset", "key"), joined)
    )
    found, none = [pl.DataFrame(schema=SCHEMA)], joined.drop("part").clear()
    found += [memo(_scored, some, records_in[part], joined_in.get(part, none)) for part, some in near_in.items()]
    return pl.concat(found).sort("score", descending=True, maintain_order=True)


def _scored(pairs: pl.DataFrame, records: pl.DataFrame, sections: pl.DataFrame) -> pl.DataFrame:
    site_of, forms = sites.of(records), _forms(records)
    called = {iri: site.names for iri, site in site_of.items()}
    names = Names(name for some in called.values() for name in some[:1])
    found = [
        Candidate(
            site_of[one],
            site_of[other],
            metres,
            names.likeness(called[one], called[other]),
            _agreements(forms[one], forms[other]),
        )
        for one, other, metres in pairs.iter_rows()
    ]
    neighbours = defaultdict(set)
    for start, end in sections.iter_rows():
        neighbours[start].add(end)
        neighbours[end].add(start)
    _weigh(found, {site: {tag for given in forms[iri].values() for tag, *_ in given} for iri, site in site_of.items()})
    _settle(found)
    _consult_neighbours(found, neighbours)
    _settle(found)
    scores, evidence = pl.Series([one.score for one in found]), pl.Series(["; ".join(one.evidence) for one in found])
    return pairs.select(site="left", target="right", score=scores, distance_m="distance", evidence=evidence)


def _beyond_doubt(found: list[Candidate]) -> list[Candidate]:
    """Pairs whose names are alike and have no rival. Without enough names, those that are each other's nearest."""
    alike = [one for one in found if (one.likeness or 0) >= _SURE_NAME]
    uses = Counter(site for one in alike for site in (one.site, one.target))
    sure = [one for one in alike if uses[one.site] == uses[one.target] == 1]
    if len(sure) >= _ENOUGH:
        return sure
    nearest: dict[Site, Candidate] = {}
    for one in found:  # they come nearest first
        nearest.setdefault(one.site, one)
        nearest.setdefault(one.target, one)
    return [one for one in found if nearest[one.site] is one is nearest[one.target] and (one.distance_m) < 500]


def _weigh(found: list[Candidate], tags: Mapping[Site, set[str]]) -> None:
    sure = _beyond_doubt(found)
    # Distances follow a log-logistic law, whose long tail allows for the odd point that is far out.
    logs = np.log([max(one.distance_m, 10) for one in sure] + [40, 80, 200] * 2)
    middle, spread = float(np.median(logs)), max(float(np.diff(np.percentile(logs, [50, 90]))[0]) / math.log(9), 0.4)
    kinds, matched = (
        Counter(target.records[0]["kind"] for target in {one.target for one in found}),
        Counter(one.target.records[0]["kind"] for one in sure),
    )
    usual = {
        kind: (matched[kind] + 3 * (0.6 if kind in PASSENGER_KINDS else 0.05)) / (count + 3)
        for kind, count in kinds.items()
    }
    best_kind = max(usual.values())
    agreeing, everywhere = (
        Counter(way for one in sure for way in one.codes),
        Counter(way for one in found for way in one.codes),
    )
    compared = Counter((tag, other) for one in sure for tag in tags[one.site] for other in tags[one.target])
    expected = {
        (way[0], way[2]) for way, count in agreeing.items() if count >= max(_ENOUGH, 0.9 * compared[way[0], way[2]])
    }
    inexact = _inexact_odds(found)
    for one in found:
        metres = max(one.distance_m, math.exp(middle) / 2)
        tail = math.exp((math.log(metres) - middle) / spread)
        odds = tail / (1 + tail) ** 2 / spread / (2 * math.pi * metres**2) / _POINTS_PER_M2
        odds *= usual[one.target.records[0]["kind"]] / best_kind
        one.evidence = [f"{one.distance_m:,.0f} m apart, where {math.exp(middle):,.0f} m is usual"]
        if one.likeness is not None:
            odds *= math.exp(np.interp(one.likeness, *_NAME_ODDS)) * (inexact if 0.6 < one.likeness < 1 else 1)
            grade = next(
                words
                for least, words in (
                    (1, "the same name"),
                    (0.7, "similar names"),
                    (0.4, "names alike in part"),
                    (0, "different names"),
                )
                if one.likeness >= least
            )
            one.evidence.insert(0, grade)
        if one.codes:
            way = max(one.codes, key=lambda way: (_trust(agreeing[way], everywhere[way], way), way))
            odds *= _trust(agreeing[way], everywhere[way], way)
            one.evidence.insert(0, one.codes[way])
        elif any((tag, other) in expected for tag in tags[one.site] for other in tags[one.target]):
            odds /= 10
            one.evidence.append("their codes differ")
        if one.target.records[0]["kind"] not in PASSENGER_KINDS and one.target.records[0]["source"] == "era":
            one.evidence.append(f"ERA calls it a {one.target.records[0]['kind']}")
        one.odds = odds


def _inexact_odds(found: list[Candidate]) -> float:
    """Where the two sources nearly always spell a station alike, a name with a word more is another point's."""
    best: dict[Site, float] = {}
    for one in found:
        best[one.site] = max(best.get(one.site, 0), one.likeness or 0)
    alike = [likeness for likeness in best.values() if likeness > 0.7]
    share = (sum(likeness < 1 for likeness in alike) + 3) / (len(alike) + 9)
    return (3 * share) ** 2


def _trust(sure: int, all_pairs: int, way: tuple[str, ...]) -> float:
    """The odds that an agreement of codes gives. Those that agree only without case or zeros can be a neighbour's."""
    return 10 ** (min(1, 2 * (sure + 1) / (all_pairs + 1)) * (6 if way[1].endswith("loosely") else 7))


def _settle(found: list[Candidate]) -> None:
    """Turn odds into scores. A target that another site claims is worth less."""
    numbers: dict[Site, int] = {}
    site, target = np.array(
        [[numbers.setdefault(end, len(numbers)) for end in (one.site, one.target)] for one in found]
    ).T
    odds, share = np.array([one.odds for one in found]), np.ones(len(found))
    for _ in range(_ROUNDS):
        totals = 1 + np.bincount(site, odds * share)[site]
        scores, claim = odds * share / totals, odds / np.maximum(totals - odds * share, 1)
        claims = 1 + np.bincount(target, claim)[target]
        share = np.maximum(1 / np.maximum(claims - claim, 1), _SHARED)
    for one, score in zip(found, scores.tolist(), strict=True):
        one.score = score


def _consult_neighbours(found: list[Candidate], neighbours: Mapping[str, set[str]]) -> None:
    """A candidate gains if its neighbours along the line are matched to sites that lie around this one as they do."""
    chosen = {one.target.records[0]["id"]: one for one in found if one.score > 0.9}
    for one in found:
        around = [chosen[name] for name in neighbours.get(one.target.records[0]["id"], ()) if name in chosen]
        around = [other for other in around if other.site is not one.site]
        if one.score > 0.001 and around:
            misfit = median(
                [
                    abs(_apart(one.site, other.site) - (span := _apart(one.target, other.target))) / (span + 500)
                    for other in around
                ]
            )
            if misfit < 0.15:
                one.odds *= 2
                one.evidence.append("its neighbours along the line agree")
            elif misfit > 0.5:
                one.odds /= 2
                one.evidence.append("its neighbours along the line disagree")


def _apart(one: Site, other: Site) -> float:
    a, b = (next(record for record in site.records if record["lon"] is not None) for site in (one, other))
    return geo.flat_distance_m((a["lon"], a["lat"]), (b["lon"], b["lat"]))
