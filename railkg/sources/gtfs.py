"""GTFS schedules."""

import polars as pl

from railkg.errors import Refused
from railkg.sources import text, values
from railkg.sources.reading import File, Reading
from railkg.sources.tables import read_table
from railkg.sources.timetable import WEEKDAYS, TimetableWriter, check_zone, checked_calls, reject_trains, with_positions

MAX_DEPARTURES = 5_000_000

# For each table: the columns that it must have, then the others, as our name and GTFS's.
_TABLES: dict[str, tuple[str, str]] = {
    "agency": ("time_zone=agency_timezone", "agency=agency_id operator=agency_name"),
    "stops": (
        "id=stop_id",
        "name=stop_name code=stop_code lon=stop_lon lat=stop_lat kind=location_type station=parent_station "
        "time_zone=stop_timezone platform_code=platform_code",
    ),
    "routes": ("id=route_id", "agency=agency_id short_name=route_short_name long_name=route_long_name type=route_type"),
    "trips": (
        "id=trip_id period=service_id",
        "route=route_id number=trip_short_name headsign=trip_headsign block=block_id",
    ),
    "stop_times": (
        "train=trip_id stop=stop_id order=stop_sequence",
        "arrival=arrival_time departure=departure_time pickup=pickup_type drop_off=drop_off_type "
        "along=shape_dist_traveled track=track",
    ),
    "calendar": ("id=service_id first=start_date last=end_date " + " ".join(f"{day}={day}" for day in WEEKDAYS), ""),
    "calendar_dates": ("id=service_id date=date type=exception_type", ""),
    "frequencies": ("train=trip_id start=start_time end=end_time headway=headway_secs", "exact=exact_times"),
    "transfers": (
        "type=transfer_type",
        "from_stop=from_stop_id to_stop=to_stop_id from_route=from_route_id to_route=to_route_id "
        "from_train=from_trip_id to_train=to_trip_id seconds=min_transfer_time",
    ),
}
_REQUIRED = ("stops", "trips", "stop_times")
# A total or a note would pass for a row of these. In the others it refers to nothing, and is skipped for that.
_EDITED = ("agency", "stops", "routes")
# Optional, so no row is skipped for them.
_NUMBERS = {"location_type", "route_type", "pickup_type", "drop_off_type", "shape_dist_traveled", "min_transfer_time"}

# By route type, and by the hundreds of an extended route type.
_MODES = {0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "tram", 6: "lift", 7: "funicular", 11: "bus"}
_MODES |= {12: "metro", 100: "rail", 200: "coach", 300: "rail", 400: "metro", 500: "metro", 600: "metro", 700: "bus"}
_MODES |= {800: "bus", 900: "tram", 1000: "ferry", 1100: "air", 1200: "ferry", 1300: "lift", 1400: "funicular"}
_MODES |= {1500: "taxi"}


def table_name(file: File) -> str:
    stem, _, suffix = file.basename.lower().rpartition(".")
    return stem if suffix in ("txt", "csv") else ""


def is_feed(files: list[File]) -> bool:
    return len({table_name(file) for file in files} & {*_REQUIRED, "agency", "routes"}) >= 2


def read(files: list[File], reading: Reading) -> None:
    _Feed(files, reading).write()


def _missing(column: str, known: pl.Series) -> pl.Expr:
    return ~pl.col(column).is_in(known.implode())


