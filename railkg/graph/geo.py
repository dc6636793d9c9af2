"""Distances and nearness on the globe, for arrays of WGS 84 positions."""

import math

import numpy as np
import polars as pl
import shapely
from numpy.typing import ArrayLike, NDArray

from railkg.graph.tables import ranges

EARTH_RADIUS_M = 6_371_008.8
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180
_BAND = 1000


def distance_m(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> NDArray[np.float64]:
    """Great-circle distance; NaN where a position is missing."""
    x1, y1, x2, y2 = (np.radians(np.asarray(value, dtype=float)) for value in (lon1, lat1, lon2, lat2))
    half_chord = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(half_chord, 1)))


def _reach(lat: ArrayLike, radius_m: float) -> tuple[NDArray[np.float64], float]:
    """At least the radius, in degrees of longitude and of latitude."""
    tall = 1.01 * radius_m / METRES_PER_DEGREE
    return tall / np.maximum(np.cos(np.radians(np.abs(lat) + tall)), 1e-3), tall


def around(rows: pl.DataFrame, others: pl.DataFrame, radius_m: float) -> pl.DataFrame:
    """A quick first cut: the rows whose `lon` and `lat` lie within the radius of the box that holds the others."""
    lon, lat = (others[axis].drop_nulls().to_numpy() for axis in ("lon", "lat"))
    if not len(lon) or not len(lat):
        return rows.clear()
    wide, tall = _reach(np.abs(lat).max(), radius_m)
    return rows.filter(
        pl.col("lon").is_between(lon.min() - wide, lon.max() + wide),
        pl.col("lat").is_between(lat.min() - tall, lat.max() + tall),
    )


def _in_boxes(x1: np.ndarray, y1: np.ndarray, x2: np.ndarray, y2: np.ndarray, radius_m: float) -> list[np.ndarray]:
    """Sorted by bands of latitude, a point's neighbours are three stretches."""
    wide, tall = _reach(y1, radius_m)
    keys = np.floor(y2 / tall) * _BAND + x2
    order = np.argsort(keys)
    middles = (np.floor(y1 / tall) + np.c_[-1:2]) * _BAND + x1
    starts, ends = (np.searchsorted(keys[order], middles + side * np.minimum(wide, 361)).ravel() for side in (-1, 1))
    return [np.repeat(np.tile(np.arange(len(x1)), 3), ends - starts), order[ranges(starts, ends - starts)]]


def near_pairs(left: pl.DataFrame, right: pl.DataFrame, radius_m: float) -> pl.DataFrame:
    """The `id`s of each left and right row whose `lon` and `lat` lie within the radius, nearest first."""
    left, right = (side.select("id", "lon", "lat").drop_nulls() for side in (left, right))
    x1, y1, x2, y2 = (side[axis].to_numpy() for side in (left, right) for axis in ("lon", "lat"))
    i, j = _in_boxes(x1, y1, x2, y2, max(radius_m, 1))
    pairs = pl.DataFrame(
        {
            "left": left["id"].gather(i),
            "right": right["id"].gather(j),
            "distance": distance_m(x1[i], y1[i], x2[j], y2[j]),
        }
    )
    return pairs.filter(pl.col("distance") <= radius_m).sort("distance", "left", "right")


def shapes(wkt: pl.Series) -> NDArray[np.object_]:
    """GeoSPARQL's WKT literals as shapes; None for one that is missing, empty or not WKT."""
    found = shapely.from_wkt(wkt.str.replace(r"^\s*<[^>]*>", "").to_numpy(), on_invalid="ignore")
    found[shapely.is_empty(found)] = None
    return found


def with_position(rows: pl.DataFrame) -> pl.DataFrame:
    """Complete `lon` and `lat` from the `wkt` column, drop that column, and blank positions that are off the globe."""
    centres = shapely.centroid(shapes(rows["wkt"]))
    rows = rows.with_columns(
        pl.col("lon").fill_null(pl.Series(shapely.get_x(centres), nan_to_null=True)),
        pl.col("lat").fill_null(pl.Series(shapely.get_y(centres), nan_to_null=True)),
    )
    valid = (pl.col("lon").abs() <= 180) & (pl.col("lat").abs() <= 90)
    return rows.drop("wkt").with_columns(pl.when(valid).then(pl.col(axis)).alias(axis) for axis in ("lon", "lat"))


def bearing(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Degrees clockwise from north, between two positions that are close together."""
    return math.degrees(math.atan2((end[0] - start[0]) * math.cos(math.radians(start[1])), end[1] - start[1]))


def flat_distance_m(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Much quicker than `distance_m` for one pair, and as good over a few kilometres."""
    return METRES_PER_DEGREE * math.hypot((end[0] - start[0]) * math.cos(math.radians(start[1])), end[1] - start[1])


def points_table(points: list[tuple[float, float] | None]) -> pl.DataFrame:
    """For `near_pairs`, with each point's place in the list as its id."""
    rows = [(number, *point) for number, point in enumerate(points) if point]
    return pl.DataFrame(rows, {"id": pl.Int64, "lon": pl.Float64, "lat": pl.Float64}, orient="row")
