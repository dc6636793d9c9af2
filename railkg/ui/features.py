"""GeoJSON as static/js/map.js draws it. A feature's `kind` picks its style and its entry in the legend."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

Feature = dict[str, Any]
Position = Sequence[float | None]

OSM_CREDIT = "© OpenStreetMap contributors"


def _feature(shape: str, coordinates: object, kind: str, name: str, more: Mapping[str, Any]) -> Feature:
    properties = {"kind": kind, "name": name} | {key: value for key, value in more.items() if value is not None}
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}


def _known(positions: Iterable[Position]) -> list[list[float]]:
    return [[round(lon, 6), round(lat, 6)] for lon, lat in positions if lon is not None and lat is not None]


def point(lon: float | None, lat: float | None, kind: str, name: str, **more: Any) -> Feature | None:
    """`more` can give a `url`, a `detail` to show under the name, and `label=True` to show the name at all times."""
    known = _known([(lon, lat)])
    return _feature("Point", known[0], kind, name, more) if known else None


def line(positions: Iterable[Position], kind: str, name: str, **more: Any) -> Feature | None:
    known = _known(positions)
    return _feature("LineString", known, kind, name, more) if len(known) > 1 else None


def shape(geometry: Any, kind: str, name: str, **more: Any) -> Feature:
    """From a shapely geometry."""
    return _feature("", None, kind, name, more) | {"geometry": geometry.__geo_interface__}


def any_shape(geometry: Any, name: str, **more: Any) -> Feature:
    """For a geometry of which nothing else is known."""
    return shape(geometry, "station" if geometry.geom_type == "Point" else "route", name, **more)


def collection(
    features: Iterable[Feature | None], legend: Mapping[str, str] | None = None, credit: str = ""
) -> Feature:
    kept = [feature for feature in features if feature]
    kinds = {feature["properties"]["kind"] for feature in kept}
    entries = [{"kind": kind, "label": label} for kind, label in (legend or {}).items() if kind in kinds]
    return {"type": "FeatureCollection", "features": kept, "legend": entries, "attribution": credit}
