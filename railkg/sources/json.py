"""Reads JSON, with the place of any fault."""

import json
from typing import Any

from railkg.errors import Refused
from railkg.sources import text
from railkg.sources.reading import File, Reading


def read_json(file: File, reading: Reading) -> Any:
    content = text.as_utf8(file, reading).path.read_text(encoding="utf-8", errors="replace")
    try:
        if content.startswith("\x1e"):  # a GeoJSON text sequence, as osmium exports it
            return {"features": [json.loads(part) for part in content.split("\x1e")[1:]]}
        return json.loads(content)
    except json.JSONDecodeError as error:
        raise Refused(
            f"{file.name}, line {error.lineno}, column {error.colno}: the JSON is cut short or broken ({error.msg})."
        ) from error
    except (RecursionError, ValueError) as error:
        raise Refused(f"{file.name} nests its JSON too deeply, or has a number that is too long.") from error


def read_features(file: File, reading: Reading) -> list[Any]:
    document = read_json(file, reading)
    if isinstance(document, dict) and document.get("type") == "Feature":
        return [document]
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise Refused(f"{file.name} is not a GeoJSON FeatureCollection: it has no list of “features”.")
    return document["features"]
