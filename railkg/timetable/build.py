"""Merges every dataset's trains into one timetable, on the stations that the sources share."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from railkg.errors import Refused
from railkg.graph import countries
from railkg.graph.tables import Tables
from railkg.sources.timetable import check_zone
from railkg.timetable.feed import Feed
from railkg.timetable.planner import calendar, network, transfers
from railkg.timetable.planner.calendar import ALWAYS, Calendar

_YEAR = 366


@dataclass(frozen=True)
class Schedule(Tables):
    """Trains and stops refer to each other by their row numbers."""

    trains: pl.DataFrame
    """Also `variant`: the first train of the same dataset, number and calls. Feeds repeat a train for each period."""
    calls: pl.DataFrame
    passes: pl.DataFrame
    """Each with the IRI of its `station`."""
    stops: pl.DataFrame
    """stop, zone, and the IRI of the `station` that stands for it"""
    frequencies: pl.DataFrame
    datasets: pl.DataFrame
    """dataset, trains, and as day numbers the first, the last and the busiest day"""


def write(feeds: list[Feed], place_of: pl.DataFrame, folder: Path) -> None:
    """`place_of` has each `station`, its `country`, and as its `place` the first station that is one with it."""
    feed = Feed.concat(feeds)
    # A train that two datasets both state, as when an export is loaded again, counts once.
    is_first = feed.trains["iri"].is_first_distinct()
    trains = feed.trains.filter(is_first).with_row_index("train").cast({"train": pl.Int32})
    numbers = trains.select("route", number="train", train="iri")

    def numbered(rows: pl.DataFrame) -> pl.DataFrame:
        return rows.join(numbers, on="train", maintain_order="left").with_columns(train="number").drop("number")

    # Each feed's calls are in the order of its trains, so they are numbered without a join on a million IRIs.
    first_trains = np.cumsum([0, *(one.trains.height for one in feeds)])
    row = pl.concat(one.calls["train"].rle_id() + int(first) for one, first in zip(feeds, first_trains, strict=False))
    calls = feed.calls.with_columns(train=(is_first.cum_sum().cast(pl.Int32) - 1).gather(row)).filter(
        is_first.gather(row)
    )
    called = place_of.filter(pl.col("station").is_in(calls["station"].unique().implode()))
    stops = called.select("country", key="place").unique("key")
    stops = stops.sort("key").with_row_index("stop").cast({"stop": pl.Int32})
    stop_of = place_of.join(stops.select("stop", place="key"), on="place").select("station", "stop")
    calls = calls.join(stop_of, on="station", maintain_order="left").drop("station")
    trains, stops = _with_zones(trains, stops, calls, feed.stops.join(place_of, left_on="iri", right_on="station"))

    no_period = feed.periods.clear(1)
    days, services = calendar.build(pl.concat([no_period, feed.periods.unique("iri", maintain_order=True)]))
    trains = trains.join(services, left_on="period", right_on="iri", how="left", maintain_order="left")
    trains = trains.with_columns(pl.col("service").fill_null(0), assumed=pl.col("service").is_null())

    rules = _rules(feed, numbers, stop_of)
    calls, nodes = _with_nodes(calls, trains, rules.filter(pl.col("type") < 4), stops.height)
    frequencies = numbered(feed.frequencies)
    days.save(folder)
    network.build(trains, calls, frequencies).save(folder)
    transfers.ties(nodes, rules, trains, calls).save(folder)
    Schedule(
        _with_ends(trains, calls),
        calls.drop("platform", "alight_node", "board_node"),
        numbered(feed.passes).select("train", "after", "order", "departure", "station"),
        stops.select("stop", "zone", station="key"),
        frequencies.drop("iri", "route"),
        _datasets(trains, days),
    ).save(folder)


def _with_nodes(
    calls: pl.DataFrame, trains: pl.DataFrame, rules: pl.DataFrame, stop_count: int
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A stop is its own node, unless a rule there names a platform, a route or a train."""
    specific = rules.filter(pl.any_horizontal(pl.col("^(from|to)_(platform|route|train)$").is_not_null()))
    ruled = calls["stop"].is_in(pl.concat([specific["from_stop"], specific["to_stop"]]).implode())
    some = calls.filter(ruled)
    some, nodes = transfers.with_nodes(some.with_columns(trains["route"].gather(some["train"])), rules, stop_count)
    for action in ("alight", "board"):
        node = calls.select(pl.when(action).then("stop").otherwise(-1)).to_series().to_numpy(writable=True)
        node[ruled.to_numpy()] = some[f"{action}_node"]
        calls = calls.with_columns(pl.Series(f"{action}_node", node))
    return calls, nodes


def _known_zone(column: pl.Series) -> pl.Series:
    for name in column.drop_nulls().unique():
        try:
            check_zone(name, "")
        except Refused:
            column = column.replace(name, None)
    return column


