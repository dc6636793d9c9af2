"""Compares a formation with one track. Whatever either side does not state is unknown, never a pass."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from railkg.rollingstock.totals import Totals
from railkg.rollingstock.wording import amount
from railkg.sources.figures import ELECTRIC, SELF_POWERED
from railkg.stations import codes

CHECKS = ("gauge", "power", "load", "speed", "platforms")
CLEAR, UNKNOWN, BLOCKED = 0, 1, 2
VERDICTS = ("compatible", "unknown", "incompatible")

# Tonnes on an axle and for each metre: EN 15528's categories, and the axle loads of Britain's route availability.
_CATEGORIES = {
    "A": (16.0, 5.0),
    "B1": (18.0, 5.0),
    "B2": (18.0, 6.4),
    "C2": (20.0, 6.4),
    "C3": (20.0, 7.2),
    "C4": (20.0, 8.0),
}
_CATEGORIES |= {"D2": (22.5, 6.4), "D3": (22.5, 7.2), "D4": (22.5, 8.0), "D4xL": (22.5, 8.0)}
_CATEGORIES |= {"E4": (25, 8.0), "E5": (25, 8.8)}
_CATEGORIES |= {f"RA{number}": (round(12.7 + 1.27 * number, 2), float("inf")) for number in range(1, 11)}
_NOT_ELECTRIFIED = "40"

Result = tuple[int, str]
_PASS: Result = (CLEAR, "")


@dataclass(frozen=True)
class Track:
    """In ERA's codes."""

    gauge: tuple[str, ...] = ()
    contact: tuple[str, ...] = ()
    supply: tuple[str, ...] = ()
    load: tuple[tuple[str, int | None], ...] = ()
    """Each category, and the speed up to which it holds."""
    speed: int | None = None


@dataclass(frozen=True)
class Judgement:
    status: int
    problems: list[tuple[str, int, str]]
    """The check, its status, and the cause."""
    speed_kmh: float | None
    """The most that this train may do here."""


def _lacks(train: Totals, name: str, words: str) -> Result:
    if name not in train.partial:
        return _PASS
    return UNKNOWN, f"The formation's {words} is not {'known for every vehicle' if getattr(train, name) else 'given'}"


def gauge(train: Totals, track: Track, running: int | None) -> Result:
    """`running` is the one of its gauges that the train is set to."""
    if train.gauges_mm == []:
        return BLOCKED, "The vehicles have no gauge in common"
    if running is None or not track.gauge:
        return (UNKNOWN, "The register gives no gauge") if running else _lacks(train, "gauges_mm", "gauge")
    known, own = codes.labels("gauge"), f"{running} mm"
    offered = [known.get(code, "other") for code in track.gauge]
    if own in offered:
        return _lacks(train, "gauges_mm", "gauge")
    if "other" in offered and own not in known.values():
        return UNKNOWN, "The register gives the gauge as “other”"
    return BLOCKED, f"The gauge is {', '.join(offered)}, not {own}"


def power(train: Totals, track: Track) -> Result:
    if set(train.power) & set(SELF_POWERED):
        return _PASS
    if not train.power:
        return UNKNOWN, "The formation's power system is not given"
    known = codes.labels("supply")
    offered = [known[code] if code in known and known[code][0].isdigit() else "other" for code in track.supply]
    if set(offered) & set(train.power):
        return (UNKNOWN, "Part of the track is not electrified") if _NOT_ELECTRIFIED in track.contact else _PASS
    if track.contact == (_NOT_ELECTRIFIED,):
        result = BLOCKED, "Not electrified"
    elif not offered:
        return UNKNOWN, "The register gives no power supply"
    elif ELECTRIC in train.power:
        return UNKNOWN, "The formation is electric, but not all of its systems are given"
    elif "other" in offered and set(train.power) - set(known.values()):
        return UNKNOWN, "The register gives the supply as “other”"
    else:
        result = BLOCKED, f"The supply is {', '.join(offered)}, not {' or '.join(train.power)}"
    return _lacks(train, "power", "power system") if "power" in train.partial else result


def _carrying(train: Totals, track: Track) -> Iterator[tuple[str, bool, int | None]]:
    """Each known category of the track, whether it carries the train, and its speed."""
    for code, speed in track.load:
        if (name := codes.labels("load").get(code)) in _CATEGORIES:
            axle, per_metre = _CATEGORIES[name]
            yield name, (train.axle_load_t or 0) <= axle and (train.tonnes_per_m or 0) <= per_metre, speed


def load(train: Totals, track: Track) -> Result:
    categories = list(_carrying(train, track))
    if any(carries for _, carries, _ in categories):
        return max(_lacks(train, "axle_load_t", "axle load"), _lacks(train, "tonnes_per_m", "mass for each metre"))
    if len(categories) < max(1, len(track.load)):
        return UNKNOWN, "The register gives no load category"
    best = max((name for name, *_ in categories), key=_CATEGORIES.__getitem__)
    axle, per_metre = _CATEGORIES[best]
    if train.axle_load_t and train.axle_load_t > axle:
        return BLOCKED, f"Category {best} allows {amount(axle)} t an axle, not {amount(train.axle_load_t)} t"
    return BLOCKED, f"Category {best} allows {amount(per_metre)} t a metre, not {amount(train.tonnes_per_m or 0)} t"


def speed(train: Totals, track: Track) -> Result:
    """A slower line holds a train back, but does not stop it."""
    return _lacks(train, "speed_kmh", "top speed") if track.speed else (UNKNOWN, "The register gives no speed")


def judge(train: Totals, track: Track, running: int | None, checks: Collection[str]) -> Judgement:
    results = {"gauge": gauge(train, track, running), "power": power(train, track)}
    results |= {"load": load(train, track), "speed": speed(train, track)}
    problems = [(check, *result) for check, result in results.items() if check in checks and result[0]]
    allowed = [limit for _, carries, limit in _carrying(train, track) if carries]
    # A category's speed is for wagons. Passenger stock may run faster, under rules that the register does not hold.
    for_load = (
        None
        if None in allowed or train.passengers or "load" not in checks
        else max(filter(None, allowed), default=None)
    )
    limit = min(filter(None, (track.speed, train.speed_kmh, for_load))) if track.speed else None
    return Judgement(max((status for _, status, _ in problems), default=CLEAR), problems, limit)


def platforms(train: Totals, lengths: list[float | None]) -> Result:
    """`lengths` are those of a station's platforms that the train's gauge can reach."""
    longest = max(filter(None, lengths), default=None)
    if not train.passengers:
        return _PASS
    if longest and (train.length_m or 0) <= longest:
        return _lacks(train, "length_m", "length")
    if not longest or not all(lengths):
        return UNKNOWN, f"The register does not give the length of {'every' if longest else 'any'} platform"
    return BLOCKED, f"The longest platform has {amount(longest)} m, and the formation {amount(train.length_m or 0)} m"
