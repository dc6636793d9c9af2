"""Trains a day by section, one train's sections, and the hops that could not be placed."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from railkg.operations.placement import REASONS, UNLINKED
from railkg.operations.railway import INFERRED, Point, Railway
from railkg.timetable import trains
from railkg.timetable.timetable import Stop, Train
from railkg.ui.wording import counted

STEP_COLUMNS = ["section", "line", "from", "from_name", "to", "to_name", "length_m"]
SECTION_COLUMNS = [*STEP_COLUMNS, "trains", "forwards", "backwards"]
HOP_COLUMNS = ["from", "from_name", "to", "to_name", "reason", "hops", "example"]


@dataclass(frozen=True)
class Traffic:
    date: date
    sections: pl.DataFrame
    """SECTION_COLUMNS and each one's `row`, the busiest first. A gap in the register has no `section`."""
    trains: int
    notes: list[str]


@dataclass(frozen=True)
class Coverage:
    """Hops between consecutive stops, counted for every trip that the timetables list."""

    linked: int
    """Those whose two stops are linked to ERA points."""
    placed: int
    """Of the linked ones."""
    over_gaps: int
    """Of the placed ones: those that cross a section that the register has left out."""
    unlinked: int

    @property
    def share(self) -> float:
        return 100 * self.placed / self.linked if self.linked else 0

    def __str__(self) -> str:
        return (
            f"{self.placed:,} of {counted(self.linked, 'hop')} between linked stations are placed ({self.share:.1f}%), "
            f"{self.over_gaps:,} of them across a gap in the register. Hops with an unlinked stop: {self.unlinked:,}."
        )


@dataclass(frozen=True)
class Step:
    section: str | None
    """None for a gap in the register."""
    line: str | None
    origin: Point
    destination: Point
    length_m: float


@dataclass(frozen=True)
class Hop:
    origin: Stop
    destination: Stop
    minutes: int
    length_m: float | None
    sections: list[Step]
    reason: str | None
    """Why it is not placed."""

    @property
    def lines(self) -> list[str]:
        return list(dict.fromkeys(step.line for step in self.sections if step.line))


@dataclass(frozen=True)
class TrainSections:
    train: Train
    hops: list[Hop]
    notes: list[str]


def by_section(railway: Railway, day: date | None = None) -> Traffic:
    day = day or railway.usual_day()
    passages = railway.passages(day, railway.steps).unique(["section", "backwards", "working", "base"])
    back = pl.col("backwards")
    counts = passages.group_by(row="section").agg(forwards=(~back).sum(), backwards=back.sum())
    rows = counts.hstack(railway.sections.select("line", "start", "end", "metres", "iri")[counts["row"]])
    names = {uopid: railway.point(uopid).name for side in ("start", "end") for uopid in rows[side]}
    rows = rows.rename({"iri": "section", "start": "from", "end": "to", "metres": "length_m"}).with_columns(
        pl.col("from", "to").replace(names).name.suffix("_name"), trains=pl.col("forwards") + back
    )
    rows = rows.sort("trains", "row", descending=[True, False]).select("row", *SECTION_COLUMNS)
    notes = [*railway.notes(day), *trains.assumptions(railway.timetable, passages["train"].unique()), INFERRED]
    return Traffic(day, rows, passages.n_unique(["working", "base"]), notes)


def _counted(railway: Railway) -> pl.DataFrame:
    return railway.hops.join(railway.timetable.trains.group_by(train="variant").len("hops"), on="train")


def coverage(railway: Railway) -> Coverage:
    hops, span = _counted(railway), pl.col("last") - pl.col("first")
    gaps = railway.steps.filter(railway.sections["gap"].gather(railway.steps["section"]))["way"].implode()
    linked = (span == 1) & pl.col("reason").ne_missing(UNLINKED)
    wanted = (linked, linked & pl.col("way").is_not_null(), linked & pl.col("way").is_in(gaps), ~linked)
    return Coverage(*(hops.filter(fits).select((pl.col("hops") * span).sum()).item() for fits in wanted))


def unplaced(railway: Railway) -> pl.DataFrame:
    """HOP_COLUMNS for each pair of stops, the most used first, with their stop numbers `one` and `other`."""
    timetable, ends = railway.timetable, ("origin", "destination")
    groups = (
        _counted(railway)
        .drop_nulls("reason")
        .group_by("reason", one=pl.min_horizontal(ends), other=pl.max_horizontal(ends))
    )
    rows = groups.agg(pl.col("hops").sum(), pl.col("train").min())
    return rows.with_columns(
        *(
            timetable.stops[column].gather(rows[stop]).alias(side + suffix)
            for side, stop in (("from", "one"), ("to", "other"))
            for column, suffix in (("key", ""), ("name", "_name"))
        ),
        pl.col("reason").replace(REASONS),
        example=timetable.trains["key"].gather(rows["train"]),
        number=timetable.trains["number"].gather(rows["train"]),
    ).sort("hops", "one", "other", "reason", descending=[True, False, False, False])


def step(railway: Railway, arc: int) -> Step:
    iri, line, metres = (railway.sections[column][arc // 2] for column in ("iri", "line", "metres"))
    return Step(iri, line, *railway.ends(arc), metres)


def of_train(railway: Railway, train: int) -> TrainSections:
    timetable, hops = railway.timetable, []
    for row in railway.hops.filter(train=train).iter_rows(named=True):
        arcs = [] if row["way"] is None else railway.arcs(row["way"])
        hops.append(
            Hop(
                timetable.stop(row["origin"]),
                timetable.stop(row["destination"]),
                round((row["arrival"] - row["departure"]) / 60),
                railway.lines.length_m(arcs) if arcs else None,
                [step(railway, arc) for arc in arcs],
                REASONS.get(row["reason"]),
            )
        )
    none = "It is not a railway train, or no stop of its timetable is linked to ERA's register."
    return TrainSections(timetable.train(train), hops, [INFERRED if hops else none])
