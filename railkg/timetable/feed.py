"""The `tt:` triples of one dataset, as tables."""

from dataclasses import dataclass

import polars as pl

from railkg.graph.namespaces import RDFS, TT, dataset_of
from railkg.graph.tables import Tables
from railkg.graph.view import Date, Flag, Integer, Node, Number, Text, View
from railkg.sources.timetable import MAX_DAYS, is_first, is_last, past_midnight, with_end_times
from railkg.sources.values import DAY, clock_seconds

FOLLOWS = (TT.forTrain, TT.runsIn, TT.onRoute)

_TIMES = {
    "arrival": Text(TT.hasArrivalTime),
    "arrival_day": Integer(TT.arrivalDayOffset),
    "departure": Text(TT.hasDepartureTime),
    "departure_day": Integer(TT.departureDayOffset),
}


@dataclass(frozen=True)
class Feed(Tables):
    """Things refer to each other by IRI. Times are seconds after the start of the train's day."""

    trains: pl.DataFrame
    calls: pl.DataFrame
    """In the order of `trains`, and then of the stops. Every train has two or more, and their times never go back."""
    passes: pl.DataFrame
    periods: pl.DataFrame
    frequencies: pl.DataFrame
    transfers: pl.DataFrame
    stops: pl.DataFrame
    """Stations and platforms."""


def stated_calls(own: View) -> pl.DataFrame:
    return own.table(
        TT.StationTimetable,
        train=Node(TT.forTrain),
        station=Node(TT.forStation),
        order=Number(TT.hasStopCount),
        platform=Node(TT.atPlatform),
        platform_code=Text(TT.platformCode, (TT.atPlatform, TT.platformCode)),
        pickup=Integer(TT.pickupType),
        drop_off=Integer(TT.dropOffType),
        estimated=Flag(TT.isEstimated),
        km=Number(TT.distanceKm),
        source=Flag(TT.isSourceStation),
        destination=Flag(TT.isDestinationStation),
        **_TIMES,
    ).drop_nulls("train")


def read(graphs: View, own: View, stated: pl.DataFrame) -> Feed:
    calls = _runnable(stated)
    trains = graphs.about(
        calls["train"].unique(maintain_order=True),
        id=Text(TT.sourceId, TT.trainNumber),
        number=Text(TT.trainNumber),
        name=Text(TT.trainName),
        label=Text(RDFS.label),
        headsign=Text(TT.headsign),
        route=Node(TT.onRoute),
        mode=Text((TT.onRoute, TT.mode)),
        operator=Text((TT.onRoute, TT.operatorName)),
        period=Node(TT.runsIn),
        zone=Text(TT.timeZone),
        block=Text(TT.blockId),
    ).with_columns(pl.col("id").fill_null(pl.col("iri").str.extract(r"([^/#]+)/?$")))
    trains = trains.with_columns(
        pl.col("number").fill_null(pl.col("id")),
        pl.col("name").fill_null(pl.when(pl.col("label").ne_missing(pl.col("number"))).then("label")),
        dataset=pl.lit(dataset_of(next(iter(own.files), "")), pl.String),
    ).drop("label")
    passes = own.table(
        TT.Passing,
        train=Node(TT.forTrain),
        station=Node(TT.forStation),
        after=Integer(TT.afterStopCount),
        order=Integer(TT.passOrder),
        **_TIMES,
    )
    frequencies = own.table(
        TT.Frequency,
        train=Node(TT.repeatsTrain),
        start=Integer(TT.startSeconds),
        end=Integer(TT.endSeconds),
        headway=Integer(TT.headwaySeconds),
        exact=Flag(TT.hasExactTimes),
    ).filter(pl.col("headway") > 0, pl.col("start") >= 0, pl.col("end") <= MAX_DAYS * DAY)
    ends = {
        f"{side}_{kind}": Node(TT[side + kind.title()])
        for side in ("from", "to")
        for kind in ("stop", "route", "train")
    }
    transfers = own.table(TT.Transfer, type=Integer(TT.transferType), seconds=Integer(TT.minimumSeconds), **ends)
    stops = [
        graphs.table(kind, zone=Text(TT.timeZone), station=Node(TT.isPlatformOf)) for kind in (TT.Station, TT.Platform)
    ]
    return Feed(trains, calls, _in_seconds(passes), _periods(graphs), frequencies, transfers, pl.concat(stops))


def _in_seconds(rows: pl.DataFrame) -> pl.DataFrame:
    for name in ("arrival", "departure"):
        clock = clock_seconds(rows[name].str.replace(r"(Z|[+-]\d\d:\d\d)$", ""))
        rows = rows.with_columns(clock + rows[f"{name}_day"].fill_null(0).clip(-1, MAX_DAYS) * DAY).drop(f"{name}_day")
    return rows


def _runnable(stated: pl.DataFrame) -> pl.DataFrame:
    """Our own readers leave nothing to mend. RDF from elsewhere may lack times, stop counts or day offsets."""
    calls = (
        _in_seconds(stated)
        .drop_nulls("station")
        .filter(pl.any_horizontal(pl.col("arrival", "departure").is_not_null()))
    )
    end = pl.when("source").then(0).when("destination").then(2).otherwise(1)
    calls = calls.sort("train", end, "order", pl.coalesce("departure", "arrival"))
    calls = past_midnight(with_end_times(calls.filter(~(is_first() & is_last()))))
    return calls.filter(pl.col("departure").max().over("train") <= (MAX_DAYS + 1) * DAY).select(
        "train",
        "station",
        "platform",
        "platform_code",
        "km",
        pl.col("arrival", "departure").cast(pl.Int32),
        pl.col("estimated").fill_null(False),
        board=pl.col("pickup").ne_missing(1) & ~is_last(),
        alight=pl.col("drop_off").ne_missing(1) & ~is_first(),
        on_request=(pl.col("pickup").fill_null(0) > 1) | (pl.col("drop_off").fill_null(0) > 1),
    )


def _periods(graphs: View) -> pl.DataFrame:
    periods = graphs.table(
        TT.OperatingPeriod, first=Date(TT.firstDay), last=Date(TT.lastDay), weekdays=Text(TT.weekdays)
    )
    for name, predicate in (("also", TT.alsoRunsOn), ("never", TT.doesNotRunOn)):
        periods = periods.join(graphs.lists(name, Date(predicate)), on="iri", how="left")
    return periods
