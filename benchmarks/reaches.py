"""`reaches` on 100,000 elements: railkg's derivation beside a CONSTRUCT query on a store of the same triples.

The query has the shape of the Rail Topology Ontology paper's: one pattern, with VALUES for the ends and directions.
railkg's time includes reading the graph file and writing the result's.
"""

import tempfile
import time
from pathlib import Path

import pyoxigraph as ox

from railkg.graph.derivation import Job
from railkg.graph.namespaces import PREFIXES
from railkg.graph.pieces import Pieces
from railkg.graph.triples import Triples
from railkg.graph.view import View
from railkg.graph.writer import ntriples
from railkg.sources.plan import Element, Plan
from railkg.sources.plan_writer import PlanWriter
from railkg.topology.derive import REACHES

ELEMENTS = 100_000
QUERY = """CONSTRUCT { ?exit topo:reaches ?far } WHERE {
  ?joint a topo:PositionedRelation ; ?fromSide ?from ; ?fromEnd ?out ; ?toSide ?to ; ?toEnd ?in .
  { ?joint topo:navigability "Both" } UNION { ?joint topo:navigability ?oneWay }
  ?from a topo:LinearElement ; topo:associatedPositioningSystem/topo:intrinsicCoordinate ?exit .
  ?to a topo:LinearElement ; topo:associatedPositioningSystem/topo:intrinsicCoordinate ?far .
  ?exit topo:intrinsicCoord ?exitAt .
  ?far topo:intrinsicCoord ?farAt .
  VALUES (?out ?exitAt) { (0 0e0) (1 1e0) }
  VALUES (?in ?farAt) { (0 1e0) (1 0e0) }
  VALUES (?oneWay ?fromSide ?fromEnd ?toSide ?toEnd) {
    ("AB" topo:elementA topo:positionOnA topo:elementB topo:positionOnB)
    ("BA" topo:elementB topo:positionOnB topo:elementA topo:positionOnA) } }"""


def line_with_loops() -> Triples:
    """Every third element is single track, with a passing loop after it."""
    plan = Plan("line", {f"e{number}": Element(f"e{number}") for number in range(ELEMENTS)})
    for single in range(0, ELEMENTS - 3, 3):
        for track in (single + 1, single + 2):
            plan.join(f"e{single}", 1, f"e{track}", 0)
            plan.join(f"e{track}", 1, f"e{single + 3}", 0)
    triples = Triples()
    PlanWriter(plan, ("line",), triples).write()
    return triples


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, triples = Path(scratch), line_with_loops()
        view = View({"line": triples.save(folder).path(folder)})
        store = ox.Store(folder / "store")
        store.bulk_load(ntriples(triples.frame()), ox.RdfFormat.N_TRIPLES)
        store.optimize()

        began = time.perf_counter()
        REACHES.run(job := Job(view, view, {}, {}, folder, Pieces(folder)))
        job.triples.save(folder)
        ours, began = time.perf_counter() - began, time.perf_counter()
        constructed = set(store.query(QUERY, prefixes=PREFIXES))
        theirs = time.perf_counter() - began
    same = {tuple(map(str, triple)) for triple in constructed} == set(job.triples.frame().iter_rows())
    print(f"{len(constructed):,} triples; the same from both: {same}")
    print(f"railkg {ours:.2f} s, CONSTRUCT {theirs:.1f} s: {theirs / ours:.0f} times as fast")


if __name__ == "__main__":
    main()
