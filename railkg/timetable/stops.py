"""Puts the timetable's stops on the map. A station that is renamed or moved changes only this, and not the trains."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from railkg.graph.tables import Tables
from railkg.timetable.planner import transfers


@dataclass(frozen=True)
class Stops(Tables):
    stops: pl.DataFrame
    """stop, key, name, lon, lat, zone, misplaced"""
    passes: pl.DataFrame
    """Where trains run through, with the key of each `place`."""


def grouped(members: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    """What the trains need of the stations, for `build.write`."""
    rows = members.join(places.select("country", place="key"), on="place", maintain_order="left")
    return rows.select("country", place=pl.col("iri").min().over("place"), station="iri")


def write(schedule: Path, members: pl.DataFrame, places: pl.DataFrame, folder: Path) -> None:
    ties = transfers.Ties.open(schedule)
    stops, passes = (
        pl.read_parquet(schedule / f"{table}.parquet", glob=False)
        .join(members.select("place", station="iri"), on="station", maintain_order="left")
        .drop("station")
        for table in ("stops", "passes")
    )
    stops = stops.rename({"place": "key"}).join(places.drop("country"), on="key", maintain_order="left")
    stops = stops.with_columns(misplaced=transfers.misplaced(stops, ties.usual))
    transfers.build(stops, ties).save(folder)
    Stops(stops, passes).save(folder)
