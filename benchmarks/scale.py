"""Spain beside all of the real data, which has over ten times its triples.

Usage: python benchmarks/scale.py FOLDER [load] [small] [pages] [crowd] [backup]

`load` makes two data folders in FOLDER, which takes some 20 minutes and 12 GB. The other parts reuse them, leave them
as they are, and take a few minutes each.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from statistics import median

import scale_site
from common import RAILKG, SPAIN, Measured, measure, on, real_data

from railkg import assets

EVERYTHING = (
    "era/rinf-xml/??.zip",
    "era/austria/*",
    "era/tables/*",
    "osm/*/*",
    "railml/*",
    "timetables/gtfs/*",
    "timetables/india/*",
)
SMALL = {
    "A railML plan": "railml/nrd-simple-rtc-3.2.xml",
    "RDF": "ontologies/rto/example-simple.ttl",
    "A table of vehicles": assets.SAMPLE / "sample-vehicles.csv",
    "An OSM extract (Wien Meidling)": "osm/extracts/wien-meidling.osm",
    "A country's OSM stations (Luxembourg)": "osm/stations/LU.geojson",
    "A GTFS feed (São Paulo)": "timetables/gtfs/sao-paulo-2019.zip",
    "A country's RINF (Luxembourg)": "era/rinf-xml/LU.zip",
}
"""These are left out of the large graph."""
RUNS = 5


def table(*headings: str) -> None:
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def railkg(folder: Path, *arguments: object) -> Measured:
    return measure(*RAILKG, *arguments, env=on(folder))


def disk_bytes(folder: Path) -> int:
    """Revisions share files by hard links, and each counts once."""
    return sum({(stat := path.stat()).st_ino: stat.st_size for path in folder.rglob("*") if path.is_file()}.values())


def everything(scratch: Path) -> list[Path]:
    """A dataset is named after its file, so a second LU.geojson gets another name."""
    paths = [path for pattern in EVERYTHING for path in sorted(real_data().glob(pattern))]
    links = scratch / "inputs"
    shutil.rmtree(links, ignore_errors=True)
    links.mkdir()
    for place, path in enumerate(paths):
        if path not in [real_data() / small for small in SMALL.values()]:
            repeated = path.name in [other.name for other in paths[:place]]
            (links / (f"{path.parent.name}-" * repeated + path.name)).symlink_to(path)
    return sorted(links.iterdir())


def load(scratch: Path) -> None:
    figures = {}
    for name, files in (("spain", [real_data() / path for path in SPAIN]), ("large", everything(scratch))):
        folder, kept = scratch / name, scratch / f"{name}.json"
        if not (folder.exists() and kept.exists()):
            shutil.rmtree(folder, ignore_errors=True)
            railkg(folder, "datasets")
            loaded = railkg(folder, "load", "--json", *files)
            triples = json.loads(railkg(folder, "revisions", "--json").output)["revisions"][0]["triples"]
            kept.write_text(json.dumps(asdict(loaded) | {"triples": triples, "bytes": disk_bytes(folder)}))
        figures[name] = json.loads(kept.read_text())
    table("", "Spain", "Everything", "Ratio")
    for title, key, unit, each in (
        ("Triples, in millions", "triples", 1e-6, False),
        ("Load, s", "seconds", 1, False),
        ("Load, µs a triple", "seconds", 1e6, True),
        ("CPU, µs a triple", "cpu_seconds", 1e6, True),
        ("Disk, bytes a triple", "bytes", 1, True),
        ("Peak memory, MB", "peak_mb", 1, False),
    ):
        spain, large = (one[key] * unit / (one["triples"] if each else 1) for one in figures.values())
        row(title, f"{spain:,.1f}", f"{large:,.1f}", f"{large / spain:.2f}")


@contextmanager
def copy_of(folder: Path) -> Iterator[Path]:
    """A revision's files never change, so links to them will do."""
    copy = folder.with_name(f"{folder.name}-{os.getpid()}")
    shutil.copytree(folder, copy, ignore=shutil.ignore_patterns("revisions"))
    try:
        shutil.copytree(folder / "revisions", copy / "revisions", copy_function=os.link)
        yield copy
    finally:
        shutil.rmtree(copy)


def small(scratch: Path) -> None:
    def added(name: str, path: Path) -> Measured:
        with copy_of(scratch / name) as copy:
            return railkg(copy, "load", path)

    railkg(scratch / "empty", "datasets")
    table("Added", "To an empty graph", "To everything", "Ratio", "Ratio of CPU")
    for title, path in SMALL.items():
        runs = [[added(name, real_data() / path) for name in ("empty", "large")] for _ in range(RUNS)]
        empty, large, empty_cpu, large_cpu = (
            median(getattr(run[side], key) for run in runs) for key in ("seconds", "cpu_seconds") for side in (0, 1)
        )
        row(title, f"{empty:.1f} s", f"{large:.1f} s", f"{large / empty:.1f}", f"{large_cpu / empty_cpu:.1f}")
    with copy_of(scratch / "large") as copy:
        again, listed = railkg(copy, "load", "--json", real_data() / SPAIN[0]), railkg(copy, "datasets")
    report = json.loads(again.output)
    print(
        f"\nES.zip again: published {report['published']}, {len(report['derived'])} derivations, {again.seconds:.1f} s "
        f"(`railkg datasets`: {listed.seconds:.1f} s)"
    )


def pages(scratch: Path) -> None:
    table("Page, 95th percentile", "Spain", "Everything", "Ratio", "Asked about anywhere")
    times, memory = scale_site.percentiles(scratch / "spain", scratch / "large")
    for page, (spain, large, anywhere) in times.items():
        row(page, f"{spain:.0f} ms", f"{large:.0f} ms", f"{large / spain:.2f}", f"{anywhere:.0f} ms")
    row("Memory of the server", *(f"{megabytes:,.0f} MB" for megabytes in memory), f"{memory[1] / memory[0]:.2f}", "")


def crowd(scratch: Path) -> None:
    with copy_of(scratch / "large") as copy:
        print("\n" + scale_site.crowd(copy, [real_data() / path for path in SMALL.values()]))


def backup(scratch: Path) -> None:
    file, restored = scratch / "backup.zip", scratch / "restored"
    table("Backup of", "Time", "Size")
    for name in ("large", "spain"):
        written = railkg(scratch / name, "backup", file)
        row(name, f"{written.seconds:.0f} s", f"{file.stat().st_size / 2**20:,.0f} MB")
    shutil.rmtree(restored, ignore_errors=True)
    print(f"\nRestoring Spain: {railkg(restored, 'restore', file).seconds:.0f} s")
    shutil.rmtree(restored)


def main() -> None:
    parts = {part.__name__: part for part in (load, small, pages, crowd, backup)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= parts.keys():
        sys.exit(__doc__)
    scratch = Path(sys.argv[1]).resolve()
    scratch.mkdir(exist_ok=True)
    for name in sys.argv[2:] or parts:
        if name != "load":
            if not (scratch / "large.json").exists():
                sys.exit("Run the part `load` first.")
            for folder in ("spain", "large"):
                railkg(scratch / folder, "datasets")  # derives again what a newer railkg derives differently
        parts[name](scratch)


if __name__ == "__main__":
    main()
