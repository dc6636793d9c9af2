"""What a revision holds: its datasets, ontologies and derived results."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from railkg.graph.folder import write_whole
from railkg.graph.namespaces import BASE, graph_iri, segment
from railkg.graph.triples import GraphFile

FILE = "manifest.json"
ENGINE = ox.__version__.rpartition(".")[0]


@dataclass(frozen=True)
class Version:
    """A dataset as it once was. Its file is kept with the revision's others, but is not in the store."""

    loaded: str
    file: GraphFile


@dataclass(frozen=True)
class Dataset:
    name: str
    source: str
    format: str
    licence: str
    checksum: str
    """SHA-256 of the file as it was given."""
    recipe: str
    """A digest of the checksum, the options and the readers' version: if it is the same, so are the triples."""
    loaded: str
    load: int
    counts: dict[str, int]
    file: GraphFile
    previous: Version | None = None
    """The last version with other triples."""

    def after(self, old: "Dataset") -> "Dataset":
        same = old.file.digest == self.file.digest
        return replace(self, previous=old.previous if same else Version(old.loaded, old.file))

    @property
    def iri(self) -> str:
        return graph_iri("dataset", self.name)


@dataclass(frozen=True)
class Computed:
    """A graph made from inputs that `fingerprint` stands for. A derivation's index is kept under the same name."""

    fingerprint: str
    file: GraphFile
    index: str = ""
    """A digest of the index. What uses it runs again only if this has changed."""
    version: int = 0
    pieces: dict[str, "Computed"] = field(default_factory=dict)
    """Further graphs of the same run, by their names."""

    @classmethod
    def of(cls, entry: dict[str, Any]) -> "Computed":
        return replace(cls(**with_file(entry)), pieces=results(entry.get("pieces", {})))

    def files(self) -> dict[str, GraphFile]:
        """By the name of the piece, or "" for the graph itself."""
        return {"": self.file} | {name: piece.file for name, piece in self.pieces.items()}


@dataclass
class Manifest:
    datasets: dict[str, Dataset] = field(default_factory=dict)
    ontologies: dict[str, Computed] = field(default_factory=dict)
    derived: dict[str, dict[str, Computed]] = field(default_factory=dict)
    """By derivation and part. The part is "", or the graph that it was derived from."""
    options: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By derivation."""
    software: str = ""
    """Stands for the derivations and ontologies of the railkg that wrote it."""
    engine: str = ""
    """The Oxigraph release that wrote the store. Any other builds it anew from the graph files."""

    def dataset_graphs(self) -> dict[str, GraphFile]:
        return {dataset.iri: dataset.file for dataset in self.datasets.values()}

    def derived_graphs(self, derivation: str) -> dict[str, GraphFile]:
        parts = self.derived.get(derivation, {})
        return {
            derived_iri(derivation, part, segment(piece)): file
            for part, result in parts.items()
            for piece, file in result.files().items()
            if file.size
        }

    def graphs(self) -> dict[str, GraphFile]:
        found = self.dataset_graphs()
        found |= {graph_iri("ontology", name): result.file for name, result in self.ontologies.items()}
        for derivation in self.derived:
            found |= self.derived_graphs(derivation)
        return found

    def write(self, folder: Path) -> None:
        write_whole(folder / FILE, json.dumps(self, default=vars))

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        stored = json.loads((folder / FILE).read_text(encoding="utf-8"))
        return cls(
            {name: _dataset(entry) for name, entry in stored["datasets"].items()},
            results(stored["ontologies"]),
            {name: results(parts) for name, parts in stored["derived"].items()},
            stored["options"],
            stored["software"],
            stored.get("engine", ENGINE),
        )


def any_datasets(revisions: Path) -> bool:
    return any(Manifest.read(path.parent).datasets for path in revisions.glob(f"*/{FILE}"))


def with_file(entry: dict[str, Any]) -> dict[str, Any]:
    return entry | {"file": GraphFile(**entry["file"])}


def _dataset(entry: dict[str, Any]) -> Dataset:
    previous = entry.get("previous")
    return replace(Dataset(**with_file(entry)), previous=Version(**with_file(previous)) if previous else None)


def results(entries: dict[str, Any]) -> dict[str, Computed]:
    return {name: Computed.of(entry) for name, entry in entries.items()}


def derived_iri(derivation: str, part: str, piece: str = "") -> str:
    return "/".join(filter(None, [graph_iri("derived", derivation), part.removeprefix(BASE), piece]))
