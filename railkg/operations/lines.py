"""The sections as a graph between operational points."""

import numpy as np
import polars as pl

from railkg.operations.routing import Graph, both_ways
from railkg.operations.sections import ANY_GAUGE


class Lines:
    """From rows as `sections_of` gives them. A section is the edge with its row's number."""

    def __init__(self, sections: pl.DataFrame) -> None:
        self.sections = sections
        self._sorted = pl.concat([sections["start"], sections["end"]]).unique().sort()
        self.uopids: list[str] = self._sorted.to_list()
        self.nodes = {uopid: node for node, uopid in enumerate(self.uopids)}
        self.start, self.end = (self.numbers(sections[side]) for side in ("start", "end"))
        self.graph = Graph(self.start, self.end, len(self.uopids))
        self.metres, self.gauges = both_ways(sections["metres"]), np.repeat(sections["gauges"].to_numpy(), 2)
        stated = int(np.bitwise_or.reduce(self.gauges[self.gauges != ANY_GAUGE]))
        self.gauge_bits = [1 << bit for bit in range(stated.bit_length()) if stated >> bit & 1]
        self.gaps = np.repeat(sections["gap"].to_numpy(), 2)

    def numbers(self, uopids: pl.Series) -> np.ndarray:
        return self._sorted.search_sorted(uopids).cast(pl.Int64).to_numpy()

    def length_m(self, arcs: list[int]) -> float:
        return round(float(self.metres[arcs].sum()), 3)

    def common_gauges(self, arcs: list[int]) -> int:
        """0 if no one gauge runs all the way."""
        return int(np.bitwise_and.reduce(self.gauges[arcs], initial=ANY_GAUGE))