def _with_zones(
    trains: pl.DataFrame, stops: pl.DataFrame, calls: pl.DataFrame, stated: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A dataset that names no time zone gets that of most of its stations, or of their country, or else UTC."""
    usual = pl.col("zone").drop_nulls().mode().min()
    trains = trains.with_columns(_known_zone(trains["zone"]))
    own = stated.with_columns(_known_zone(stated["zone"])).group_by(key="place").agg(own=usual)
    stops = stops.join(own, on="key", how="left", maintain_order="left")

    # Trains of one dataset and zone are alike here, so the first of them stands for all.
    kind = trains.select(pl.col("train").min().over("dataset", "zone")).to_series()
    counts = calls.select("stop", train=kind.gather(calls["train"])).group_by("stop", "train").len()

    def at_stops() -> pl.DataFrame:
        served = counts.join(trains.select("train", "dataset", "zone"), on="train")
        served = served.group_by("stop", "dataset", "zone").agg(pl.col("len").sum())
        served = served.sort(pl.col("zone").is_null(), -pl.col("len").cast(pl.Int64), "zone")
        return stops.join(served.unique(["stop", "dataset"], keep="first").drop("len"), on="stop")

    first_zones = {country: zones[0] for country, zones in countries.time_zones().items()}
    national = pl.col("country").replace_strict(first_zones, default=None, return_dtype=pl.String)
    guesses = (
        at_stops()
        .with_columns(zone=pl.coalesce("own", usual.over("stop"), national))
        .group_by("dataset")
        .agg(guess=usual)
    )
    trains = trains.join(guesses, on="dataset", how="left", maintain_order="left")
    trains = trains.with_columns(zone=pl.coalesce("zone", "guess", pl.lit("UTC"))).drop("guess")
    stops = stops.join(at_stops().group_by("stop").agg(usual), on="stop", maintain_order="left")
    stops = stops.with_columns(zone=pl.coalesce("own", "zone")).drop("own")
    return trains.with_columns(zone_number=pl.col("zone").rank("dense") - 1), stops


def _rules(feed: Feed, numbers: pl.DataFrame, stop_of: pl.DataFrame) -> pl.DataFrame:
    """Transfer rules, with stops and trains as numbers. A rule for a train that does not run is dropped."""
    rules = feed.transfers.with_columns(pl.col("type").fill_null(0))
    named = pl.concat(rules["from_stop", "to_stop", "from_train", "to_train"].get_columns()).implode()
    platforms = feed.stops.filter(pl.col("iri").is_in(named)).drop_nulls("station").unique("iri", keep="last")

    def number(column: pl.Expr, iris: pl.Series, values: pl.Series) -> pl.Expr:
        return column.replace_strict(iris, values, default=None, return_dtype=pl.Int32).cast(pl.Int32)

    numbers = numbers.filter(pl.col("train").is_in(named))
    for side in ("from", "to"):
        stop, train = pl.col(f"{side}_stop"), pl.col(f"{side}_train")
        rules = rules.filter(train.is_null() | train.is_in(numbers["train"].implode())).with_columns(
            pl.when(stop.is_in(platforms["iri"].implode())).then(stop).alias(f"{side}_platform"),
            number(stop.replace(platforms["iri"], platforms["station"]), stop_of["station"], stop_of["stop"]),
            number(train, numbers["train"], numbers["number"]),
        )
    return rules


def _with_ends(trains: pl.DataFrame, calls: pl.DataFrame) -> pl.DataFrame:
    bounds = network.starts(calls["train"].to_numpy(), trains.height)
    first, last = (calls["stop", "arrival", "departure"][rows] for rows in (bounds[:-1], bounds[1:] - 1))
    place = np.arange(calls.height) - np.repeat(bounds[:-1], np.diff(bounds))
    each = calls.select("stop", "arrival", "departure", "board", "alight", place=place).hash_rows().to_numpy()
    ends: dict[str, pl.Series | np.ndarray] = {
        "source": first["stop"],
        "destination": last["stop"],
        "leaves": first["departure"],
        "arrives": last["arrival"],
        "calls": np.diff(bounds).astype(np.uint32),
        "course": np.add.reduceat(each, bounds[:-1]),
    }
    key = pl.format("{}/{}", "dataset", "id")
    return (
        trains.with_columns(**ends)
        .with_columns(
            variant=pl.col("train").min().over("dataset", "number", "name", "course"),
            key=pl.when(key.is_duplicated()).then(pl.format("{}~{}", key, "train")).otherwise(key),
        )
        .drop("course", "route", "period")
    )


def _datasets(trains: pl.DataFrame, days: Calendar) -> pl.DataFrame:
    rows = []
    for (dataset,), own in trains.group_by("dataset", maintain_order=True):
        services, counts = np.unique(own["service"], return_counts=True)
        first, last = int(days.first[services].min()), int(days.last[services].max())
        busiest = None
        if -ALWAYS < first <= last:
            # Counted from where most services begin, as a few may begin years before the rest.
            begin = int(np.clip(np.median(days.first[services]) - _YEAR // 2, first, last))
            busiest = begin + int((counts @ days.running(begin, _YEAR, services)).argmax())
        rows.append((dataset, own.height, first, last, busiest))
    schema = {"dataset": pl.String} | dict.fromkeys(("trains", "first", "last", "busiest"), pl.Int64)
    return pl.DataFrame(rows, schema, orient="row").sort("trains", "dataset", descending=True)
