"""Reads JSON, with the place of any fault."""

import json
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from railkg.errors import Refused
from railkg.sources import text
from railkg.sources.reading import MAX_NESTING, File, Reading

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_DEGREES = re.compile(r"(?i)CRS:?84|\b(4326|4258|4979)\b")


def read_json(file: File, reading: Reading) -> Any:
    return parse(text.as_utf8(file, reading))


def parse(file: File, object_hook: Callable[[dict[str, Any]], Any] | None = None) -> Any:
    """The file is UTF-8."""
    file.check_fits_in_memory()
    content = file.path.read_bytes()
    steps = np.frombuffer(_STRING.sub(b"", content).translate(_STEPS, _NOT_BRACKETS), np.int8)
    if steps.cumsum(dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise file.too_deep()
    written = content.decode(errors="replace")
    del content
    try:
        if _is_sequence(written):
            lines = (line.strip("\x1e \r") for line in written.split("\x1e" if written[0] == "\x1e" else "\n"))
            return [json.loads(line) for line in lines if line.strip()]
        return json.loads(written, object_hook=object_hook)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}" if error.doc is written else f"at “{error.doc[:60]}”"
        raise Refused(f"{file.name}, {where}: the JSON is cut short or broken ({error.msg}).") from error
    except ValueError as error:
        raise Refused(f"{file.name} has a number that is too long.") from error


def _is_sequence(written: str) -> bool:
    """One feature after another, as osmium and GDAL export them."""
    return bool(re.match(r'\x1e|\{(?=[^\n]*"Feature")[^\n]*\}\r?\n\{', written))


def read_features(file: File, reading: Reading) -> list[Any]:
    document = read_json(file, reading)
    if isinstance(document, list):
        return document
    if isinstance(document, dict) and document.get("type") == "Feature":
        return [document]
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise Refused(f"{file.name} is not a GeoJSON FeatureCollection: it has no list of “features”.")
    match document.get("crs"):
        case {"properties": {"name": str(system)}} if not _DEGREES.search(system):
            raise Refused(f"{file.name} has its positions in {system[:60]}. Export it in WGS 84 (EPSG:4326).")
    return document["features"]
