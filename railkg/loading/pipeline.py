"""Runs a load: read the files, take the writer's lock, build a revision, and publish it."""

import shutil
import time
import traceback
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from railkg.alignment import review
from railkg.alignment.changes import link_changes
from railkg.errors import Refused
from railkg.graph import locks
from railkg.graph.current import current_revision, data_folder, make_current, prune
from railkg.graph.manifest import Dataset
from railkg.graph.models import Publication
from railkg.graph.revision import GRAPHS, Revision
from railkg.graph.triples import GraphFile
from railkg.loading import changes, crews, progress
from railkg.loading.draft import Draft
from railkg.loading.models import Load
from railkg.loading.staging import Staged
from railkg.loading.steps import Step

# Starting a process takes about as long as reading this much.
_WORTH_A_HELPER = 500_000


def run(load: Load, crew: crews.Crew | None = None) -> None:
    """Run a load to its end, unless another process has it or has done it."""
    with ExitStack() as stack:
        try:
            stack.enter_context(locks.exclusive(load.lock))
        except FileNotFoundError:
            return
        load.refresh_from_db()
        if load.ended:
            return
        load.state = Load.State.RUNNING
        load.save()
        try:
            _Run(load, crew).run()
        except Refused as refusal:
            fail(load, str(refusal))
        except OSError as error:
            fail(load, f"The data folder could not be written or read: {error.strerror or error}.")
        except KeyboardInterrupt:
            fail(load, "The load was interrupted.")
            raise
        except Exception:
            details = data_folder().root / f"failed-load-{load.pk}.log"
            details.write_text(traceback.format_exc(), encoding="utf-8")
            fail(load, f"{load.summary} met a fault in railkg. {details.name} in the data folder has the details.")
        shutil.rmtree(load.work, ignore_errors=True)


def fail(load: Load, message: str) -> None:
    shutil.rmtree(load.work, ignore_errors=True)  # first, in case the disk is too full to record the failure
    unfinished = Load.objects.filter(pk=load.pk, state__in=[Load.State.QUEUED, Load.State.RUNNING])
    unfinished.update(state=Load.State.FAILED, error=message, finished=timezone.now())
    load.refresh_from_db()


def _base() -> Revision | None:
    return current_revision() if Publication.objects.filter(current=True).exists() else None


class _Run:
    def __init__(self, load: Load, crew: crews.Crew | None) -> None:
        self._load, self._crew = load, crew
        self._files: list[Staged] = load.order.get("files", [])
        self._steps: dict[str, Step] = {}
        self._started = time.monotonic()

    def run(self) -> None:
        self._read(_base())
        with ExitStack() as stack:
            lock = data_folder().writer_lock
            if not stack.enter_context(locks.exclusive(lock, wait=False)):
                with progress.stage(self._load.work, "Waiting for another load"):
                    stack.enter_context(locks.exclusive(lock))
            base = _base()
            self._read(base)  # that other load may have replaced a dataset which this one took for unchanged
            prune()
            draft = Draft(data_folder().revisions, base, self._load.work, self._crew or crews.alone)
            try:
                self._write(draft, base)
            finally:
                if not Publication.objects.filter(folder=draft.path.name).exists():
                    draft.discard()
            prune()

    def _read(self, base: Revision | None) -> None:
        recipes = {name: dataset.recipe for name, dataset in base.manifest.datasets.items()} if base else {}
        new = [file for file in self._files if file["name"] not in self._steps]
        new = sorted((file for file in new if recipes.get(file["name"]) != file["recipe"]), key=lambda f: -f["bytes"])
        for file in new:
            self._steps[file["name"]] = Step.create(
                self._load.work,
                "read",
                f"Reading {file['source']}",
                path=self._load.work / file["path"],
                max_bytes=settings.RAILKG_MAX_UNPACKED_MB * 2**20,
                **{key: file[key] for key in ("source", "name", "options")},
            )
        large = sum(file["bytes"] for file in new[1:]) > _WORTH_A_HELPER
        crew = self._crew or (crews.local_processes if large else crews.alone)
        crews.run_all([self._steps[file["name"]] for file in new], crew)

    def _write(self, draft: Draft, base: Revision | None) -> None:
        load, manifest = self._load, draft.manifest
        entries = [self._put(file, draft, base) for file in self._files]
        removed = [name for name in load.order.get("remove", []) if manifest.datasets.pop(name, None)]
        manifest.options = review.with_decisions(manifest.options | load.order.get("options", {}))
        changed = base is None or any(
            getattr(manifest, part) != getattr(base.manifest, part) for part in ("datasets", "options", "software")
        )
        if changed:
            draft.build()
        alike = changed and base is not None and base.manifest.software == manifest.software  # so are their indexes
        with transaction.atomic():
            if changed:
                triples = sum(file.size for file in manifest.graphs().values())
                # A revision that only brings decisions or derived data up to date is no step of its own to undo.
                parent = base and (base.number if load.order else Publication.objects.get(current=True).parent)
                make_current(Publication(folder=draft.path.name, parent=parent, summary=load.summary, triples=triples))
            load.report = {
                "load": load.pk,
                "revision": Publication.objects.get(current=True).number,
                "published": changed,
                "datasets": entries,
                "removed": removed,
                "derived": draft.derived,
                "links": link_changes(base.index("alignment"), draft.index("alignment")) if base and alike else None,
                "seconds": round(time.monotonic() - self._started, 1),
            }
            load.state, load.finished = Load.State.DONE, timezone.now()
            load.save()

    def _put(self, file: Staged, draft: Draft, base: Revision | None) -> dict[str, Any]:
        """Put a file's dataset into the draft, and return its part of the report."""
        name = file["name"]
        old = draft.manifest.datasets.get(name)
        if old and old.recipe == file["recipe"]:
            return _entry(old, "unchanged", [])
        step = self._steps[name]
        result = step.result()
        dataset = Dataset(
            name=name,
            source=file.get("origin") or file["source"],
            format=result["format"],
            licence=file["licence"] or result["licence"],
            checksum=file["checksum"],
            recipe=file["recipe"],
            loaded=timezone.now().isoformat(timespec="seconds"),
            load=self._load.pk,
            counts=result["counts"],
            file=GraphFile(**result["file"]),
        )
        draft.put(dataset, step.out)
        entry = _entry(dataset, "replaced" if old else "new", result["notes"])
        if old and base:
            entry["changes"] = changes.compare(old.file.path(base.path / GRAPHS), dataset.file.path(step.out))
        return entry


def _entry(dataset: Dataset, status: str, notes: list[dict[str, Any]]) -> dict[str, Any]:
    facts = {key: getattr(dataset, key) for key in ("name", "source", "format", "counts")}
    return facts | {"status": status, "triples": dataset.file.size, "notes": notes}
