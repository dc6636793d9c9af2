"""Writes a timetable in the `tt:` model. Every timetable reader ends here, with its data as tables.

Ids are the source's own, and become IRIs within the dataset. A column that a source does not have may be left out.
"""

from collections.abc import Mapping
from functools import cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import polars as pl

from railkg.errors import Refused
from railkg.graph import columns
from railkg.graph.namespaces import GEO, RDFS, SKOS, TT, WGS, XSD
from railkg.sources.reading import Reading
from railkg.sources.values import DAY, degrees

MAX_DAYS = 30
_SLIP = 2 * 3600
_LONG_RUN_KM = 300
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones()}


def check_zone(name: str, place: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        if spelt := _zones().get(name.lower().replace(" ", "_")):
            return spelt
        raise Refused(f"{place}: “{name[:100]}” is not a time zone. Write it like Europe/Madrid.") from error
    return name


def with_positions(rows: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Read `lon` and `lat`. Files write 0, 0 for a position that they do not know."""
    lon, lat = degrees("lon"), degrees("lat")
    valid = ((lon.abs() <= 180) & (lat.abs() <= 90) & ((lon != 0) | (lat != 0))).fill_null(False)
    written = pl.col("lon").is_not_null() | pl.col("lat").is_not_null()
    reading.report.note_rows(
        "skipped", "position that is unreadable, 0, 0 or not in degrees", rows.filter(written & ~valid), "id"
    )
    return rows.with_columns(lon=pl.when(valid).then(lon), lat=pl.when(valid).then(lat))


def reject_trains(calls: pl.DataFrame, faulty: pl.Expr, what: str, reading: Reading) -> pl.DataFrame:
    """Leave out each train that has a faulty call, and note the first such call."""
    first = calls.filter(faulty.fill_null(False)).unique("train", keep="first", maintain_order=True)
    reading.report.note_rows("skipped", what, first, "train")
    return calls.join(first, on="train", how="anti", maintain_order="left")


def is_first() -> pl.Expr:
    """For calls that are sorted by train and order."""
    return pl.col("train").ne_missing(pl.col("train").shift(1))


def is_last() -> pl.Expr:
    return pl.col("train").ne_missing(pl.col("train").shift(-1))


def with_end_times(calls: pl.DataFrame) -> pl.DataFrame:
    """Let one time stand for both of a call's, and give the first and last call only the time that counts."""
    arrival, departure = pl.coalesce("arrival", "departure"), pl.coalesce("departure", "arrival")
    return calls.with_columns(
        arrival=pl.when(is_first()).then(departure).otherwise(arrival),
        departure=pl.when(is_last()).then(arrival).otherwise(departure),
    )


def _gaps() -> tuple[pl.Expr, pl.Expr]:
    """The time on the way to a call, and the time at it."""
    running = pl.when(~is_first()).then(pl.col("arrival") - pl.col("departure").forward_fill().shift(1))
    return running, pl.col("departure") - pl.col("arrival")


def past_midnight(calls: pl.DataFrame) -> pl.DataFrame:
    """Add a day wherever the clock goes back, for calls from `with_end_times`."""
    on_the_way, at_the_stop = ((-(gap // DAY)).clip(0).fill_null(0) for gap in _gaps())
    calls = calls.with_columns(turns=on_the_way + at_the_stop, at_the_stop=at_the_stop)
    days = pl.col("turns").cum_sum().over("train")
    return calls.with_columns(
        arrival=pl.col("arrival") + (days - pl.col("at_the_stop")) * DAY, departure=pl.col("departure") + days * DAY
    ).drop("turns", "at_the_stop")


def with_day_offsets(calls: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """A clock that goes back by a few minutes is a slip, not a run of nearly 24 hours, unless the distance says so."""
    running, waiting = _gaps()
    far = (pl.col("distance_km").diff() > _LONG_RUN_KM).fill_null(False) if "distance_km" in calls else pl.lit(False)
    slip = (running.is_between(-_SLIP, -1) & ~far) | waiting.is_between(-_SLIP, -1)
    return past_midnight(reject_trains(calls, slip, "train whose times run backwards", reading))


def checked_calls(calls: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Leave out the trains that cannot run as written, and estimate blank times.

    `calls` is sorted by train and order, with `arrival` and `departure` in seconds after the start of the train's
    day, and `along`, any measure of the distance travelled, or null.
    """
    calls = reject_trains(calls, is_first() & is_last(), "train with only one stop", reading)
    calls = with_end_times(calls)
    blank = pl.col("arrival").is_null()
    calls = reject_trains(
        calls, blank & (is_first() | is_last()), "train with no time at its first or last stop", reading
    )
    left_last = pl.col("departure").forward_fill().shift(1)
    backwards = (pl.col("departure") < pl.col("arrival")) | (~is_first() & (pl.col("arrival") < left_last))
    calls = reject_trains(calls, backwards, "train whose times run backwards", reading)
    calls = reject_trains(calls, pl.col("departure") > MAX_DAYS * DAY, f"train that runs over {MAX_DAYS} days", reading)
    reading.report.note_rows("repaired", "blank time, estimated from the stops around it", calls.filter(blank), "train")

    measured = (is_first() | (pl.col("along").diff() >= 0)).fill_null(False) & pl.col("along").is_not_null()
    calls = calls.with_columns(measured=measured, estimated=blank).with_columns(
        at=pl.when(pl.col("measured").all().over("train")).then("along").otherwise(pl.int_range(pl.len()))
    )
    timed_at = pl.when(~blank).then("at")
    share = (pl.col("at") - timed_at.forward_fill()) / (timed_at.backward_fill() - timed_at.forward_fill())
    before, after = pl.col("departure").forward_fill(), pl.col("arrival").backward_fill()
    estimate = (before + share.fill_nan(0) * (after - before)).round().cast(pl.Int32)
    return calls.with_columns(pl.col("arrival", "departure").fill_null(estimate)).drop("measured", "at")


def _clock(column: str) -> pl.Expr:
    nanoseconds = (pl.col(column) % DAY).cast(pl.Int64) * 1_000_000_000
    return columns.typed(nanoseconds.cast(pl.Time).dt.to_string("%H:%M:%S"), XSD.time)


class TimetableWriter:
    def __init__(self, reading: Reading) -> None:
        self._dataset, self._triples, self._report = reading.dataset, reading.triples, reading.report

    def iri(self, kind: str, column: columns.Column) -> pl.Expr:
        return columns.minted(kind, self._dataset, key=column)

    def _link(self, kind: str, column: str) -> pl.Expr:
        return columns.node(self.iri(kind, column))

    def _write(self, rows: pl.DataFrame, subject: pl.Expr, types: list[str], statements: Mapping[str, pl.Expr]) -> None:
        given = {term: value for term, value in statements.items() if set(value.meta.root_names()) <= set(rows.columns)}
        self._triples.add_table(rows, subject, given, types)

    def _places(self, rows: pl.DataFrame, rdf_type: str, statements: Mapping[str, pl.Expr]) -> None:
        iri = self.iri("stop", "id")
        common = {
            TT.sourceId: columns.text("id"),
            RDFS.label: columns.text("name"),
            TT.stationCode: columns.text("code"),
            WGS.long: columns.double("lon"),
            WGS.lat: columns.double("lat"),
        }
        self._write(rows, iri, [rdf_type], {**common, **statements})
        if "lon" in rows.columns:
            placed = rows.drop_nulls("lon")
            self._write(placed, iri, [], {GEO.hasGeometry: columns.node(iri + "/point")})
            wkt = columns.typed(pl.format("POINT({} {})", "lon", "lat"), GEO.wktLiteral)
            self._write(placed, iri + "/point", [], {GEO.asWKT: wkt})

    def stations(self, rows: pl.DataFrame) -> None:
        """id, name, other_name, code, lon, lat, time_zone, division, zone"""
        self._report.count("stations", rows.height)
        statements = {SKOS.altLabel: columns.text("other_name"), TT.timeZone: columns.text("time_zone")}
        self._places(rows, TT.Station, statements)
        if "zone" in rows.columns:
            self._organisation(rows)

    def _organisation(self, rows: pl.DataFrame) -> None:
        # Zones and divisions are named by their codes alone, so that tables which give different parts join up.
        zone, division = (columns.minted(kind, key=kind) for kind in ("zone", "division"))
        in_zone = pl.when(pl.col("division").is_null()).then(columns.node(zone))
        self._write(rows, self.iri("stop", "id"), [], {TT.isStationInDivision: columns.node(division)})
        self._write(rows, self.iri("stop", "id"), [], {TT.isStationInZone: in_zone})
        self._write(rows, zone, [TT.Zone], {RDFS.label: columns.text("zone")})
        self._write(rows, division, [TT.Division], {RDFS.label: columns.text("division")})
        pairs = rows.drop_nulls(["division", "zone"]).with_columns(votes=pl.len().over("division", "zone"))
        usual = pairs.sort("votes", "zone", descending=True).unique("division", keep="first")
        odd = pairs.join(usual, on=["division", "zone"], how="anti", maintain_order="left")
        self._report.note_rows("repaired", "station put in the zone that most of its division has", odd, "id")
        self._write(usual, division, [], {TT.isDivisionInZone: columns.node(zone)})
        for kind in ("division", "zone"):
            self._report.count(f"{kind}s", rows[kind].drop_nulls().n_unique())

    def platforms(self, rows: pl.DataFrame) -> None:
        """id, station, name, code, platform_code, lon, lat"""
        self._report.count("platforms", rows.height)
        statements = {TT.isPlatformOf: self._link("stop", "station"), TT.platformCode: columns.text("platform_code")}
        self._places(rows, TT.Platform, statements)

    def routes(self, rows: pl.DataFrame) -> None:
        """id, short_name, long_name, route_type, mode, operator"""
        self._report.count("routes", rows.height)
        statements = {
            RDFS.label: columns.text(pl.coalesce("short_name", "long_name", "id")),
            TT.shortName: columns.text("short_name"),
            TT.longName: columns.text("long_name"),
            TT.routeType: columns.integer("route_type"),
            TT.mode: columns.text("mode"),
            TT.operatorName: columns.text("operator"),
        }
        self._write(rows, self.iri("route", "id"), [TT.Route], statements)

    def periods(self, rows: pl.DataFrame, exceptions: pl.DataFrame | None = None) -> None:
        """id, first, last, weekdays; and the exceptions' id, date, runs"""
        self._report.count("operating periods", rows.height)
        statements = {
            TT.firstDay: columns.typed("first", XSD.date),
            TT.lastDay: columns.typed("last", XSD.date),
            TT.weekdays: columns.text("weekdays"),
        }
        self._write(rows, self.iri("period", "id"), [TT.OperatingPeriod], statements)
        if exceptions is not None:
            for predicate, runs in ((TT.alsoRunsOn, True), (TT.doesNotRunOn, False)):
                day = {predicate: columns.typed("date", XSD.date)}
                self._write(exceptions.filter(runs=runs), self.iri("period", "id"), [], day)

    def trains(self, rows: pl.DataFrame, calls: pl.DataFrame) -> None:
        """id, number, name, headsign, route, period, time_zone, block; with calls from `checked_calls`.

        A call has train, station, platform, track, arrival, departure, estimated, pickup, drop_off, distance_km.
        """
        rows = rows.join(calls, left_on="id", right_on="train", how="semi")
        self._report.count("trains", rows.height)
        self._report.count("calls", calls.height)
        statements = {
            TT.sourceId: columns.text("id"),
            TT.trainNumber: columns.text("number"),
            TT.trainName: columns.text("name"),
            RDFS.label: columns.text(pl.concat_str("number", "name", separator=" ", ignore_nulls=True)),
            TT.headsign: columns.text("headsign"),
            TT.onRoute: self._link("route", "route"),
            TT.runsIn: self._link("period", "period"),
            TT.timeZone: columns.text("time_zone"),
            TT.blockId: columns.text("block"),
        }
        self._write(rows, self.iri("train", "id"), [TT.Train], statements)
        self._write(rows, self.iri("timetable", "id"), [TT.TrainTimetable], {TT.forTrain: self._link("train", "id")})

        calls = calls.with_columns(
            count=pl.int_range(1, pl.len() + 1).over("train"),
            arrival=pl.when(~is_first()).then("arrival"),
            departure=pl.when(~is_last()).then("departure"),
        )
        statements = {
            **self._times(),
            TT.hasStopCount: columns.integer("count"),
            TT.atPlatform: self._link("stop", "platform"),
            TT.platformCode: columns.text("track"),
            TT.isSourceStation: columns.flag(is_first()),
            TT.isDestinationStation: columns.flag(is_last()),
            TT.isEstimated: columns.flag("estimated"),
            TT.pickupType: columns.integer(pl.col("pickup").replace(0, None)),
            TT.dropOffType: columns.integer(pl.col("drop_off").replace(0, None)),
            TT.distanceKm: columns.double("distance_km"),
        }
        subject = self.iri("call", "train") + "/" + pl.col("count").cast(pl.String)
        self._write(calls, subject, [TT.StationTimetable], statements)

    def passings(self, rows: pl.DataFrame) -> None:
        """train, station, after_stop, order, departure"""
        self._report.count("passes", rows.height)
        statements = {
            **self._times(),
            TT.afterStopCount: columns.integer("after_stop"),
            TT.passOrder: columns.integer("order"),
        }
        subject = self.iri("pass", "train") + "/" + pl.col("order").cast(pl.String)
        self._write(rows, subject, [TT.Passing], statements)

    def _times(self) -> dict[str, pl.Expr]:
        return {
            TT.forTrain: self._link("train", "train"),
            TT.forStation: self._link("stop", "station"),
            TT.hasArrivalTime: _clock("arrival"),
            TT.arrivalDayOffset: columns.integer(pl.col("arrival") // DAY),
            TT.hasDepartureTime: _clock("departure"),
            TT.departureDayOffset: columns.integer(pl.col("departure") // DAY),
        }

    def frequencies(self, rows: pl.DataFrame) -> None:
        """train, start, end, headway, exact"""
        self._report.count("frequencies", rows.height)
        statements = {
            TT.repeatsTrain: self._link("train", "train"),
            TT.startSeconds: columns.integer("start"),
            TT.endSeconds: columns.integer("end"),
            TT.headwaySeconds: columns.integer("headway"),
            TT.hasExactTimes: columns.flag("exact"),
        }
        subject = self.iri("frequency", "train") + "/" + pl.col("start").cast(pl.String)
        self._write(rows, subject, [TT.Frequency], statements)

    def transfers(self, rows: pl.DataFrame) -> None:
        """from_stop, to_stop, from_route, to_route, from_train, to_train, type, seconds"""
        self._report.count("transfer rules", rows.height)
        ends = {f"{side}_{kind}": kind for kind in ("stop", "route", "train") for side in ("from", "to")}
        statements = {TT[end.split("_")[0] + kind.title()]: self._link(kind, end) for end, kind in ends.items()}
        statements |= {TT.transferType: columns.integer("type"), TT.minimumSeconds: columns.integer("seconds")}
        key = pl.concat_str(*(pl.col(end).fill_null("") for end in ends), "type", separator="~")
        self._write(rows, self.iri("transfer", key), [TT.Transfer], statements)
