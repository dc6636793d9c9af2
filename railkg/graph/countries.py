"""Country codes and names, and the country of a position by Natural Earth's outlines."""

import json
from functools import cache
from importlib import resources
from typing import Any

import numpy as np
import polars as pl
import pycountry
import shapely

from railkg import assets

# The EU writes these two differently from ISO 3166.
_EU_CODES = {"EL": "GR", "UK": "GB"}
# The outlines are good to about a kilometre, so a station by the sea can fall outside them.
_COAST_DEGREES = 0.2


@cache
def _find(code: str) -> Any:
    code = _EU_CODES.get(code.upper(), code.upper())
    field = "numeric" if code.isdigit() else "alpha_2" if len(code) == 2 else "alpha_3"
    wanted: dict[str, Any] = {field: code}
    return pycountry.countries.get(**wanted)


def alpha2(code: str) -> str | None:
    return getattr(_find(code), "alpha_2", None)


def alpha3(code: str) -> str | None:
    return getattr(_find(code), "alpha_3", None)


def name(code: str) -> str:
    country = _find(code)
    return getattr(country, "common_name", None) or getattr(country, "name", code)


@cache
def time_zones() -> dict[str, list[str]]:
    """Each country's time zones."""
    zones: dict[str, list[str]] = {}
    for line in resources.files("tzdata").joinpath("zoneinfo/zone.tab").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            code, _position, zone, *_ = line.split("\t")
            zones.setdefault(code, []).append(zone)
    return zones


def locate(lon: pl.Series, lat: pl.Series) -> pl.Series:
    """The two-letter code of the country at each position, or null."""
    found = np.full(len(lon), None, dtype=object)
    known = np.flatnonzero(lon.is_not_null().to_numpy())
    if len(known):
        codes, outlines = _outlines()
        points = shapely.points(lon.to_numpy()[known], lat.to_numpy()[known])
        outline, point = shapely.STRtree(points).query(outlines, predicate="intersects")
        found[known[point]] = codes[outline]
        offshore = np.setdiff1d(np.arange(len(known)), point)
        point, outline = shapely.STRtree(outlines).query_nearest(points[offshore], max_distance=_COAST_DEGREES)
        found[known[offshore[point]]] = codes[outline]
    return pl.Series(found.tolist(), dtype=pl.String)


@cache
def _outlines() -> tuple[np.ndarray, np.ndarray]:
    """Decode the TopoJSON that the maps also draw: rings are lists of shared, delta-coded arcs."""
    world = json.loads((assets.STATIC / "vendor/world-atlas/countries-10m.json").read_bytes())
    scale, shift = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [np.cumsum(np.array(arc), axis=0) * scale + shift for arc in world["arcs"]]
    codes, outlines = [], []
    for country in world["objects"]["countries"]["geometries"]:
        for polygon in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            shell, *holes = (np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring]) for ring in polygon)
            # A ring that crosses the 180th meridian would otherwise span the globe.
            shell[:, 0] = np.unwrap(shell[:, 0], period=360)
            shell[:, 0] -= 360 * np.round(shell[:, 0].mean() / 360)
            if len(shell) >= 4:
                codes.append(alpha2(country["id"]) if "id" in country else None)
                outlines.append(shapely.Polygon(shell, [hole for hole in holes if len(hole) >= 4]))
    return np.array(codes, dtype=object), np.array(outlines, dtype=object)
