"""The links, which stations they leave unmatched, and how the rest of ERA compares with OSM."""

from dataclasses import dataclass

import polars as pl

from railkg.alignment import switches
from railkg.alignment.comparison import Comparison
from railkg.alignment.matching import WITHIN_SITE, Alignment
from railkg.alignment.scoring import PASSENGER_KINDS
from railkg.errors import Refused
from railkg.graph import countries
from railkg.graph.revision import Revision
from railkg.stations.directory import directory_of
from railkg.topology.catalogue import catalogue_of

COLUMNS = ["uopid", "osm_id", "status", "score", "distance_m", "evidence", "era_name", "osm_name", "country"]
STOP_COLUMNS = ["dataset", "stop_id", "name", "linked_to", "status", "score", "distance_m", "evidence"]
LINE_COLUMNS = ["status", "name", "country", "length_m", "evidence", "iri"]


@dataclass(frozen=True)
class Coverage:
    """Places, by which of ERA and OSM have them."""

    matched: pl.DataFrame
    era_only: pl.DataFrame
    osm_only: pl.DataFrame


def _alignment(revision: Revision) -> Alignment:
    return Alignment.open(revision.index("alignment"))


def alignment_of(revision: Revision) -> Alignment:
    return revision.cached(_alignment)


def _links(revision: Revision) -> pl.DataFrame:
    links = alignment_of(revision).links
    members = directory_of(revision).members.select(
        "iri", "source", "dataset", "id", "key", "name", "country", "lon", "lat", "place"
    )
    for end in ("from", "to"):
        links = links.join(members.select(pl.all().name.prefix(f"{end}_")), left_on=end, right_on=f"{end}_iri")
    return links.sort("to_id", "from_id")


def _in(rows: pl.DataFrame, country: str) -> pl.DataFrame:
    return rows.filter(country=countries.alpha2(country) or country) if country else rows


def station_links(revision: Revision, country: str = "") -> pl.DataFrame:
    """From OSM to ERA."""
    names = {
        "to_id": "uopid",
        "from_id": "osm_id",
        "to_name": "era_name",
        "from_name": "osm_name",
        "to_country": "country",
    }
    return _in(revision.cached(_links).filter(from_source="osm", to_source="era").rename(names), country)


def stop_links(revision: Revision, country: str = "") -> pl.DataFrame:
    """From timetables to any other source."""
    names = {
        "from_dataset": "dataset",
        "from_id": "stop_id",
        "from_name": "name",
        "to_key": "linked_to",
        "to_country": "country",
    }
    return _in(revision.cached(_links).filter(from_source="timetable").rename(names), country)


def coverage(revision: Revision, country: str = "") -> Coverage:
    """ERA's junctions, depots and the like are not missed in OSM, as it has no station for them."""
    places = _in(directory_of(revision).places, country)
    era, osm = (pl.col("sources").list.contains(source) for source in ("era", "osm"))
    return Coverage(
        places.filter(era & osm),
        places.filter(era & ~osm, pl.col("kind").is_in(PASSENGER_KINDS)),
        places.filter(osm & ~era),
    )


def stop_coverage(revision: Revision) -> pl.DataFrame:
    """For each timetable dataset: its stops, and how many of them have an ERA point or an OSM node."""
    directory = directory_of(revision)
    stops = directory.members.filter(source="timetable").join(directory.places, left_on="place", right_on="key")
    joined = {source: pl.col("sources").list.contains(source).sum() for source in ("era", "osm")}
    return stops.group_by("dataset").agg(stops=pl.len(), **joined).sort("dataset")


def all_links(revision: Revision, country: str = "") -> pl.DataFrame:
    return _in(revision.cached(_links).with_columns(country="to_country"), country)


def site_of(revision: Revision, record: str) -> str:
    """The record that speaks for this one in a review."""
    links = alignment_of(revision).links.filter(pl.col("from") == record)
    within = links.filter(evidence=WITHIN_SITE)["to"]
    return next(iter([*within, *links["site"].drop_nulls()]), record)


def country_names(revision: Revision) -> list[tuple[str, str]]:
    known = directory_of(revision).members.filter(pl.col("source") != "timetable")["country"].drop_nulls().unique()
    return sorted((countries.name(code), code) for code in known)


def _comparison(revision: Revision) -> Comparison:
    return Comparison.open(revision.index("comparison"))


def compared(revision: Revision, what: str, country: str = "") -> pl.DataFrame:
    """sections, tunnels or discrepancies; of the first two, those that are not confirmed come first."""
    rows = _in(getattr(revision.cached(_comparison), what), country)
    return rows.sort(pl.col("status") == "confirmed", "status", "name") if "status" in rows.columns else rows


def plain(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(LINE_COLUMNS) if "status" in rows.columns else rows


def switch_pairs(revision: Revision, plan: str, other: str) -> list[switches.Pair]:
    one, two = map(catalogue_of(revision).network, (plan, other))
    if one is two:
        raise Refused("Choose two different networks.")
    return switches.match(one, two)
