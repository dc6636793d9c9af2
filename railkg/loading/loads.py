"""Asks for loads, starts them, and rolls them back. The pages, the API and the commands all come here."""

import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings

from railkg import assets
from railkg.alignment import review
from railkg.errors import NotFound, Refused
from railkg.graph import locks
from railkg.graph.current import current_revision, data_folder, make_current
from railkg.graph.models import Publication
from railkg.graph.revision import Revision
from railkg.loading import pipeline, planning, staging
from railkg.loading.models import Load
from railkg.loading.recovery import settle
from railkg.sources.reading import Options

SAMPLE_LICENCE = "Illustrative sample, written for railkg. Not for use as a source of facts."
_POLL_S = 0.2
_RESERVE_BYTES = 2**20


@contextmanager
def preparing(user: str = "") -> Iterator[Load]:
    """A load with an empty work folder. The block stages its files, and gives it a summary and an order."""
    settle()
    load = Load(user=user)
    try:
        load.work.mkdir()
        with locks.exclusive(load.lock):
            # Goes with the folder when the load fails, so that a full disk has room to record that.
            (load.work / "reserve").write_bytes(os.urandom(_RESERVE_BYTES))
            yield load
            load.save()
            os.utime(load.work)  # its wait for a process counts from now
    except BaseException as error:
        full = data_folder().full_disk(error)
        shutil.rmtree(load.work, ignore_errors=True)
        if full:
            raise Refused(full) from error
        raise


def order_files(load: Load, files: list[staging.Staged], name: str, options: Options, licence: str) -> None:
    load.order = {"files": staging.with_names(files, name, options, licence)}
    load.summary = "Load " + ", ".join(file["name"] for file in load.order["files"])


def _ordered(summary: str, user: str = "", **order: Any) -> Load:
    with preparing(user) as load:
        load.summary, load.order = summary, order
    return load


def sample(user: str = "") -> Load:
    with preparing(user) as load:
        files = [staging.stage(load.work, str(path)) for path in sorted(assets.SAMPLE.glob("sample-*"))]
        order_files(load, files, "", Options(), SAMPLE_LICENCE)
        load.summary = "Load the sample"
    return load


def sample_names(revision: Revision) -> list[str]:
    return [name for name, dataset in revision.manifest.datasets.items() if dataset.licence == SAMPLE_LICENCE]


def removal(names: list[str], user: str = "") -> Load:
    revision = current_revision()
    names = [revision.dataset(name).name for name in names]
    return _ordered("Remove " + ", ".join(names), user, remove=names)


def with_options(summary: str, derivation: str, options: dict[str, Any], user: str = "") -> Load:
    return _ordered(summary, user, options={derivation: options})


def applying(user: str = "") -> Load:
    return _ordered("Apply the review's decisions", user)


def _is_writing() -> bool:
    with locks.exclusive(data_folder().writer_lock, wait=False) as free:
        return not free


def refresh() -> None:
    """Make the first revision, derive again what another version of railkg derived, or apply new decisions."""
    if not Publication.objects.filter(current=True).exists():
        _run_here(_ordered("Start with an empty graph"))
    elif current_revision().manifest.software != planning.software():
        load = _ordered("Update derived data for this version of railkg")
        print(f"{load.summary}…", file=sys.stderr)
        _run_here(load)
    elif review.waiting(current_revision()) and not _is_writing():
        try:
            _run_here(applying())
        except Refused as refusal:  # the graph is of use without them, and a full disk must not stop every command
            print(f"The review's latest decisions are not in the graph yet. {refusal}", file=sys.stderr)


def _run_here(load: Load) -> None:
    pipeline.run(load)
    wait(load)  # a worker may have seen it waiting, and been quicker


def wait(load: Load, meanwhile: Callable[[], None] = lambda: None) -> None:
    """Return once the load is published, and raise its error if it fails."""
    while not load.ended:
        time.sleep(_POLL_S)
        settle()
        load.refresh_from_db()
        meanwhile()
    if load.error:
        raise Refused(load.error)


def start(load: Load) -> None:
    """Have a worker run the load, or with no broker a process of its own."""
    if not settings.RAILKG_BROKER_URL:
        command = [sys.executable, "-P", "-m", "railkg.loading.background", str(load.pk)]
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)
        threading.Thread(target=process.wait, daemon=True).start()
        return

    from kombu.exceptions import OperationalError

    from railkg.loading.tasks import run_load

    try:
        run_load.delay(load.pk)
    except OperationalError as error:
        pipeline.fail(load, f"The broker in RAILKG_BROKER_URL does not answer: {error}")


def rollback(number: int | None = None, *, wait: bool = True) -> Publication:
    """Make an earlier revision current; by default the one that the current one was built on."""
    with locks.exclusive(data_folder().writer_lock, wait=wait) as held:
        if not held:
            raise Refused("A load is being published. Roll back when it has ended.")
        current = Publication.objects.get(current=True)
        if number is None and current.parent is None:
            raise Refused("There is no earlier revision to go back to.")
        number = current.parent if number is None else number
        kept = {row.number: row for row in Publication.objects.all()}
        if number not in kept:
            raise NotFound(f"There is no revision {number}. Kept: {', '.join(map(str, sorted(kept)))}.")
        make_current(kept[number])
    refresh()
    return kept[number]
