"""The index of where trains run between their stops, which `operations` infers at load time."""

from dataclasses import dataclass

import polars as pl

from railkg.graph.tables import Tables


@dataclass(frozen=True)
class Placement(Tables):
    hops: pl.DataFrame
    """Of each variant: train, the places among its calls of the `first` and the `last`, origin, destination (stops),
    departure, arrival, and either a `way` or the `reason` that it has none. One with a way can span unlinked stops."""
    steps: pl.DataFrame
    """Each way in order: way, section (a row of `sections`), backwards, and the `share` of the way behind it."""
    sections: pl.DataFrame
    """iri, start, end, line, speed, and to route by: metres, kmh, gauges. A `gap` is one that the register left out."""
