"""The datasets and revisions as plain records."""

from typing import Any

from railkg.graph.models import Publication
from railkg.graph.revision import Revision

_FIELDS = ("name", "iri", "source", "format", "licence", "checksum", "loaded", "load", "counts")


def datasets(revision: Revision) -> list[dict[str, Any]]:
    return [
        {field: getattr(dataset, field) for field in _FIELDS} | {"triples": dataset.file.size}
        for _, dataset in sorted(revision.manifest.datasets.items())
    ]


def revisions() -> list[Any]:
    return list(Publication.objects.values("number", "parent", "created", "summary", "triples", "current"))
