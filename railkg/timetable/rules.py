"""The paper's rules R1 to R6, and a train's source and destination."""

from dataclasses import dataclass

import polars as pl

from railkg.graph import columns
from railkg.graph.namespaces import RDFS, TT
from railkg.graph.pieces import Pieces
from railkg.graph.tables import Tables
from railkg.graph.triples import Triples
from railkg.graph.view import Node, Text, View

READS = (TT.isStationInDivision, TT.isStationInZone, TT.isDivisionInZone, TT.Division, TT.Zone)


@dataclass(frozen=True)
class Regions(Tables):
    regions: pl.DataFrame
    """The names of the `division` and the `zone` of each `place` that has one, by its first station's IRI."""


def _state(triples: Triples, rows: pl.DataFrame, subject: str, predicate: str, value: str) -> None:
    triples.add_table(rows.select(subject, value).unique(), subject, {predicate: columns.node(value)})


def along_trains(graphs: View, calls: pl.DataFrame, triples: Triples) -> pl.DataFrame:
    """R1 to R3. Returns each `train` and `station` of R3."""
    timetables = graphs.table(TT.TrainTimetable, train=Node(TT.forTrain)).rename({"iri": "timetable"})
    listed = calls.select("iri", "train", "station").join(timetables, on="train")
    _state(triples, listed, "timetable", TT.hasStations, "iri")
    timetables = timetables.join(graphs.table(TT.Train), left_on="train", right_on="iri", how="semi")
    _state(triples, timetables, "train", TT.hasTimetable, "timetable")
    stops = listed.join(timetables, on="timetable", how="semi").select("train", "station").drop_nulls().unique()
    _state(triples, stops, "train", TT.trainStopsAtStation, "station")
    _state(triples, calls.filter("source"), "train", TT.hasSource, "station")
    _state(triples, calls.filter("destination"), "train", TT.hasDestination, "station")
    return stops


def _write_regions(triples: Triples, kind: str, rows: pl.DataFrame, *served: pl.DataFrame) -> None:
    _state(triples, rows, "station", TT[f"isStationIn{kind.title()}"], kind)
    for stops in served:
        _state(triples, stops.join(rows, on="station"), "train", TT[f"trainStopsIn{kind.title()}"], kind)


def across_regions(graphs: View, served: list[pl.DataFrame], groups: pl.DataFrame, piece: Pieces) -> Regions:
    """R4 to R6. A station with no division or zone of its own has that of the other records of its place."""
    places = groups.select("place", "station")

    def shared(stated: pl.DataFrame) -> pl.DataFrame:
        known = stated.join(places, on="station").drop("station")
        lent = places.join(stated, on="station", how="anti").join(known, on="place").drop("place")
        return pl.concat([stated, lent]).unique()

    divisions = shared(graphs.pairs("station", division=Node(TT.isStationInDivision)))
    zones = divisions.join(graphs.pairs("division", zone=Node(TT.isDivisionInZone)), on="division").drop("division")
    direct = shared(graphs.pairs("station", zone=Node(TT.isStationInZone)))
    zones = pl.concat([zones, direct.join(zones, on="station", how="anti")])
    stations = pl.concat([divisions["station"], zones["station"]]).unique().implode()
    stops = [own for own in served if own["station"].unique().is_in(stations).any()]
    regions = places
    for kind, rows in (("division", divisions), ("zone", zones)):
        piece(f"{kind}s", _write_regions, kind, rows.sort(rows.columns), *stops)
        names = graphs.about(rows[kind], name=Text(RDFS.label))
        named = rows.join(names, left_on=kind, right_on="iri").select(
            "station", pl.coalesce("name", pl.col(kind).str.extract(r"([^/#]+)$")).alias(kind)
        )
        regions = regions.join(named, on="station", how="left")
    known = regions.filter(pl.any_horizontal(pl.col("division", "zone").is_not_null()))
    return Regions(known.group_by("place").agg(pl.col("division", "zone").min()).sort("place"))
