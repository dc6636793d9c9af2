"""/api/docs: the OpenAPI description as a page of the site, with a form to try each route that only reads."""

import json
from collections import defaultdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase


def _parameter(described: dict[str, Any]) -> dict[str, Any]:
    schema = described["schema"]
    schema = next(iter(schema.get("anyOf", ())), {}) | schema
    default = schema.get("default")
    bounds = f" from {schema['minimum']:,} to {schema['maximum']:,}" if schema.keys() >= {"minimum", "maximum"} else ""
    return described | {
        "type": schema.get("type", "") + bounds,
        "default": json.dumps(default).strip('"') if default not in (None, []) else "",
        "choices": schema.get("enum") or (["true", "false"] if schema.get("type") == "boolean" else []),
    }


def _outline(schema: dict[str, Any], components: dict[str, Any], depth: int = 0) -> Any:
    """A schema as a document of its shape, with the names of types for values."""
    if "$ref" in schema:
        return "…" if depth > 5 else _outline(components[schema["$ref"].rpartition("/")[2]], components, depth + 1)
    if choices := schema.get("anyOf") or schema.get("allOf"):
        return _outline(choices[0], components, depth)
    if "properties" in schema:
        return {name: _outline(part, components, depth) for name, part in schema["properties"].items()}
    if "items" in schema:
        return [_outline(schema["items"], components, depth)]
    return " | ".join(map(str, schema["enum"])) if "enum" in schema else schema.get("type", "any")


class Docs(DocsBase):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        description = api.get_openapi_schema()
        components, topics = description["components"]["schemas"], defaultdict(list)
        for path, operations in description["paths"].items():
            for method, operation in operations.items():
                bodies = operation.get("requestBody", {}).get("content", {})
                route = {
                    "method": method.upper(),
                    "path": path,
                    "about": operation.get("description", "").replace("`", ""),
                    "parameters": [_parameter(one) for one in operation["parameters"]],
                    "bodies": {
                        media: json.dumps(_outline(body["schema"], components), indent=1, ensure_ascii=False)
                        for media, body in bodies.items()
                    },
                }
                topics[operation.get("tags", ["Other"])[0]].append(route)
        return render(request, "api.html", {"topics": topics.items()})
