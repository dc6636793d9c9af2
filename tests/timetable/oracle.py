"""A slow, plain journey search on a random feed, written from the GTFS reference and sharing no code with railkg."""

import random
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from tests.builders import CALENDAR, gtfs

ZONE = ZoneInfo("Europe/Vienna")
STATIONS = "ABCDEFG"
WALK_S = 300  # between A and B, which lie 278 m apart
DAYS = [date(2026, 3, 15) + timedelta(n) for n in range(30)]  # the clocks change on the 29th


@dataclass(frozen=True)
class Call:
    platform: str
    arrival: int
    departure: int
    board: bool
    alight: bool

    @property
    def station(self):
        return self.platform[0]


@dataclass
class Trip:
    name: str
    route: str
    days: set
    calls: list
    block: str = ""
    shifts: tuple = (0,)


class Feed:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.trips, self.rules = [], {}
        for route in "PQRST":
            platforms = [station + chance.choice("12") for station in chance.sample(STATIONS, chance.randint(2, 4))]
            for number in range(3):  # at speeds that let them overtake
                self._add(f"{route}{number}", route, platforms, chance.randrange(0, 26 * 60, 10) * 60)
        self.trips[0].shifts = (0, 1800, 3600)
        for before in chance.sample(self.trips[1:], 3):
            onward = [before.calls[-1].platform, chance.choice(STATIONS.replace(before.calls[-1].station, "")) + "1"]
            self._add(f"{before.name}x", "P", onward, before.calls[-1].arrival + 60)
            before.block = self.trips[-1].block = before.name
        for _ in range(25):
            one, other = chance.sample(self.trips, 2)
            meeting = [(a, b) for a in one.calls for b in other.calls if a.station == b.station]
            if meeting:
                ends = [self._end(trip, call) for trip, call in zip((one, other), chance.choice(meeting), strict=True)]
                self.rules[*ends] = chance.choice([(1, ""), (2, 60), (2, 3600), (2, 7200), (3, "")])

    def _add(self, name, route, platforms, time):
        chance, calls = self.chance, []
        for platform in platforms:
            wait = chance.choice([0, 0, 120]) if calls else 0
            calls.append(Call(platform, time, time + wait, chance.random() > 0.1, chance.random() > 0.1))
            time += wait + chance.choice([10, 30, 60, 200, 900]) * 60
        share = chance.choice([1, 0.7, 0.3])
        self.trips.append(Trip(name, route, {day for day in DAYS if chance.random() < share}, calls))

    def _end(self, trip, call):
        stop = self.chance.choice([call.station, call.platform])
        return self.chance.choice([(stop, "", ""), (stop, trip.route, ""), (stop, "", trip.name)])

    def zip(self):
        def clock(seconds):
            return f"{seconds // 3600}:{seconds % 3600 // 60:02}:00"

        latitudes = {station: 47.0025 if station == "B" else 47 + place / 100 for place, station in enumerate(STATIONS)}
        first = self.trips[0].calls[0].departure
        rows = {
            "stops": ["stop_id,stop_name,stop_lon,stop_lat,parent_station"]
            + [
                f"{s}{p},{s}town,10,{latitude},{s * bool(p)}"
                for s, latitude in latitudes.items()
                for p in ("", "1", "2")
            ],
            "routes": ["route_id,route_type", *(f"{route},2" for route in "PQRST")],
            "trips": [
                "trip_id,route_id,service_id,block_id",
                *(f"{t.name},{t.route},{t.name},{t.block}" for t in self.trips),
            ],
            "calendar": [CALENDAR[:-1], *(f"{t.name},1,1,1,1,1,0,0,{DAYS[0]},{DAYS[-1]}" for t in self.trips)],
            "calendar_dates": ["service_id,date,exception_type"]
            + [
                f"{t.name},{d},{1 if d in t.days else 2}"
                for t in self.trips
                for d in DAYS
                if (d in t.days) != (d.weekday() < 5)
            ],
            "stop_times": ["trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type"]
            + [
                f"{t.name},{n},{c.platform},{clock(c.arrival)},{clock(c.departure)},{int(not c.board)},{int(not c.alight)}"
                for t in self.trips
                for n, c in enumerate(t.calls)
            ],
            "frequencies": [
                "trip_id,start_time,end_time,headway_secs",
                f"P0,{clock(first)},{clock(first + 5400)},1800",
            ],
            "transfers": [
                "from_stop_id,from_route_id,from_trip_id,to_stop_id,to_route_id,to_trip_id,transfer_type,min_transfer_time"
            ]
            + [",".join(map(str, (*one, *other, *rule))) for (one, other), rule in self.rules.items()],
        }
        return gtfs({}, {"unused": (0, 0)}, **{name: "/".join(lines) for name, lines in rows.items()})

    def _change(self, one, off, other, on, change_s, walking):
        """The seconds that a change takes, or None."""
        usual = 120 if change_s is None else change_s
        if off.station != on.station:
            return max(usual, WALK_S) if walking and {off.station, on.station} == {"A", "B"} else None
        fitting = []
        for ends, (kind, seconds) in self.rules.items():
            sides = list(zip(ends, (one, other), (off, on), strict=True))
            if all(
                s in (c.station, c.platform) and r in ("", t.route) and n in ("", t.name) for (s, r, n), t, c in sides
            ):
                trips, routes, platforms = (
                    sum(map(bool, some)) for some in zip(*((n, r, s[1:]) for s, r, n in ends), strict=True)
                )
                fitting.append((trips, routes, platforms, {2: 0, 1: 1, 3: 2}[kind], seconds or 0, kind))
        if not fitting:
            return usual
        *_, seconds, kind = max(fitting)
        return {1: 0, 2: max(seconds, change_s or 0), 3: None}[kind]

    def best(self, origin, goal, start, window, change_s, walking, via):
        """The earliest arrival for each number of changes that gives a better one."""
        runs = [
            (trip, day, int(datetime(day.year, day.month, day.day, 12, tzinfo=ZONE).timestamp()) - 12 * 3600 + shift)
            for trip in self.trips
            for day in trip.days
            for shift in trip.shifts
        ]
        runs = [
            (t, d, base)
            for t, d, base in runs
            if base + t.calls[-1].arrival >= window[0] and base + t.calls[0].departure < window[1]
        ]
        blocks = sorted((t.block, d, base + t.calls[0].departure, n) for n, (t, d, base) in enumerate(runs) if t.block)
        becomes = {a[3]: runs[b[3]] for a, b in pairwise(blocks) if a[:2] == b[:2]}

        def walk(one, other):
            return 0 if one == other else WALK_S if walking and {one, other} == {"A", "B"} else None

        arrivals, found = {}, {}
        if via is None and walk(origin, goal) is not None:
            found[0] = start + WALK_S
        for changes in range(12):
            new = {}
            for number, (trip, _, base) in enumerate(runs):
                for place, on in enumerate(trip.calls[:-1]):
                    ways = [(start, walk(origin, on.station), via is None)] + [
                        (time, self._change(before, off, trip, on, change_s, walking), passed)
                        for (_, off, passed), (time, before) in arrivals.items()
                        if time <= base + on.departure
                    ]
                    for passed in {
                        p
                        for time, cost, p in ways
                        if on.board and cost is not None and time + cost <= base + on.departure
                    }:
                        passed |= on.station == via
                        rest = [(trip, base, call) for call in trip.calls[place + 1 :]]
                        if after := becomes.get(number):
                            rest += [(after[0], after[2], call) for call in after[0].calls[1:]]
                        for ridden, day_start, off in rest:
                            passed |= off.station == via
                            key, time = (ridden.name, off, passed), day_start + off.arrival
                            if off.alight and time < min(known.get(key, (2**62,))[0] for known in (new, arrivals)):
                                new[key] = (time, ridden)
            arrivals |= new
            ends = [
                t + walk(off.station, goal)
                for (_, off, p), (t, _) in new.items()
                if p and walk(off.station, goal) is not None
            ]
            if ends and min(ends) < min(found.values(), default=2**62):
                found[changes] = min(ends)
            if not new:
                break
        return found
