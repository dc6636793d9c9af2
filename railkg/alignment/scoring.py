"""Scores each site's candidates by codes, names, distance, kind of point and neighbours.

Each piece of evidence multiplies a candidate's odds against the site having no counterpart. How exact the positions
are, which kinds of point are stations, and which codes can be trusted is learnt from the pairs that leave no doubt.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np
import polars as pl

from railkg.alignment.names import Names
from railkg.alignment.sites import Record, Site
from railkg.graph import geo

SEARCH_M = 6000
MAX_CANDIDATES = 10
PASSENGER_KINDS = ("station", "small station", "passenger terminal", "passenger stop", "operational point")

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


def _forms(site: Site) -> Iterator[tuple[str, str, str, str]]:
    """Each code in each form: its tag, what was done to it, the result, and the code as written."""
    for record in site.records:
        given = {"id": [record["id"]] * (record["source"] != "osm"), "taf": record["taf"]}
        given |= {tag: (record[tag] or "").split(";") for tag in ("ref", "uic")}
        for tag, codes in given.items():
            for code in filter(None, map(str.strip, codes)):
                for cut in (0, 2) if len(code) > 2 else (0,):  # two letters or digits may name the country
                    yield tag, f"from {cut}", code[cut:], code
                    yield tag, f"from {cut}, loosely", code[cut:].replace(" ", "").lstrip("0").upper(), code


def _agreements(one: Mapping[str, list], other: Mapping[str, list]) -> dict[tuple[str, ...], str]:
    return {
        (tag, how, other_tag, other_how): f"code {code} fits {other_code}"
        for form in one.keys() & other.keys()
        for tag, how, code in one[form]
        for other_tag, other_how, other_code in other[form]
        if form and how.endswith("loosely") == other_how.endswith("loosely")
    }


def _by_form(site: Site) -> dict[str, list[tuple[str, str, str]]]:
    found = defaultdict(list)
    for tag, how, form, code in _forms(site):
        found[form].append((tag, how, code))
    return found


def _positions(sites: Sequence[Site]) -> pl.DataFrame:
    rows = [(number, record["lon"], record["lat"]) for number, site in enumerate(sites) for record in _central(site)]
    return pl.DataFrame(rows, {"id": pl.Int64, "lon": pl.Float64, "lat": pl.Float64}, orient="row")


def _central(site: Site) -> list[Record]:
    return [record for record in site.records if record["kind"] == site.records[0]["kind"]]


def candidates(sites: Sequence[Site], targets: Sequence[Site], neighbours: Mapping[str, set[str]]) -> list[Candidate]:
    """Every site's candidates with their scores, the best first. `neighbours` is by the id of a target."""
    pairs = geo.near_pairs(_positions(sites), _positions(targets), SEARCH_M).unique(
        ["left", "right"], keep="first", maintain_order=True
    )
    pairs = pairs.filter(pl.int_range(pl.len()).over("left") < MAX_CANDIDATES)
    forms = {
        site: _by_form(site)
        for site in (*(sites[n] for n in set(pairs["left"])), *(targets[n] for n in set(pairs["right"])))
    }
    called = {site: site.names for site in forms}
    by_country = defaultdict(list)
    for left, right, metres in pairs.iter_rows():
        by_country[sites[left].records[0]["country"]].append((sites[left], targets[right], metres))
    found = []
    for near in by_country.values():
        names = Names(name for site in {site for pair in near for site in pair[:2]} for name in called[site][:1])
        some = [
            Candidate(
                site,
                target,
                metres,
                names.likeness(called[site], called[target]),
                _agreements(forms[site], forms[target]),
            )
            for site, target, metres in near
        ]
        _weigh(some, forms)
        _settle(some)
        _consult_neighbours(some, neighbours)
        _settle(some)
        found += some
    return sorted(found, key=lambda candidate: -candidate.score)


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


def _weigh(found: list[Candidate], forms: Mapping[Site, Mapping[str, list]]) -> None:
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
    tags = {
        site: {tag for given in forms[site].values() for tag, *_ in given}
        for one in found
        for site in (one.site, one.target)
    }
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
    share = dict.fromkeys(found, 1.0)
    for _ in range(_ROUNDS):
        totals: dict[Site, float] = defaultdict(lambda: 1.0)
        for one in found:
            totals[one.site] += one.odds * share[one]
        claims: dict[Site, float] = defaultdict(lambda: 1.0)
        claim = {one: one.odds / max(totals[one.site] - one.odds * share[one], 1) for one in found}
        for one in found:
            one.score = one.odds * share[one] / totals[one.site]
            claims[one.target] += claim[one]
        share = {one: max(1 / max(claims[one.target] - claim[one], 1), _SHARED) for one in found}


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
