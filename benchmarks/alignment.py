"""Station matching beside the paper's rule, with every code hidden, and how its time grows.

A node's true point is the one within 2 km whose uopid fits its code. An error is a wrong link or a missing one, and a
link in review counts by its first choice. With a fifth of the points removed, their nodes must stay unmatched.
"""

import random
import tempfile
import time
from datetime import date
from pathlib import Path

import polars as pl
from common import real_data

from railkg.alignment import matching
from railkg.graph import geo
from railkg.graph.view import View
from railkg.sources import formats
from railkg.sources.reading import File, Reading
from railkg.stations import records, register

KEYED = ("AT", "BE", "NL", "CZ")
SEEDS = range(1, 4)
Data = tuple[pl.DataFrame, pl.DataFrame]


def read(country: str) -> Data:
    era = real_data().glob("era/austria/*" if country == "AT" else f"era/rinf-xml/{country}.zip")
    with tempfile.TemporaryDirectory() as scratch:
        files = {}
        for path in (*era, real_data() / f"osm/stations/{country}.geojson"):
            formats.read(File(path.name, path), reading := Reading(path.name, Path(scratch)))
            files[f"/dataset/{path.name}"] = reading.triples.save(Path(scratch)).path(Path(scratch))
        points = register.read(View(files), date.today())
        own = [records.own(view, view) for _, view in View(files).each()]
        return records.merged(points.points, own), points.sections


def key(country: str, rows: pl.DataFrame) -> dict[str, str]:
    by_iri, found = {row["iri"]: row for row in rows.to_dicts()}, {}
    osm, era = (rows.filter(source=source).with_columns(id="iri") for source in ("osm", "era"))
    for node, point, _ in geo.near_pairs(osm, era, 2000).iter_rows():
        code, ref, uic = by_iri[point]["id"][2:], by_iri[node]["ref"] or "", by_iri[node]["uic"] or ""
        if {"CZ": code in (uic, uic[2:]), "AT": code == ref}.get(country, code.upper() == ref.upper()):
            found.setdefault(node, point)
    return found


def errors(data: Data, truth: dict[str, str], seed: int | None) -> tuple[int, int, int]:
    """The rule's errors, ours, and how many keyed nodes we send to review."""
    rows, sections = data
    points = sorted(rows.filter(source="era")["iri"])
    gone = random.Random(seed).sample(points, len(points) // 5) if seed else []
    rows = rows.filter(~pl.col("iri").is_in(gone)).with_columns(
        pl.lit(None, pl.String).alias(tag) for tag in ("ref", "uic")
    )
    expected, counts = {node: None if point in gone else point for node, point in truth.items()}, []
    for method in ("nearest", "scored"):
        links = matching.match(rows, sections, method).links.filter(pl.col("to").is_in(points))
        linked = dict(links.select("from", "to").iter_rows())
        counts.append(sum(linked.get(node) != point for node, point in expected.items()))
    return counts[0], counts[1], len(set(links.filter(status="review")["from"]) & truth.keys())


def main() -> None:
    data = {country: read(country) for country in (*KEYED, "RO", "ES", "DK", "FI", "SI", "LU")}
    print("| | Keyed | Rule | railkg | In review | A fifth removed: rule | railkg |\n" + "|---" * 7 + "|")
    for country in KEYED:
        truth = key(country, data[country][0])
        removed = [errors(data[country], truth, seed) for seed in SEEDS]
        cells = [len(truth), *errors(data[country], truth, None), *(sum(run[n] for run in removed) for n in (0, 1))]
        print(f"| {country} | {' | '.join(map(str, cells))} |", flush=True)
    for method in matching.METHODS:
        rows, sections = data["RO"]
        links = matching.match(rows, sections, method).links.join(
            rows.filter(source="era"), left_on="to", right_on="iri"
        )
        statuses = dict(links["status"].value_counts().iter_rows())
        print(f"RO, {method}: {statuses} of {rows.filter(source='osm').height} nodes")
    for count in (2, 5, len(data)):
        rows, sections = (pl.concat(one[part] for one in list(data.values())[-count:]) for part in (0, 1))
        began = time.perf_counter()
        matching.match(rows.unique("iri"), sections)
        print(f"{rows.height:,} records: {(time.perf_counter() - began) / rows.height * 1000:.2f} ms each")


if __name__ == "__main__":
    main()
