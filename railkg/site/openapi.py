"""Completes the OpenAPI description with what all routes share, and with the shapes of their answers."""

import dataclasses
from typing import Any, get_type_hints

from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation
from pydantic import TypeAdapter

_REF = "#/components/schemas/{model}"
_ERROR = {
    "type": "object",
    "required": ["error"],
    "properties": {
        "error": {"type": "string", "description": "The cause, in words for the user"},
        "candidates": {"type": "array", "items": {"type": "object"}, "description": "What a name could mean"},
    },
}
_PAGE = {
    "type": "object",
    "required": ["count", "next_offset"],
    "properties": {
        "count": {"type": "integer", "description": "The items on all pages"},
        "next_offset": {"type": ["integer", "null"], "description": "The offset of the next page, if there is one"},
    },
}
_FAILURES = {
    400: "The request is refused",
    401: "It needs a login or a token",
    403: "It needs a permission",
    404: "Nothing goes by that name",
    413: "The request is too large",
    422: "A parameter is missing or of the wrong type",
    429: "Too many requests",
}


def _json(schema: dict[str, Any]) -> dict[str, Any]:
    return {"application/json": {"schema": schema}}


class Description(OpenAPISchema):
    def operation_details(self, operation: Operation) -> dict[str, Any]:
        details = super().operation_details(operation)
        self.schemas |= {"Error": _ERROR, "Page": _PAGE}
        responses = details["responses"]
        if 200 in responses:
            responses[200].setdefault("content", _json(self._answer(operation, details)))
        for status, meaning in _FAILURES.items():
            responses[status] = {"description": meaning, "content": _json({"$ref": _REF.format(model="Error")})}
        return details

    def _answer(self, operation: Operation, details: dict[str, Any]) -> dict[str, Any]:
        """A route that returns a dataclass is described by it, without the cost of validating each answer."""
        if any(parameter["name"] == "offset" for parameter in details["parameters"]):
            return {"$ref": _REF.format(model="Page")}
        returned = get_type_hints(operation.view_func).get("return")
        if not (isinstance(returned, type) and dataclasses.is_dataclass(returned)):
            return {"type": "object"}
        schema = TypeAdapter(returned).json_schema(mode="serialization")
        return _inlined(schema, schema.pop("$defs", {}))


def _inlined(part: Any, definitions: dict[str, Any], within: tuple[str, ...] = ()) -> Any:
    """Shared definitions would clash, as several domains have a class of the same name."""
    if isinstance(part, list):
        return [_inlined(item, definitions, within) for item in part]
    if not isinstance(part, dict):
        return part
    if name := part.get("$ref", "").rpartition("/")[2]:
        return {} if name in within else _inlined(definitions[name], definitions, (*within, name))
    if "prefixItems" in part:  # a tuple, which many tools cannot read in this spelling
        part = {key: value for key, value in part.items() if key != "prefixItems"} | {
            "items": {"anyOf": part["prefixItems"]}
        }
    return {key: _inlined(value, definitions, within) for key, value in part.items()}
