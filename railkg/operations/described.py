"""The train whose route is checked: stored rolling stock, or a few figures such as `1435 mm, 25 kV, 200 m`."""

import re

from railkg.errors import NotFound
from railkg.rollingstock.stock import Stock
from railkg.sources import consist
from railkg.sources.consist import Piece

EXAMPLE = "1435 mm, 25 kV, 22.5 t/axle, 400 t, 200 m, 160 km/h"
_NUMBER = r"\d+(?:[.,]\d+)?"
_FIGURES = {
    "gauges_mm": rf"({_NUMBER}(?:\s*/\s*{_NUMBER})*)\s*mm\b",
    "axle_load_t": rf"({_NUMBER})\s*t\s*(?:/|an |per )?\s*axle(?: load)?",
    "mass_t": rf"({_NUMBER})\s*t\b",
    "length_m": rf"({_NUMBER})\s*m\b",
    "speed_kmh": rf"({_NUMBER})\s*km/?h\b",
    "power": rf"({_NUMBER}(?:\s*/\s*{_NUMBER})*\s*(?:kv|v|hz)(?:\s*[ad]c)?|diesel|battery|hydrogen|steam|electric)\b",
}


def _from_figures(text: str) -> Piece | None:
    rest, given = text.lower(), {}
    for name, pattern in _FIGURES.items():
        given[name] = "; ".join(re.findall(pattern, rest)) or None
        rest = re.sub(pattern, " ", rest)
    if not any(given.values()) or re.search(r"\w", rest.replace("freight", "")):
        return None
    return Piece(text, "Wagon" if "freight" in rest else "Vehicle", consist.typed_figures(given, text))


def train(stock: Stock, text: str) -> tuple[Piece, list[str]]:
    """With the faults of a stored one."""
    try:
        return stock.assemble(stock.resolve(text)["iri"])
    except NotFound as unknown:
        if piece := _from_figures(text.strip()[:200]):
            return piece, []
        raise NotFound(f"{unknown} Or give figures, such as “{EXAMPLE}”.") from None
