from dataclasses import replace

import polars as pl

from railkg.graph import columns, terms
from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import CONS, RS, TYPO
from railkg.graph.tables import write_table
from railkg.graph.triples import Triples
from railkg.graph.view import Flag, Node, Text
from railkg.rollingstock import entailment, records, shunting, stock, totals
from railkg.rollingstock.structure import Structure
from railkg.sources.consist import FORMATION_KINDS, Piece

_LISTING = pl.Schema(
    dict.fromkeys(("key", "iri", "name", "kind", "dataset"), pl.String)
    | {"vehicles": pl.Int32}
    | dict.fromkeys(("length_m", "mass_t", "axle_load_t", "speed_kmh"), pl.Float64)
    | {"gauges_mm": pl.List(pl.Int32), "power": pl.List(pl.String), "partial": pl.List(pl.String)}
    | dict.fromkeys(("is_formation", "nested", "faulty"), pl.Boolean)
)


def _orders(structure: Structure) -> pl.DataFrame:
    """What the lists tell: who is a member, at which position, and what is at the front."""
    triples = Triples()
    for iri, order in structure.orders.items():
        if not order.from_head:
            continue
        for position, member in enumerate(order.members, 1):
            triples.add(iri, CONS.includesRollingStock, terms.node(member))
            if structure.holder(member) == iri and member not in structure.positions:
                triples.add(member, CONS.positionInFormation, terms.integer(position))
        for end in structure.stated_fronts.get(order.members[0], ()) if order.members else ():
            triples.add(iri, RS.formationFront, terms.node(end))
    return triples.frame()


def _leading(piece: Piece) -> Piece | None:
    while piece.is_formation:
        if not piece.members or (piece.front == 2 and not piece.complete):
            return None
        piece = piece.members[0]
    return piece


def _consists(job: Job) -> None:
    stated = entailment.stated(job.graphs)
    entailed = entailment.closure(stated)
    structure = Structure(entailed)
    listed = _orders(structure).join(entailed, on=["s", "p", "o"], how="anti")
    job.triples.add_frame(
        pl.concat([entailed, entailment.closure(listed)]).join(stated, on=["s", "p", "o"], how="anti")
    )
    pieces = records.read(job.graphs, structure)
    known, listing = stock.by_iri(pieces), []
    for iri, record in known.items():
        if record["holder"] and record["kind"] not in FORMATION_KINDS:
            continue
        assembly = stock.Assembly(known)
        piece = replace(assembly.piece(iri), front=1)
        nested = bool(record["holder"]) and record["holder"] not in assembly.seen
        flags = {"is_formation": piece.is_formation, "nested": nested, "faulty": bool(assembly.faults)}
        listing.append(record | vars(totals.of(piece)) | flags)
        if piece.is_formation and structure.orders[iri].from_head and (first := _leading(shunting.as_it_stands(piece))):
            job.triples.add(iri, RS.leadingVehicle, terms.node(first.iri))
    write_table(pieces, job.folder / stock.PIECES)
    rows = pl.DataFrame(listing, _LISTING).sort(pl.col("name").str.to_lowercase(), "key")
    write_table(rows, job.folder / stock.LISTING)


def _trains(job: Job) -> None:
    stated = job.graphs.pairs("train", formation=Node(RS.hasFormation))
    numbers = job.graphs.pairs("formation", number=Text(RS.trainNumber))
    trains = pl.scan_parquet(job.index("timetable") / "trains.parquet", glob=False)
    trains = trains.select("key", "number", "name", repeat=pl.col("train") != pl.col("variant"), train="iri")
    rows = (trains if stated.height or numbers.height else trains.clear()).collect()
    number = pl.col("number").str.to_lowercase().str.strip_chars_start("0")
    by_number = rows.join(stated, on="train", how="anti").select("train", number)
    by_number = by_number.join(numbers.with_columns(number), on="number").select("train", "formation").unique()
    job.triples.add_table(by_number, "train", {RS.hasFormation: columns.node("formation")})
    links = pl.concat([stated, by_number]).join(rows, on="train")
    links = links.join(job.graphs.pairs("train", reversed=Flag(RS.runsReversed)), on="train", how="left")
    links = links.with_columns(pl.col("reversed").fill_null(False))
    write_table(links.sort(pl.col("number").str.zfill(12), "key", "formation"), job.folder / stock.TRAINS)


DERIVATIONS = (
    Derivation("consists", "Ordering formations", _consists, (str(CONS), str(TYPO), str(RS))),
    Derivation(
        "formation-trains",
        "Linking trains to formations",
        _trains,
        (RS.hasFormation, RS.trainNumber),
        uses=("timetable",),
    ),
)
