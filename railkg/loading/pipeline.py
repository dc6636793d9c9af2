"""Runs a load: read the files, take the writer's lock, build a revision, and publish it."""

import shutil
import time
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.utils import timezone
from polars.exceptions import PanicException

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
_RETRY_S = 0.05


def run(load: Load, crew: crews.Crew | None = None) -> None:
    """Run a load to its end, unless another process has it or has had it."""
    with _claimed(load) as mine:
        if not mine:
            return
        try:
            load.state = Load.State.RUNNING
            load.save()
            _Run(load, crew).run()
        except KeyboardInterrupt:
            fail(load, "The load was interrupted.")
            raise
        except (Exception, PanicException) as error:
            fail(load, _explain(load, error))
        shutil.rmtree(load.work, ignore_errors=True)


@contextmanager
def _claimed(load: Load) -> Iterator[bool]:
    """It does not wait for the lock, or a task that came twice would keep a worker idle for the whole load."""
    while load.state == Load.State.QUEUED:
        with ExitStack() as stack:
            try:
                held = stack.enter_context(locks.exclusive(load.lock, wait=False))
            except FileNotFoundError:
                load.refresh_from_db()
                break
            load.refresh_from_db()
            if held and load.state == Load.State.QUEUED:
                yield True
                return
        time.sleep(_RETRY_S)
    yield False


def _explain(load: Load, error: BaseException) -> str:
    if full := data_folder().full_disk(error):
        return full
    if isinstance(error, Refused):
        return str(error)
    if isinstance(error, OSError):
        return f"The data folder could not be written or read: {error.strerror or error}."
    if isinstance(error, OperationalError):
        return f"The database could not be used: {str(error).splitlines()[0]}"
    details = data_folder().root / f"failed-load-{load.pk}.log"
    with suppress(OSError):
        details.write_text(traceback.format_exc(), encoding="utf-8")
    return f"{load.summary} met a fault in railkg. {details.name} in the data folder has the details."


def fail(load: Load, message: str) -> None:
    """A load that has been published stays done."""
    shutil.rmtree(load.work, ignore_errors=True)  # first, in case the disk is too full to record the failure
    ending = {"state": Load.State.FAILED, "error": message, "finished": timezone.now()}
    try:
        _reconnect()
        Load.objects.filter(pk=load.pk).unfinished().update(**ending)
        load.refresh_from_db()
    except OperationalError:  # `recovery.settle` records a failure once the database takes one
        vars(load).update(ending)


def _reconnect() -> None:
    """A long load outlasts a restart of the database, and a server's limit on idle connections."""
    if connection.connection is not None and not connection.in_atomic_block and not connection.is_usable():
        connection.close()


def _base() -> Revision | None:
    _reconnect()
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
            draft = Draft(data_folder().revisions, base, self._load.work, self._crew)
            try:
                self._write(draft, base)
            finally:
                _reconnect()
                if not Publication.objects.filter(folder=draft.path.name).exists():
                    draft.discard()
            with suppress(OSError, OperationalError):  # the load is published, and the next one prunes too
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
        _reconnect()
        with transaction.atomic():
            if changed:
                self._publish(draft, base)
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

    def _publish(self, draft: Draft, base: Revision | None) -> None:
        upkeep = base is not None and not self._load.order
        parent = base and (Publication.objects.get(current=True).parent if upkeep else base.number)
        triples = sum(file.size for file in draft.manifest.graphs().values())
        summary = self._load.summary
        make_current(
            Publication(folder=draft.path.name, parent=parent, summary=summary, triples=triples, upkeep=upkeep)
        )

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
        draft.put(dataset.after(old) if old else dataset, step.out)
        entry = _entry(dataset, "replaced" if old else "new", result["notes"])
        if old and base:
            entry["changes"] = changes.compare(old.file.path(base.path / GRAPHS), dataset.file.path(step.out))
        return entry


def _entry(dataset: Dataset, status: str, notes: list[dict[str, Any]]) -> dict[str, Any]:
    facts = {key: getattr(dataset, key) for key in ("name", "source", "format", "counts")}
    return facts | {"status": status, "triples": dataset.file.size, "notes": notes}
