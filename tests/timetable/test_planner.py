from datetime import datetime
from itertools import pairwise

import pytest

from railkg.timetable import journeys
from railkg.timetable.timetable import timetable_of
from tests.timetable.oracle import STATIONS, ZONE, Feed

DAY = 86_400


@pytest.mark.parametrize("seed", range(6))
def test_journeys_agree_with_the_oracle(graph, seed):
    feed = Feed(seed)
    graph.load({"feed": feed.zip()})
    timetable, chance, checked = timetable_of(graph.revision), feed.chance, 0
    served = [name for name in STATIONS if timetable.resolve(name).key in timetable.served]
    for _ in range(16):
        origin, goal, via = chance.sample(served, 3)
        via, minutes, walking = chance.choice([None, None, via]), chance.choice([None, 0, 25]), chance.random() < 0.7
        moment, arrive_by = (
            datetime(2026, 3, chance.randint(26, 30), chance.randint(4, 23), tzinfo=ZONE),
            chance.random() < 0.4,
        )
        wishes = journeys.Wishes(minutes, None, walking, via and timetable.resolve(via))
        times = (None, moment) if arrive_by else (moment, None)
        found = journeys.plan(timetable, timetable.resolve(origin), timetable.resolve(goal), *times, wishes).journeys

        time = int(moment.timestamp())
        first = (time // DAY - 8 * arrive_by) * DAY
        rules = ((first, first + 9 * DAY), None if minutes is None else 60 * minutes, walking, via)

        def earliest(start, changes, ends=(origin, goal), rules=rules):
            return min((t for n, t in feed.best(*ends, int(start), *rules).items() if n <= changes), default=2**62)

        if arrive_by:
            fewest = min((journey.changes for journey in found), default=99)
            assert earliest(first - 9 * DAY, fewest - 1) > time
        else:
            assert {journey.changes: journey.arrival.timestamp() for journey in found} == feed.best(
                origin, goal, time, *rules
            )
        for journey, better in zip(found, [None, *found], strict=False):
            leaves, arrives = journey.departure.timestamp(), journey.arrival.timestamp()
            assert earliest(leaves, journey.changes) == arrives
            if arrive_by:
                assert arrives <= time < earliest(leaves + 1, better.changes - 1 if better else 99)
            else:
                assert earliest(leaves + 1, journey.changes) > arrives
            assert (journey.legs[0].origin.code, journey.legs[-1].destination.code) == (origin, goal)
            for before, after in pairwise(journey.legs):
                assert (before.destination, before.arrival.timestamp() <= after.departure.timestamp()) == (
                    after.origin,
                    True,
                )
            checked += 1
    assert checked > 3
