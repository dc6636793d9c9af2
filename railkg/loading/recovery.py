"""Finds the loads that a crash has left behind, and ends them.

The database says which loads are unfinished, and a load's lock says whether a process still has it.
"""

import shutil
import time
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.db import OperationalError

from railkg.graph import locks
from railkg.graph.current import data_folder, prune
from railkg.loading import pipeline
from railkg.loading.models import LOCK, Load

STARTS_WITHIN_S = 60
"""From making a load's folder to locking it, and with no broker from asking for a load to its start."""
_STOPPED = "The process that ran this load stopped before it was done. The graph is as it was."


def settle() -> None:
    """Safe to call at any time, from any process. What a full disk keeps it from doing is left for the next call."""
    with suppress(OSError, OperationalError):
        unfinished = list(Load.objects.unfinished())
        if [load for load in unfinished if _end_if_dead(load)]:
            with locks.exclusive(data_folder().writer_lock, wait=False) as free:
                if free:
                    prune()
        for folder in set(data_folder().work.iterdir()) - {load.work for load in unfinished}:
            _clear_if_abandoned(folder)


def _age_s(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except FileNotFoundError:
        return float("inf")


def _end_if_dead(load: Load) -> bool:
    may_start = settings.RAILKG_BROKER_URL or _age_s(load.work) < STARTS_WITHIN_S
    if load.state == Load.State.QUEUED and may_start and load.work.exists():
        return False
    with suppress(FileNotFoundError), locks.exclusive(load.lock, wait=False) as free:
        if not free:
            return False
        pipeline.fail(load, _STOPPED)
        return True
    pipeline.fail(load, _STOPPED)  # its folder is gone
    return True


def _clear_if_abandoned(folder: Path) -> None:
    """A folder with no unfinished load: its load has ended, or its files were still being staged."""
    known = Load.objects.with_folder(folder)
    if not folder.is_dir() or not (known.exists() or _age_s(folder) > STARTS_WITHIN_S):
        return
    with suppress(FileNotFoundError), locks.exclusive(folder / LOCK, wait=False) as free:
        if free and not known.unfinished().exists():
            shutil.rmtree(folder, ignore_errors=True)
