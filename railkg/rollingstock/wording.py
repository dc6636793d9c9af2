"""A piece's figures in words, for pages and for the terminal."""

from collections.abc import Mapping
from typing import Any

HEADINGS = {
    "length_m": "Length",
    "mass_t": "Mass",
    "axle_load_t": "Axle load",
    "speed_kmh": "Top speed",
    "gauges_mm": "Gauge",
    "power": "Power",
}
_UNITS = {"length_m": "m", "mass_t": "t", "axle_load_t": "t", "speed_kmh": "km/h"}


def amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def _figure(name: str, value: Any, partial: bool) -> str:
    if name == "power":
        return ", ".join(value) + (", …" if partial and value else "")
    if name == "gauges_mm":
        return " / ".join(map(str, value)) + " mm" + "?" * partial if value else ""
    bound = ("≤ " if name == "speed_kmh" else "≥ ") * partial
    return f"{bound}{amount(value)} {_UNITS[name]}" if value else ""


def figures(row: Mapping[str, Any]) -> dict[str, str]:
    """By heading; empty where unknown. A total that some vehicles are missing from is written as a bound."""
    found = {heading: _figure(name, row[name], name in row.get("partial", ())) for name, heading in HEADINGS.items()}
    return found | ({"Gauge": "none in common"} if row["gauges_mm"] == [] and "partial" in row else {})
