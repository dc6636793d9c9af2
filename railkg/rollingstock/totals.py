"""What a formation's vehicles add up to."""

from collections.abc import Callable
from dataclasses import dataclass

from railkg.sources.consist import MOTORED, PASSENGER, Piece
from railkg.sources.figures import UNPOWERED

_COMBINED: dict[str, Callable[[list[float]], float]] = {
    "length_m": sum,
    "mass_t": sum,
    "axle_load_t": max,
    "tonnes_per_m": max,
    "speed_kmh": min,
}


@dataclass(frozen=True)
class Totals:
    vehicles: int
    length_m: float | None
    mass_t: float | None
    axle_load_t: float | None
    """The heaviest."""
    tonnes_per_m: float | None
    """Of the heaviest vehicle for its length."""
    speed_kmh: float | None
    """Of the slowest vehicle."""
    gauges_mm: list[int] | None
    """Those that all the vehicles can run on; empty if they have none in common."""
    power: list[str]
    """Of any vehicle, since one can haul the rest."""
    passengers: bool
    """False only if no vehicle can be for passengers."""
    partial: list[str]
    """The figures above that some vehicle lacks. Those count the other vehicles alone."""


def of(piece: Piece) -> Totals:
    """A figure that a formation states for itself stands in for those of its vehicles, and never softens them."""
    parts = [of(member) for member in (*piece.members, *piece.unordered)]
    own = vars(piece.figures) | {"tonnes_per_m": None}
    if not parts and piece.figures.mass_t and piece.figures.length_m:
        own["tonnes_per_m"] = piece.figures.mass_t / piece.figures.length_m
    whole = bool(parts) and piece.complete
    partial = [
        name
        for name in (*_COMBINED, "gauges_mm")
        if not own[name] and (not whole or any(name in part.partial for part in parts))
    ]
    found: dict[str, float | None] = {}
    for name, combine in _COMBINED.items():
        values = [value for part in parts if (value := getattr(part, name))]
        values = [value for value in (values and combine(values), own[name]) if value]
        found[name] = round((min if combine is min else max)(values), 3) if values else None
    gauges = [set(part.gauges_mm) for part in parts if part.gauges_mm is not None]
    gauges += [set(piece.figures.gauges_mm)] if piece.figures.gauges_mm else []
    power = {system for part in parts for system in part.power} | set(piece.figures.power)
    unstated = (not power and piece.kind in MOTORED) or (piece.is_formation and not whole)
    if not own["power"] and (unstated or any("power" in part.partial for part in parts)):
        partial.append("power")
    return Totals(
        vehicles=sum(part.vehicles for part in parts) if piece.is_formation else 1,
        **found,
        gauges_mm=sorted(set.intersection(*gauges)) if gauges else None,
        power=sorted(power - {UNPOWERED}),
        passengers=any(part.passengers for part in parts) if whole else _may_seat(piece),
        partial=partial,
    )


def _may_seat(piece: Piece) -> bool:
    return piece.is_formation or piece.kind in (*PASSENGER, "Vehicle", "MotorCar")
