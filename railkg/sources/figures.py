"""A vehicle's figures, and how people write them."""

import re
import unicodedata
from dataclasses import dataclass, fields

SELF_POWERED = ("diesel", "battery", "hydrogen", "steam")
ELECTRIC = "electric"
"""Of a vehicle that needs a contact line whose system is not stated."""
UNPOWERED = "none"


@dataclass(frozen=True)
class Figures:
    length_m: float | None = None
    mass_t: float | None = None
    axle_load_t: float | None = None
    speed_kmh: float | None = None
    gauges_mm: tuple[int, ...] = ()
    """Several, for wheelsets that can be adjusted."""
    power: tuple[str, ...] = ()
    """Supplies as ERA's codes are labelled, such as `25 kV 50 Hz`, or the words above."""

    def over(self, defaults: "Figures") -> "Figures":
        return Figures(*(getattr(self, field.name) or getattr(defaults, field.name) for field in fields(self)))


@dataclass(frozen=True)
class Measure:
    words: str
    least: float
    most: float
    units: dict[str, float]
    """The factor for each unit. The first is ours."""


_TONNES = {"t": 1, "ton": 1, "tons": 1, "tonne": 1, "tonnes": 1, "kg": 0.001}
# Some tools list a whole rake as one vehicle, and give a trailer 1000 km/h for "no limit".
MEASURES = {
    "length_m": Measure("length", 2, 5000, {"m": 1, "metres": 1, "meters": 1, "mm": 0.001, "cm": 0.01, "ft": 0.3048}),
    "mass_t": Measure("mass", 2, 20_000, _TONNES),
    "axle_load_t": Measure("axle load", 1, 50, _TONNES | {"kn": 1 / 9.81}),
    "speed_kmh": Measure("top speed", 1, 1000, {"km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344}),
}
_GAUGES = {"standard": 1435, "normal": 1435, "uic": 1435, "iberian": 1668, "metre": 1000, "meter": 1000}
_GAUGES |= {"russian": 1520, "irish": 1600, "cape": 1067}
_WORDS = {word: word for word in SELF_POWERED} | {"akku": "battery", "fuel cell": "hydrogen"}
_CODES = {"ac10": "25 kV", "ac20": "15 kV", "dc30": "3 kV", "dc40": "1.5 kV", "dc60": "750 V", "dc70": "650 V"}
_CODES |= {"dc80": "600 V", "dc90": "850 V"}
_USUAL_HZ = {25_000: 50.0, 15_000: 16.7}
_USUAL_VOLTS = (600, 650, 750, 850, 1200, 1500, 3000, 15_000, 25_000)
"""Any other number with no unit may be a rating in kW."""
_HIGHEST_DC = 3000
_NUMBER = r"\d+(?:[.,]\d+)?"


def _plain(text: str) -> str:
    """In lower case, and without the spaces or apostrophes that group thousands."""
    return re.sub(r"(?<![\d.,])(\d{1,3})[ '’](?=\d{3}(?!\d))", r"\1", unicodedata.normalize("NFKC", text).lower())


def is_blank(text: str | None) -> bool:
    return (text or "").strip().lower() in ("", "-", "–", "—", "?", "n/a", "na", "unknown", "null", "0", "0.0")


def measure(name: str, text: str, unit: str = "") -> float | None:
    """None if it cannot be read or cannot be true. `unit` holds where the text names none."""
    found = re.fullmatch(r"\+?(\d[\d.,]*(?:e[+-]?\d\d?)?)\s*([a-z/]*)", _plain(text).strip())
    if not found:
        return None
    wanted, digits = MEASURES[name], found[1]
    factor = wanted.units.get(found[2] or unit or next(iter(wanted.units)), 0)
    readings = [re.sub(r"[.,](?=.*[.,])", "", digits).replace(",", ".")]
    if re.fullmatch(r"\d{1,3}([.,]\d{3})+", digits):  # 1,120 t: the range tells that the mark groups thousands
        readings.append(re.sub("[.,]", "", digits))
    values = (round(float(reading) * factor, 3) for reading in readings)
    return next((value for value in values if wanted.least <= value <= wanted.most), None)


def gauges(text: str) -> tuple[int, ...]:
    """In millimetres or metres, or by name."""
    text = _plain(text)
    numbers = [float(found.replace(",", ".")) for found in re.findall(r"\d[.,]\d+|\d+(?:\.\d+)?", text)]
    found = [number * 1000 if number < 3 else number for number in numbers if number]
    found += [gauge for word, gauge in _GAUGES.items() if not numbers and re.search(rf"\b{word}\b", text)]
    return tuple(sorted(set(map(round, found)))) if all(300 <= gauge <= 3000 for gauge in found) else ()


def supply(volts: float, hertz: float | None = None) -> str:
    """A frequency of 0 is direct current. Without one, the voltage tells."""
    voltage = f"{volts / 1000:g} kV" if volts >= 1000 else f"{volts:g} V"
    if hertz is None and volts > _HIGHEST_DC and volts not in _USUAL_HZ:
        return f"{voltage} AC"
    hertz = _USUAL_HZ.get(round(volts), 0) if hertz is None else hertz
    return f"{voltage} {16.7 if 16 <= hertz < 17 else hertz:g} Hz" if hertz else f"{voltage} DC"


def power(text: str) -> tuple[str, ...]:
    """From text such as `25 kV 50 Hz; 3000 V DC; diesel`, `15/25 kV` or ERA's `AC10`."""
    text = re.sub(r"\b[ad]c\d0\b(?!\s*k?v)", lambda code: _CODES.get(code[0], "").lower(), _plain(text))
    text = re.sub(r"16\s*2\s*[/⁄]\s*3|162⁄3", "16.7", text)
    found = {meaning for word, meaning in _WORDS.items() if word in text}
    volts: list[tuple[float, float | None]] = []
    for digits, unit in re.findall(rf"({_NUMBER})\s*(kv|v|hz|kw|mw|hp)?", text):
        number = float(digits.replace(",", "."))
        if unit == "hz" and volts:
            volts[-1] = (volts[-1][0], number)
        elif unit in ("kv", "v", ""):
            number *= 1000 if unit == "kv" or number < 100 else 1
            volts += [(number, None)] if unit or number in _USUAL_VOLTS else []
    found |= {supply(*one) for one in volts if 100 <= one[0] <= 60_000}
    if not found and re.search(r"ele[ck]tri|\b[ad]c\b", text):
        found = {ELECTRIC}
    if not found and re.search(r"\b(none|no|unpowered|trailer)\b", text):
        found = {UNPOWERED}
    return tuple(sorted(found))
