"""The consist derivation on one graph, without a load."""

import tempfile
from pathlib import Path

import polars as pl

from railkg.graph.derivation import Job
from railkg.graph.pieces import Pieces
from railkg.graph.triples import Triples
from railkg.graph.view import View
from railkg.rollingstock import derive, stock
from tests.builders import Read


class Derived:
    def __init__(self, frame):
        triples = Triples()
        triples.add_frame(frame)
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            view = View({"https://w3id.org/railkg/dataset/test": triples.save(folder).path(folder)})
            derive.DERIVATIONS[0].run(job := Job(view, view, {}, {}, folder, Pieces(folder)))
            no_trains = {"formation": pl.String, "key": pl.String, "number": pl.String, "repeat": pl.Boolean}
            pl.DataFrame(schema=no_trains).write_parquet(folder / stock.TRAINS)
            self.stock = stock.Stock(folder, folder)
        self.triples = set(job.triples.frame().iter_rows())

    @classmethod
    def of(cls, name, content=None, **options):
        read = Read(name, content, **options)
        derived = cls(read.frame)
        derived.notes, derived.counts = read.notes, read.counts
        return derived

    def piece(self, name):
        return self.stock.assemble(self.stock.resolve(name)["iri"])[0]

    def faults(self, name):
        return self.stock.assemble(self.stock.resolve(name)["iri"])[1]


def outline(piece):
    """Such as `A=B2-(C D){E}…`: = is coupled, - facing, 2 turned, ? unoriented, {} unordered and … not closed."""
    front = {1: "", 2: "2", None: "?"}[piece.front]
    if not piece.is_formation:
        return piece.name + front
    marks = ["", *({"coupled": "=", "facing": "-", None: " "}[joint] for joint in piece.joints)]
    listed = "".join(mark + outline(member) for mark, member in zip(marks, piece.members, strict=False))
    loose = "{" + " ".join(map(outline, piece.unordered)) + "}" if piece.unordered else ""
    return f"({listed}{loose}{'' if piece.complete else '…'}){front}"
