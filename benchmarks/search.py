"""Journey search beside pynigiri: the same 200 pairs a feed, in turn, in one process.

Both find the best trade-offs between arrival and changes, with their legs. Each pair counts with its best of five
runs. "Late" adds railkg's second search for each result, which leaves as late as the arrival allows.

Usage: python benchmarks/search.py [FEED DATA_FOLDER]. A data folder that holds that feed alone saves the load.
"""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np
from common import RAILKG, empty_site, measure, real_data

FEEDS = {
    "india": ("india/indian-railways-gtfs-2025-12.zip", date(2026, 1, 7)),
    "sncf-ter": ("gtfs/sncf-ter-2019.zip", date(2019, 9, 18)),
    "renfe": ("gtfs/renfe-2022.zip", date(2022, 7, 13)),
}


def milliseconds(call: Callable[[], object]) -> float:
    began = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - began)


def compare(name: str) -> str:
    import django
    import pynigiri as nigiri

    django.setup()
    from railkg.graph.current import current_revision
    from railkg.timetable.planner.search import Rules
    from railkg.timetable.timetable import timetable_of

    path, day = FEEDS[name]
    ours, rules = timetable_of(current_revision()), Rules(change_s=120, walking=False)
    config = nigiri.LoaderConfig()
    config.link_stop_distance = 0
    with tempfile.TemporaryDirectory() as scratch:  # it reads no feed that lies in a folder of its zip
        shutil.unpack_archive(real_data() / "timetables" / path, scratch)
        source = nigiri.TimetableSource("g", str(next(Path(scratch).rglob("stops.txt")).parent), config)
        theirs = nigiri.load_timetable([source], str(day - timedelta(11)), str(day + timedelta(10)))
    with (real_data() / f"timetables/answers/{name}-{day}.csv").open() as answers:
        pairs = list(csv.DictReader(answers))

    times, right = [], 0
    for pair in pairs:
        one, other = (ours.served[ours.resolve(pair[end]).key] for end in ("from", "to"))
        start = ours.unix(datetime(day.year, day.month, day.day, 8), one)
        query = nigiri.Query()
        query.start_time = start // 60
        query.start, query.destination = (
            [nigiri.Offset(theirs.find_location(pair[end]), 0, 0)] for end in ("from", "to")
        )
        query.start_match_mode = query.dest_match_mode = nigiri.LocationMatchMode.EQUIVALENT
        calls = [
            partial(nigiri.route, theirs, query),
            partial(ours.planner.best, one, other, start, rules),
            partial(ours.planner.journeys, one, other, start, rules),
        ]
        times.append(np.min([[milliseconds(call) for call in calls] for _ in range(5)], axis=0))
        found = ours.planner.best(one, other, start, rules)
        right += pair["arrival_minutes"] == (str((found[-1].arrival - ours.midnight(day, one)) // 60) if found else "")
    cells = [
        f"{best:.2f} / {peer:.2f} ms = {best / peer:.2f} | {late / peer:.2f}"
        for peer, best, late in np.percentile(times, [50, 95], axis=0)
    ]
    return f"| {name} | {right} of {len(pairs)} | {' | '.join(cells)} |"


def main() -> None:
    if len(sys.argv) == 3:
        os.environ |= {"RAILKG_DATA": sys.argv[2], "DJANGO_SETTINGS_MODULE": "railkg.site.settings"}
        return print(compare(sys.argv[1]))
    print("| Feed | Right | Median, railkg / pynigiri | Late | 95th percentile | Late |\n" + "|---" * 6 + "|")
    for name, (path, _day) in FEEDS.items():
        with empty_site() as scratch:
            measure(*RAILKG, "load", real_data() / "timetables" / path)
            output = subprocess.run([sys.executable, __file__, name, scratch / "data"], capture_output=True, check=True)
        print(output.stdout.decode().splitlines()[-1], flush=True)
    return None


if __name__ == "__main__":
    main()
