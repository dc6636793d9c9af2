"""Works out which derivations have to run, and on what."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from railkg import assets
from railkg.graph.derivation import Derivation, uses_any
from railkg.graph.manifest import ENGINE, Manifest
from railkg.graph.triples import GraphFile
from railkg.loading.registry import DERIVATIONS


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@cache
def ontologies() -> dict[str, str]:
    """The fingerprint of each file in ontologies/, by its name."""
    return {path.stem: digest(path.read_text(encoding="utf-8")) for path in sorted(assets.ONTOLOGIES.glob("*.ttl"))}


def software() -> str:
    return digest(ENGINE, ontologies(), {name: derivation.version for name, derivation in DERIVATIONS.items()})


@dataclass(frozen=True)
class Run:
    """One run of a derivation."""

    derivation: Derivation
    part: str
    graphs: dict[str, GraphFile]
    own: dict[str, GraphFile]
    indexes: dict[str, dict[str, str]]
    fingerprint: str


def needs() -> dict[str, tuple[str, ...]]:
    return {name: (*derivation.after, *derivation.uses) for name, derivation in DERIVATIONS.items()}


def runs(derivation: Derivation, manifest: Manifest) -> Iterator[Run]:
    offered = manifest.dataset_graphs()
    for name in derivation.after:
        offered |= manifest.derived_graphs(name)
    read = {graph: file for graph, file in offered.items() if uses_any(file.terms, derivation.reads)}
    indexes = {
        name: {part: result.fingerprint for part, result in manifest.derived[name].items()} for name in derivation.uses
    }

    used = {
        name: {part: result.index or result.fingerprint for part, result in manifest.derived[name].items()}
        for name in derivation.uses
    }

    def run(part: str, graphs: dict[str, GraphFile], own: dict[str, GraphFile]) -> Run:
        contents = {graph: file.digest for graph, file in graphs.items()}
        options = manifest.options.get(derivation.name, {})
        fingerprint = digest(derivation.name, derivation.version, part, contents, used, options)
        return Run(derivation, part, graphs, own, indexes, fingerprint)

    if not derivation.per:
        yield run("", read, read)
    for graph, file in read.items():
        if uses_any(file.terms, derivation.per):
            yield run(graph, read if uses_any(file.outward, derivation.follows) else {graph: file}, {graph: file})
