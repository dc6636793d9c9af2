"""Separates the routes that a table has interleaved under one train number.

Indian tables list a train's through portion under the same number, with stop numbers that start again from 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, permutations

from railkg.sources.values import DAY

MAX_STRANDS = 4
MAX_KMH = 350


@dataclass(frozen=True)
class Stop:
    line: int
    order: float
    km: float | None
    arrival: int | None
    departure: int | None


def _can_follow(before: Stop, after: Stop) -> bool:
    if before.km is None or after.km is None or before.departure is None or after.arrival is None:
        return True
    hours = ((after.arrival - before.departure) % DAY + 120) / 3600  # times are rounded to minutes
    return 0 <= after.km - before.km <= MAX_KMH * hours


def untangle(stops: Sequence[Stop]) -> list[list[Stop]] | None:
    """The routes, longest first; None unless the distances and times allow exactly one way to read the rows."""
    steps = [list(rows) for _, rows in groupby(sorted(stops, key=lambda stop: stop.order), lambda stop: stop.order)]
    if len(steps[0]) > MAX_STRANDS:
        return None
    strands = running = [[stop] for stop in steps[0]]
    for rows in steps[1:]:
        readings = [
            chosen
            for chosen in permutations(running, len(rows))
            if all(_can_follow(strand[-1], stop) for strand, stop in zip(chosen, rows, strict=True))
        ]
        if len(readings) != 1:
            return None
        running = list(readings[0])
        for strand, stop in zip(running, rows, strict=True):
            strand.append(stop)
    return sorted(strands, key=len, reverse=True)
