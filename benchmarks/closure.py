"""A closure on Spain beside a station's page, in one warm process, and how well Renfe's trains are laid on the lines.

Each closure is a different one, so no answer comes from a cache. To skip the load, name a data folder that
already holds ES.zip and Renfe's feed.
"""

import os
import random
import statistics
import sys
import time
from contextlib import nullcontext
from typing import Any

import django
import polars as pl
from common import RAILKG, empty_site, measure, real_data

DAY, CASES = "2022-07-13", 40
HIGH_SPEED, REGIONAL = ("AVE", "AVLO"), ("MD", "REGIONAL", "REG.EXP.")
STANDARD, IBERIAN = 1 << 3, 1 << 7


def placement(railway: Any) -> None:
    """The kind of train is no input to the choice of lines, so its gauge is an independent check."""
    from railkg.operations import traffic

    print(traffic.coverage(railway))
    steps = railway.steps.hstack(railway.sections["metres", "gauges"][railway.steps["section"]])
    runs = railway.hops.join(railway.timetable.trains.select("name", train="variant"), on="train").join(steps, on="way")
    for names, gauge, words in ((HIGH_SPEED, STANDARD, "1435 mm"), (REGIONAL, IBERIAN, "1668 mm")):
        own = runs.filter(pl.col("name").is_in(names))
        share = own.filter(pl.col("gauges") & gauge != 0)["metres"].sum() / own["metres"].sum()
        print(f"{', '.join(names)}: {share:.1%} of their distance is on sections of {words}")


def compare() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "railkg.site.settings"
    django.setup()
    from django.test import Client

    from railkg.graph.current import current_revision
    from railkg.operations import traffic
    from railkg.operations.railway import railway_of
    from railkg.timetable.moments import day

    client, railway, chance = Client(headers={"Host": "127.0.0.1"}), railway_of(current_revision()), random.Random(1)

    def milliseconds(url: str) -> float:
        began = time.perf_counter()
        assert client.get(url).status_code == 200, url
        return 1000 * (time.perf_counter() - began)

    sections = traffic.by_section(railway, day(DAY)).sections.drop_nulls("section")["from", "to"].rows()
    stops = railway.timetable.calls["stop"].value_counts().sort("count", "stop", descending=True)["stop"]
    stations = [key for key in railway.timetable.stops["key"].gather(stops) if key in railway.uopids]
    some = chance.sample(stations, CASES)
    cases = {
        "A section with trains": ["~".join(ends) for ends in chance.sample(sections, CASES)],
        "The busiest sections": ["~".join(ends) for ends in sections[:CASES]],
        "A station": some,
        "The busiest stations": stations[:CASES],
        "A station, with a journey": [f"{key}&from=ES60000&to=ES71801" for key in chance.sample(stations, CASES)],
    }
    page = f"/operations/closure/?date={DAY}&close="
    for url in ("/stations/ES60000/", page + "ES60000&from=ES60000&to=ES71801"):
        milliseconds(url)
    print(f"{'Closure':28}{'median':>8}{'slowest':>10}{'station page':>15}{'ratio':>8}")
    for title, closures in cases.items():
        pairs = [
            (milliseconds(page + close), milliseconds(f"/stations/{key}/"))
            for close, key in zip(closures, some, strict=True)
        ]
        ours, station = (statistics.median(times) for times in zip(*pairs, strict=True))
        print(f"{title:28}{ours:5.0f} ms{max(pairs)[0]:7.0f} ms{station:12.0f} ms{ours / station:8.1f}")
    placement(railway)


def main() -> None:
    if loaded := sys.argv[1:]:
        os.environ["RAILKG_DATA"] = loaded[0]
    with nullcontext() if loaded else empty_site():
        files = ("era/rinf-xml/ES.zip", "timetables/gtfs/renfe-2022.zip")
        measure(*RAILKG, *(["datasets"] if loaded else ["load", *(real_data() / name for name in files)]))
        compare()


if __name__ == "__main__":
    main()
