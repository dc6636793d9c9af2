"""Runs a load for a command, with its progress on standard error, and words its report."""

import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TextColumn, TimeElapsedColumn

from railkg.loading import loads, pipeline, progress
from railkg.loading.models import Load
from railkg.ui.wording import counted, tally

_POLL_S = 0.2
_PATIENCE_S = 5


@contextmanager
def showing(work: Path) -> Iterator[None]:
    """Show the stages that begin during the block: as bars on a terminal, and otherwise a line for each."""
    console, stop = Console(stderr=True, markup=False, highlight=False), threading.Event()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    bars = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    earlier = progress.stages(work).keys()
    tasks: dict[str, TaskID] = {}

    def watch() -> None:
        while not stop.wait(_POLL_S):
            for key, stage in progress.stages(work).items():
                if key not in tasks and key not in earlier:
                    tasks[key] = bars.add_task(stage.title, total=1)
                    if not console.is_terminal:
                        console.print(f"{stage.title}…", soft_wrap=True)
                if key in tasks:
                    bars.update(tasks[key], completed=stage.fraction if stage.done else min(stage.fraction, 0.99))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    if console.is_terminal:
        bars.start()
    try:
        yield
    finally:
        stop.set()
        watcher.join()
        if console.is_terminal:
            bars.stop()


@contextmanager
def stage(title: str) -> Iterator[Callable[[float], None]]:
    """Show the progress of long work that is no load."""
    with tempfile.TemporaryDirectory() as work, showing(Path(work)), progress.stage(Path(work), title) as report:
        yield report


def run(load: Load, *, here: bool = False) -> dict[str, Any]:
    """Return the report once the load is published. It runs on a worker if there is a broker, unless `here`."""
    warn_at = time.monotonic() + _PATIENCE_S

    def warn() -> None:
        nonlocal warn_at
        if load.state == Load.State.QUEUED and time.monotonic() > warn_at:
            Console(stderr=True).print("Waiting for a worker. Is `railkg worker` running?")
            warn_at = float("inf")

    with showing(load.work):
        if settings.RAILKG_BROKER_URL and not here:
            loads.start(load)
        else:
            pipeline.run(load)
        loads.wait(load, warn)
    return load.report


def report_lines(report: dict[str, Any]) -> Iterator[str]:
    for dataset in report["datasets"]:
        yield f"{dataset['name']}: {dataset['format']}, {counted(dataset['triples'], 'triple')}, {dataset['status']}"
        yield "  " + tally(dataset["counts"])
        for note in dataset["notes"]:
            example = f" ({note['examples'][0]})" if note["examples"] else ""
            yield f"  {note['kind']}: {note['count']:,} × {note['what']}{example}"
        if changes := dataset.get("changes"):
            yield f"  {counted(changes['added'], 'triple')} added, {changes['removed']:,} removed"
            for kind in changes["classes"]:
                yield f"    {kind['type']}: {kind['new']:,} new, {kind['changed']:,} changed, {kind['gone']:,} gone"
    for step in report["derived"]:
        yield from (f"{step['title']}: {note}" for note in step["notes"])
    for name in report["removed"]:
        yield f"{name}: removed"
    if (links := report["links"]) and links["examples"]:
        yield f"Links from OSM to ERA: {links['new']:,} new, {links['changed']:,} changed, {links['gone']:,} gone"
    if report["published"]:
        derived = counted(sum(entry["triples"] for entry in report["derived"]), "triple")
        yield f"Derived {derived}. Published revision {report['revision']} in {report['seconds']} s."
    else:
        yield f"Nothing changed. Revision {report['revision']} is still current."
