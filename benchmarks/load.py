"""A whole load, derivations included, beside Oxigraph's own bulk_load of the quads that result.

Usage: python benchmarks/load.py [spain] [india]
"""

import sys

from common import RAILKG, SPAIN, empty_site, measure, real_data

CASES = {
    "spain": SPAIN,
    "india": ["timetables/india/indian-railways-gtfs-2025-12.zip"],
}
BASELINE = "import sys, pyoxigraph; store = pyoxigraph.Store(sys.argv[1]); store.bulk_load(path=sys.argv[2])"


def main() -> None:
    print("| Load | Quads | railkg | bulk_load | Ratio | Peak memory |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or CASES:
        with empty_site() as scratch:
            ours = measure(*RAILKG, "load", *(real_data() / path for path in CASES[name]))
            quads = scratch / "all.nq"
            measure(*RAILKG, "export", "--output", quads)
            baseline = measure(sys.executable, "-c", BASELINE, scratch / "baseline", quads)
            with quads.open("rb") as lines:
                count = sum(1 for _ in lines)
        times = f"{ours.seconds:.1f} s | {baseline.seconds:.1f} s | {ours.seconds / baseline.seconds:.2f}"
        print(f"| {name.title()} | {count:,} | {times} | {ours.peak_mb:,.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
