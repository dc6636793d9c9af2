"""The register's tracks and platforms, as the checks need them."""

from collections import defaultdict

import numpy as np
import polars as pl

from railkg.graph.namespaces import ERA
from railkg.graph.revision import Revision
from railkg.graph.view import Integer, Node, View
from railkg.operations.checks import Track
from railkg.operations.railway import railway_of

_NORMAL_WAYS = {"10": (0,), "20": (1,)}


def _load_speeds(revision: Revision) -> dict[tuple[str, str], int]:
    graphs = {
        name: file for name, file in revision.manifest.dataset_graphs().items() if ERA.loadCapabilitySpeed in file.terms
    }
    view = View(revision.files(graphs))
    limits = view.having(
        ERA.loadCapabilitySpeed, code=Node(ERA.loadCapabilityLineCategory), speed=Integer(ERA.loadCapabilitySpeed)
    )
    rows = view.pairs("track", iri=Node(ERA.trackLoadCapability)).join(limits, on="iri").filter(pl.col("speed") > 0)
    rows = rows.group_by("track", pl.col("code").str.extract(r"([^/#]+)$")).agg(pl.col("speed").max())
    return {(track, code): speed for track, code, speed in rows.iter_rows()}


class Tracks:
    """A row for each track of a section in each direction. Few tracks differ, so a row names one of the `kinds`."""

    def __init__(self, revision: Revision) -> None:
        railway, speeds = railway_of(revision), _load_speeds(revision)
        self._register = railway.register
        sections = railway.sections.with_row_index("section").filter(~pl.col("gap")).select("section", owner="iri")
        rows = sections.join(railway.register.tracks, on="owner", how="left").sort("section", "id")
        kinds: dict[Track, int] = defaultdict(lambda: len(kinds))
        found, self.ids = [], []
        for row in rows.iter_rows(named=True):
            load = tuple((code, speeds.get((row["iri"], code))) for code in row["load"] or ())
            gauge, contact, supply = (tuple(row[name] or ()) for name in ("gauge", "contact", "supply"))
            kind = kinds[Track(gauge, contact, supply, load, max(row["speed"] or 0, 0) or None)]
            for back in (0, 1):
                found.append((2 * row["section"] + back, kind, back in _NORMAL_WAYS.get(row["direction"], (0, 1))))
                self.ids.append(row["id"])
        self.kinds = list(kinds)
        self.arc, self.kind, self.normal = np.array(found, int).reshape(-1, 3).T

    def platforms(self, uopids: list[str]) -> dict[str, list[tuple[float | None, Track]]]:
        """At each point, each platform's length and its track."""
        register, found = self._register, defaultdict(list)
        points = register.points.filter(pl.col("uopid").is_in(uopids)).select("uopid", owner="iri")
        rows = points.join(register.tracks, on="owner").join(register.platforms, left_on="iri", right_on="track")
        for uopid, length, gauge in rows["uopid", "length_m", "gauge"].iter_rows():
            found[uopid].append((length if length and length > 0 else None, Track(tuple(gauge or ()))))
        return found


def tracks_of(revision: Revision) -> Tracks:
    return revision.cached(Tracks)