class _Feed:
    def __init__(self, files: list[File], reading: Reading) -> None:
        self._reading, self._report, self._out = reading, reading.report, TimetableWriter(reading)
        self._name = files[0].name.partition("/")[0]
        self._files: dict[str, File] = {}
        for file in files:
            name = table_name(file)
            if name not in _TABLES:
                self._report.note("skipped", "file that railkg does not use", file.name)
            elif self._files.setdefault(name, file) is not file:
                raise Refused(f"{self._name} holds more than one GTFS feed ({file.name}). Load them one by one.")
        if missing := [f"{name}.txt" for name in _REQUIRED if name not in self._files]:
            raise Refused(f"{self._name} is not a whole GTFS feed: it has no {' and no '.join(missing)}.")
        if not {"calendar", "calendar_dates"} & self._files.keys():
            raise Refused(f"{self._name} is not a whole GTFS feed: it has neither calendar.txt nor calendar_dates.txt.")

    def _table(self, name: str, *key: str) -> pl.DataFrame:
        """A table without repeated rows, and with one row for each value of the key."""
        required, optional = (dict(pair.split("=") for pair in part.split()) for part in _TABLES[name])
        names = {theirs: ours for ours, theirs in (required | optional).items()}
        file = self._files.get(name)
        if file is None or (name not in _REQUIRED and not text.head(file).strip(" \r\n\t,;\x1a")):
            schema = dict.fromkeys(["file", "line", *names.values()], pl.String)
            return pl.DataFrame(schema=schema)
        columns = dict.fromkeys(names, ())
        rows = read_table(file, self._reading, columns, list(required.values()), remarks=name in _EDITED)
        for column in sorted(_NUMBERS & names.keys()):
            values.note_unreadable(rows, column, values.numbers(column), self._report, column)
        rows = rows.rename(names)
        shown = next(iter(required))
        rows = self._report.reject(rows, ~pl.struct(*names.values()).is_first_distinct(), "repeated row", shown)
        if key:
            rows = self._report.reject(rows, pl.any_horizontal(pl.col(*key).is_null()), "row with no id", shown)
            repeated = ~pl.struct(*key).is_first_distinct()
            rows = self._report.reject(rows, repeated, "row whose id an earlier row has", shown)
        return rows

    def _check_zeros(self, rows: pl.DataFrame, column: str, known: pl.Series, title: str) -> None:
        """A spreadsheet drops the leading zeros of the one table that was opened in it."""
        used = rows[column].drop_nulls().unique(maintain_order=True)
        for padded, bare in ((used, known), (known, used)):
            zeroed = padded.filter(padded.str.contains(r"^0\d+$"))
            lost = zeroed.filter(zeroed.str.strip_chars_start("0").is_in(bare.implode()))
            lost = lost.filter(~lost.str.strip_chars_start("0").is_in(padded.implode()))
            if len(lost) and not bare.str.contains(r"^0\d+$").any():
                raise Refused(
                    f"{rows['file'][0]}: the {title} {lost[0]} is {lost[0].lstrip('0')} in one of the feed's tables. "
                    "A spreadsheet has dropped its leading zeros; take that table from the original feed."
                )

    def write(self) -> None:
        agencies = self._table("agency")
        stops = self._stops()
        routes = self._routes(agencies)
        trains = self._trains(routes, self._periods(), self._zone(agencies))
        self._reading.progress(0.2)
        calls = self._calls(trains, stops)
        if calls.is_empty():
            raise Refused(f"{self._name} has no trip that can be used.{self._report.causes()}")
        self._reading.progress(0.6)
        self._out.trains(trains, calls)
        running = calls["train"].unique()
        self._frequencies(running)
        self._transfers(stops["stop"], routes["id"], running)
        self._report.licence = ", ".join(agencies["operator"].drop_nulls().unique(maintain_order=True).head(3))

    def _zone(self, agencies: pl.DataFrame) -> str | None:
        if self._reading.options.timezone:
            return self._reading.options.timezone
        given = agencies.drop_nulls("time_zone")
        if given.is_empty():
            self._report.note("warning", "feed with no agency_timezone (give --timezone)", self._name)
            return None
        first = given.row(0, named=True)
        others = given.filter(pl.col("time_zone") != first["time_zone"])
        self._report.note_rows("repaired", "agency given the time zone of the first agency", others, "time_zone")
        return check_zone(first["time_zone"], f"{first['file']}, line {first['line']}")

    def _stops(self) -> pl.DataFrame:
        """Write stations and platforms, and return the `station` and `platform` of each `stop`."""
        rows = with_positions(self._table("stops", "id"), self._reading)
        rows = self._report.reject(rows, values.integers("kind") > 1, "entrance, path node or boarding area", "id")
        for zone in rows["time_zone"].drop_nulls().unique():
            try:
                rows = rows.with_columns(pl.col("time_zone").replace(zone, check_zone(zone, "")))
            except Refused:
                self._report.note_rows("skipped", "unknown stop_timezone", rows.filter(time_zone=zone), "time_zone")
                rows = rows.with_columns(pl.col("time_zone").replace(zone, None))
        whole = pl.col("station").str.strip_suffix(".0")  # pandas writes a column with gaps as floats
        is_float = _missing("station", rows["id"]) & whole.is_in(rows["id"].implode())
        rows = rows.with_columns(station=pl.when(is_float).then(whole).otherwise("station"))
        # A stop that is named as a parent is a station, whatever else its row says.
        is_platform = pl.col("station").is_not_null() & _missing("id", rows["station"].drop_nulls())
        stations, platforms = rows.filter(~is_platform), rows.filter(is_platform)
        orphans = platforms.filter(_missing("station", stations["id"]))
        made = orphans.group_by("station", maintain_order=True).agg(
            pl.col("file", "line", "name", "time_zone").first(), pl.col("lon", "lat").mean().round(7)
        )
        self._report.note_rows("repaired", "missing parent station, made from its platforms", made, "station")
        stations = pl.concat([stations.drop("station"), made.rename({"station": "id"})], how="diagonal")
        self._out.stations(stations)
        self._out.platforms(platforms)
        return pl.concat(
            [
                stations.select(stop="id", station="id", platform=pl.lit(None, pl.String)),
                platforms.select(stop="id", station="station", platform="id"),
            ]
        )

    def _routes(self, agencies: pl.DataFrame) -> pl.DataFrame:
        routes = self._table("routes", "id").with_columns(route_type=values.integers("type"))
        operators = dict(agencies.select("agency", "operator").drop_nulls().iter_rows())
        only = agencies["operator"][0] if agencies.height == 1 else None
        family = pl.when(pl.col("route_type") < 100).then("route_type").otherwise(pl.col("route_type") // 100 * 100)
        routes = routes.with_columns(
            operator=pl.col("agency").replace_strict(operators, default=only, return_dtype=pl.String),
            mode=family.replace_strict(_MODES, default="other"),
        )
        self._out.routes(routes)
        return routes

    def _periods(self) -> pl.Series:
        weekly = values.dates(self._table("calendar", "id"), "first", "last")
        days = (values.flags(day).cast(pl.Int8).cast(pl.String) for day in WEEKDAYS)
        weekly = weekly.with_columns(pl.col(*WEEKDAYS).fill_null("0")).with_columns(weekdays=pl.concat_str(days))
        unreadable = pl.any_horizontal(pl.col("first", "last", "weekdays").is_null())
        weekly = self._report.reject(weekly, unreadable, "calendar row with an unreadable date or day", "id")

        single = values.dates(self._table("calendar_dates", "id", "date"), "date")
        single = single.with_columns(runs=values.integers("type").replace_strict({1: True, 2: False}, default=None))
        unreadable = pl.any_horizontal(pl.col("date", "runs").is_null())
        single = self._report.reject(single, unreadable, "calendar date that is unreadable or of no known type", "id")

        only_dates = single.select("id").unique().join(weekly, on="id", how="anti")
        periods = pl.concat([weekly, only_dates], how="diagonal")
        self._out.periods(periods, single)
        return periods["id"]

    def _trains(self, routes: pl.DataFrame, periods: pl.Series, zone: str | None) -> pl.DataFrame:
        trips = self._table("trips", "id")
        self._listed = trips["id"]
        self._check_zeros(trips, "period", periods, "service_id")
        no_days = _missing("period", periods).fill_null(True)
        trips = self._report.reject(trips, no_days, "trip whose service is in neither calendar", "id")
        unknown = _missing("route", routes["id"])
        self._report.note_rows("warning", "trip whose route is not in routes.txt", trips.filter(unknown), "id")
        names = routes.select("short_name", "long_name", route="id")
        trips = trips.with_columns(route=pl.when(~unknown).then("route")).join(names, on="route", how="left")
        # Feeds without trip_short_name keep the train's number in the headsign, or in the route's short name.
        numeric = pl.when(pl.col("headsign").str.contains(r"^\d+$")).then("headsign")
        trips = trips.with_columns(number=pl.coalesce("number", numeric, "short_name", "id"))
        name = pl.when(pl.col("short_name") != pl.col("number")).then("short_name").otherwise("long_name")
        headsign = pl.when(pl.col("headsign") != pl.col("number")).then("headsign")
        return trips.with_columns(name=name, headsign=headsign, time_zone=pl.lit(zone, pl.String))

    def _calls(self, trains: pl.DataFrame, stops: pl.DataFrame) -> pl.DataFrame:
        report, reading = self._report, self._reading
        calls = self._table("stop_times")
        self._check_zeros(calls, "train", self._listed, "trip_id")
        self._check_zeros(calls, "stop", stops["stop"], "stop_id")
        unknown = _missing("train", self._listed).fill_null(True)
        calls = report.reject(calls, unknown, "stop time of a trip that is not in trips.txt", "train")
        report.reject(trains, _missing("id", calls["train"].unique()), "trip with no stop times", "id")
        calls = calls.filter(~_missing("train", trains["id"])).join(stops, on="stop", how="left", maintain_order="left")
        calls = report.reject(
            calls, pl.col("station").is_null(), "stop time at a stop that is not in stops.txt", "stop"
        )
        written = {f"{name}_text": name for name in ("arrival", "departure")}
        calls = calls.with_columns(
            *(values.clock_seconds(calls[name]) for name in written.values()),
            **written,
            order=values.numbers("order"),
            along=values.numbers("along"),
            pickup=values.integers("pickup"),
            drop_off=values.integers("drop_off"),
        ).sort("train", "order", maintain_order=True)
        unreadable = pl.any_horizontal(
            pl.col(given).is_not_null() & pl.col(name).is_null() for given, name in written.items()
        )
        calls = reject_trains(calls, unreadable, "train with a time that is not HH:MM:SS", reading)
        unordered = pl.col("order").is_null() | ~pl.struct("train", "order").is_first_distinct()
        calls = reject_trains(calls, unordered, "train with a missing or repeated stop_sequence", reading)
        return checked_calls(calls, reading)

    def _frequencies(self, running: pl.Series) -> None:
        rows = self._table("frequencies", "train", "start")
        rows = rows.with_columns(
            values.clock_seconds(rows["start"]),
            values.clock_seconds(rows["end"]),
            headway=values.integers("headway"),
            exact=values.flags("exact"),
        )
        usable = (pl.col("end") >= pl.col("start")) & (pl.col("headway") > 0) & ~_missing("train", running)
        rows = self._report.reject(rows, ~usable.fill_null(False), "frequency with no trip, period or headway", "train")
        if rows.select(((pl.col("end") - pl.col("start")) / pl.col("headway")).sum()).item() > MAX_DEPARTURES:
            raise Refused(f"{rows['file'][0]} asks for more than {MAX_DEPARTURES:,} departures a day, the limit.")
        self._out.frequencies(rows)

    def _transfers(self, stops: pl.Series, routes: pl.Series, running: pl.Series) -> None:
        rows = self._table("transfers").with_columns(pl.col("type").fill_null("0"))
        rows = rows.with_columns(type=values.integers("type"), seconds=values.integers("seconds"))
        for kind, known in (("stop", stops), ("route", routes), ("train", running)):
            for side in ("from", "to"):
                end = f"{side}_{kind}"
                rows = self._report.reject(rows, _missing(end, known), f"transfer that names a missing {kind}", end)
        has_stops, has_trains = (
            pl.col(f"from_{kind}").is_not_null() & pl.col(f"to_{kind}").is_not_null() for kind in ("stop", "train")
        )
        usable = pl.when(pl.col("type").is_in([4, 5])).then(has_trains).otherwise(has_stops)
        usable &= pl.col("type").is_between(0, 5) & (pl.col("seconds").fill_null(0) >= 0)
        rows = self._report.reject(
            rows, ~usable.fill_null(False), "transfer with no ends or no known type", "from_stop"
        )
        self._out.transfers(rows)
