"""Builds the folder of a new revision, from the one before it and the changes of a load."""

import os
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from railkg import assets
from railkg.graph.folder import link_or_copy, sync
from railkg.graph.manifest import ENGINE, Computed, Dataset, Manifest
from railkg.graph.namespaces import dataset_of, graph_iri
from railkg.graph.revision import GRAPHS, IN_USE, INDEXES, STORE, Revision
from railkg.graph.triples import GraphFile
from railkg.graph.writer import StoreWriter, rebuilding_is_cheaper
from railkg.loading import catalogue, crews, planning, progress
from railkg.loading.registry import DERIVATIONS
from railkg.loading.steps import Step
from railkg.sources import rdf
from railkg.sources.reading import File, Reading

_MUCH, _LARGE = 200_000, 3_000_000


class Draft:
    def __init__(self, revisions: Path, base: Revision | None, work: Path, crew: crews.Crew | None) -> None:
        self.path = revisions / uuid.uuid4().hex
        self._base, self._work, self._crew = base, work, crew
        self._before = base.manifest if base else Manifest()
        self.manifest = Manifest(dict(self._before.datasets), options=dict(self._before.options))
        self.manifest.software = planning.software()
        self.manifest.engine = ENGINE
        self.derived: list[dict[str, Any]] = []
        """What was computed, for the report."""
        self._steps: dict[str, dict[Step, planning.Run]] = {}
        self._graphs = self.path / GRAPHS
        self._graphs.mkdir(parents=True)
        (self.path / INDEXES).mkdir()
        (self.path / IN_USE).touch()

    def put(self, dataset: Dataset, folder: Path) -> None:
        self.manifest.datasets[dataset.name] = dataset
        self._keep(dataset.file, folder)

    def build(self) -> None:
        for dataset in self.manifest.datasets.values():
            self._keep(dataset.file)
            if dataset.previous:
                self._keep(dataset.previous.file)
        self._add_ontologies()
        self.manifest.derived["catalogue"] = {"": Computed("", catalogue.describe(self.manifest).save(self._graphs))}

        base, before = self._base, self._before.graphs()
        stated = {graph: file for graph, file in before.items() if not _is_derived(graph)}
        wanted = self.manifest.graphs()
        # Derived graphs are not known yet. They tend to change as much as the datasets that they come from.
        total = sum(file.size for file in stated.values())
        if base and (
            self._before.engine != ENGINE or rebuilding_is_cheaper(base.files(stated), self._paths(wanted), total)
        ):
            base = None
        held = base.files(before) if base else {}
        # An open store merges its files in the background, for nothing if it is closed soon. So it is opened before
        # the derivations only if there is much to write meanwhile.
        early = sum(file.size for graph, file in wanted.items() if not base or file != before.get(graph)) > _MUCH
        if not early:
            # A core is free, and on a large graph the derivations take longer than a process takes to start.
            local = partial(crews.local_processes, 1) if base and total > _LARGE else crews.alone
            self._derive_all(self._crew or local)
        with (
            progress.stage(self._work, "Writing the store") as report,
            StoreWriter(self.path / STORE, base.store if base else None, held, report) as store,
        ):
            if early:
                store.update(dict.fromkeys(stated) | self._paths(wanted))
                self._derive_all(self._crew or crews.alone)
            store.update(dict.fromkeys(held) | self._paths(self.manifest.graphs()))
        self.manifest.write(self.path)
        synced = set(_inodes(self._base.path).values()) if self._base else set()
        sync(*(path for path, inode in _inodes(self.path).items() if inode not in synced), self.path, self.path.parent)

    def index(self, derivation: str) -> Path:
        return self.path / INDEXES / self.manifest.derived[derivation][""].fingerprint

    def discard(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)

    def _paths(self, graphs: Mapping[str, GraphFile]) -> dict[str, Path]:
        return {graph: file.path(self._graphs) for graph, file in graphs.items()}

    def _keep(self, file: GraphFile, folder: Path | None = None) -> None:
        """Bring a graph's file here, from a folder or from the revision before."""
        if not file.path(self._graphs).exists():
            source = folder or (self._base.path / GRAPHS if self._base else self._graphs)
            link_or_copy(file.path(source), file.path(self._graphs))

    def _add_ontologies(self) -> None:
        for name, fingerprint in planning.ontologies().items():
            result = self._before.ontologies.get(name)
            if result is None or result.fingerprint != fingerprint:
                reading = Reading(f"ontology-{name}", self._work)
                rdf.read(File(name, assets.ONTOLOGIES / f"{name}.ttl"), reading, "turtle")
                result = Computed(fingerprint, reading.triples.save(self._graphs))
            self._keep(result.file)
            self.manifest.ontologies[name] = result

    def _derive_all(self, crew: crews.Crew) -> None:
        self.manifest.derived |= {name: {} for name in DERIVATIONS}
        crews.run_in_order(planning.needs(), self._begin, self._end, crew)
        self.derived.sort(key=lambda entry: list(DERIVATIONS).index(entry["name"]))

    def _begin(self, name: str) -> list[Step]:
        steps = self._steps[name] = {}
        for run in planning.runs(DERIVATIONS[name], self.manifest):
            known = self._before.derived.get(name, {}).get(run.part)
            if self._base and known and known.fingerprint == run.fingerprint:
                self.manifest.derived[name][run.part] = known
                self._adopt(known, self._base.path / GRAPHS, self._base.path / INDEXES / known.fingerprint)
            else:
                steps[self._step(run, known)] = run
        return list(steps)

    def _end(self, name: str) -> None:
        for step, run in self._steps.pop(name).items():
            result = step.result()
            computed = replace(
                Computed.of(result["computed"]), fingerprint=run.fingerprint, version=run.derivation.version
            )
            self.manifest.derived[run.derivation.name][run.part] = computed
            self._adopt(computed, step.out, step.out / "index")
            triples = sum(file.size for file in computed.files().values() if file.path(step.out).exists())
            self._report(run, triples, result["seconds"], result["notes"])

    def _report(self, run: planning.Run, triples: int, seconds: float, notes: list[str]) -> None:
        """The runs of a derivation share a row, but for those that have something to say."""
        title = _title(run) if notes else run.derivation.title
        entry = next((entry for entry in self.derived if entry["title"] == title), None)
        if entry is None:
            entry = {"name": run.derivation.name, "title": title, "runs": 0, "triples": 0, "seconds": 0, "notes": notes}
            self.derived.append(entry)
        entry.update(
            runs=entry["runs"] + 1, triples=entry["triples"] + triples, seconds=round(entry["seconds"] + seconds, 2)
        )

    def _adopt(self, result: Computed, graphs: Path, index: Path) -> None:
        for file in result.files().values():
            self._keep(file, graphs if file.path(graphs).exists() else None)
        shutil.copytree(index, self.path / INDEXES / result.fingerprint, copy_function=link_or_copy)

    def _step(self, run: planning.Run, known: Computed | None) -> Step:
        if known and known.version != run.derivation.version:
            known = None
        indexes = {
            name: {part: self.path / INDEXES / fingerprint for part, fingerprint in parts.items()}
            for name, parts in run.indexes.items()
        }
        return Step.create(
            self._work,
            "derive",
            run.derivation.title,
            name=run.derivation.name,
            graphs=self._paths(run.graphs),
            own=self._paths(run.own),
            indexes=indexes,
            options=self.manifest.options.get(run.derivation.name, {}),
            earlier=self._base.path / INDEXES / known.fingerprint if self._base and known else None,
            pieces=asdict(known)["pieces"] if known else {},
        )


def _inodes(folder: Path | str) -> dict[str, int]:
    """Of all that is in a folder, by path."""
    found = {}
    for entry in os.scandir(folder):
        found[entry.path] = entry.inode()
        found |= _inodes(entry.path) if entry.is_dir() else {}
    return found


def _is_derived(graph: str) -> bool:
    return graph.startswith(graph_iri("derived", ""))


def _title(run: planning.Run) -> str:
    of = dataset_of(run.part) or run.part.rpartition("/")[2]
    return f"{run.derivation.title} ({of})" if of else run.derivation.title
