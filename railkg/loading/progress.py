"""The progress of a load, as a small file for each stage, so that any process can write and show it."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from railkg.graph.folder import write_whole

_FOLDER = "progress"
_INTERVAL_S = 0.2


@dataclass(frozen=True)
class Stage:
    title: str
    fraction: float
    done: bool


@contextmanager
def stage(work: Path, title: str) -> Iterator[Callable[[float], None]]:
    """Show a stage for the length of the block, which is given a function to report the fraction done."""
    path = work / _FOLDER / f"{time.time_ns()}.json"
    path.parent.mkdir(exist_ok=True)
    written = 0.0

    def write(fraction: float, done: bool) -> None:
        nonlocal written
        written = time.monotonic()
        write_whole(path, json.dumps([title, fraction, done]))

    def report(fraction: float) -> None:
        if time.monotonic() - written > _INTERVAL_S:
            write(fraction, False)

    write(0, False)
    yield report
    write(1, True)


def stages(work: Path) -> dict[str, Stage]:
    """By title. A derivation that runs for many graphs is one stage, as far along as the least of its runs."""
    found: dict[str, Stage] = {}
    with suppress(FileNotFoundError):  # the load has just ended
        for path in sorted((work / _FOLDER).glob("*.json")):
            stage = _read(path, path.stat().st_ino, path.stat().st_mtime_ns)
            found[stage.title] = min(stage, found.get(stage.title, stage), key=lambda one: (one.done, one.fraction))
    return found


@lru_cache(2048)
def _read(path: Path, *_version: int) -> Stage:
    return Stage(*json.loads(path.read_text(encoding="utf-8")))
