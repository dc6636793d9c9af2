"""What can be verified: a dataset of a revision, or a file that is not stored."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from railkg.errors import Refused
from railkg.graph.manifest import Dataset
from railkg.graph.namespaces import OSMKEY
from railkg.graph.revision import GRAPHS, Revision
from railkg.graph.triples import GraphFile, Triples
from railkg.graph.view import View
from railkg.sources import formats
from railkg.sources.plan_writer import PlanWriter
from railkg.sources.reading import File, Options, Reading, Report
from railkg.stations.directory import register_of
from railkg.topology import osm_network
from railkg.topology.osm_tracks import Tracks
from railkg.verification.kinds import PLAN, REGISTER, kinds_of


@dataclass(frozen=True)
class Subject:
    name: str
    graph: View
    kinds: list[str]
    points: pl.DataFrame | None = None
    """The operational points of all that is loaded."""


def _nothing(name: str) -> Refused:
    return Refused(f"{name} holds nothing to verify: no track plan, no ERA register and no rolling stock.")


def _graph(revision: Revision, dataset: Dataset) -> GraphFile:
    """OSM is verified as the plan that is derived from it."""
    built = revision.manifest.derived.get("osm-network", {}).get(dataset.iri)
    return built.file if built and built.file.size else dataset.file


def kinds(revision: Revision, dataset: Dataset) -> list[str]:
    return kinds_of(_graph(revision, dataset).terms)


def verifiable(revision: Revision) -> list[Dataset]:
    datasets = (dataset for _, dataset in sorted(revision.manifest.datasets.items()) if kinds(revision, dataset))
    return sorted(datasets, key=lambda dataset: PLAN not in kinds_of(dataset.file.terms))


def _stored(revision: Revision, name: str, file: GraphFile) -> Subject:
    found = kinds_of(file.terms)
    points = register_of(revision).points if REGISTER in found else None
    return Subject(name, View({name: file.path(revision.path / GRAPHS)}), found, points)


def stored(revision: Revision, name: str) -> Subject:
    dataset = revision.dataset(name)
    if not kinds(revision, dataset):
        raise _nothing(dataset.name)
    return _stored(revision, dataset.name, _graph(revision, dataset))


def previous(revision: Revision, name: str) -> Subject | None:
    """The version that the dataset replaced."""
    dataset = revision.dataset(name)
    if dataset.previous and kinds_of(dataset.previous.file.terms):
        return _stored(revision, dataset.name, dataset.previous.file)
    return None


@contextmanager
def from_file(path: Path, name: str, options: Options, max_bytes: int) -> Iterator[tuple[Subject, Report]]:
    with tempfile.TemporaryDirectory(prefix="railkg-verify-") as folder:
        reading = Reading(name, Path(folder, "scratch"), options)
        reading.scratch.mkdir()
        try:
            formats.read(File(path.name, path), reading, max_bytes)
        except OSError as error:
            raise Refused(f"Cannot read {path}: {error.strerror}.") from error
        file = reading.triples.save(Path(folder))
        if OSMKEY["railway"] in file.terms:
            plan = osm_network.build(Tracks(View({name: file.path(Path(folder))})), name)
            if plan.elements:
                PlanWriter(plan, (name,), triples := Triples()).write()
                file = triples.save(Path(folder))
        if not (found := kinds_of(file.terms)):
            raise _nothing(path.name)
        yield Subject(name, View({name: file.path(Path(folder))}), found), reading.report
