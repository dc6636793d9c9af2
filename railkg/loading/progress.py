"""The progress of a load, as a small file for each stage, so that any process can write and show it."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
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


def stages(work: Path, known: Mapping[str, Stage] | None = None) -> dict[str, Stage]:
    """Those that are `known` to be done are not read again."""
    found = {}
    with suppress(FileNotFoundError):  # the load has just ended
        for path in sorted((work / _FOLDER).glob("*.json")):
            stage = (known or {}).get(path.stem)
            found[path.stem] = stage if stage and stage.done else Stage(*json.loads(path.read_text(encoding="utf-8")))
    return found
