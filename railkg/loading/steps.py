"""The steps of a load that any process can run: reading a file, and running a derivation.

A step is a folder in the load's work folder. Whoever holds its lock runs it and leaves the result there, so a step
that is delivered twice runs once, and one whose worker has died is free to be taken again.
"""

import json
import shutil
import sys
import time
import traceback
import uuid
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from railkg.errors import Refused
from railkg.graph import locks
from railkg.graph.derivation import Job
from railkg.graph.folder import write_whole
from railkg.graph.view import View
from railkg.loading import progress


class StepFailed(Exception):
    """A step raised something other than a refusal. The message is its traceback."""


@dataclass(frozen=True)
class Step:
    folder: Path

    @classmethod
    def create(cls, work: Path, kind: str, title: str, **arguments: Any) -> "Step":
        step = cls(work / f"step-{uuid.uuid4().hex}")
        step.folder.mkdir()
        order = {"kind": kind, "title": title, "arguments": arguments}
        write_whole(step.folder / "order.json", json.dumps(order, default=str))
        return step

    @property
    def out(self) -> Path:
        return self.folder / "out"

    def run(self, *, wait: bool) -> None:
        """Run the step unless it is done. If another process is at it, wait for that one, or leave it."""
        result = self.folder / "result.json"
        with locks.exclusive(self.folder / "lock", wait=wait) as held:
            if held and not result.exists():
                write_whole(result, json.dumps(self._attempt()))

    def check(self) -> None:
        """Raise what the step raised, if it is done."""
        if (self.folder / "result.json").exists():
            self.result()

    def result(self) -> dict[str, Any]:
        result = json.loads((self.folder / "result.json").read_text(encoding="utf-8"))
        if "refused" in result:
            raise Refused(result["refused"])
        if "failed" in result:
            raise StepFailed(result["failed"])
        return result

    def _attempt(self) -> dict[str, Any]:
        order = json.loads((self.folder / "order.json").read_text(encoding="utf-8"))
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir()
        started = time.monotonic()
        try:
            with progress.stage(self.folder.parent, order["title"]) as report:
                result = _KINDS[order["kind"]](self.out, report, **order["arguments"])
        except Refused as refusal:
            return {"refused": str(refusal)}
        except OSError:
            raise
        except Exception:
            return {"failed": f"{order['title']}\n{traceback.format_exc()}"}
        return result | {"seconds": round(time.monotonic() - started, 2)}


def _read(out: Path, report: Any, *, path: str, source: str, name: str, options: Any, max_bytes: int) -> dict[str, Any]:
    from railkg.sources import formats
    from railkg.sources.reading import File, Options, Reading

    reading = Reading(name, out / "scratch", Options(**options), lambda fraction: report(0.9 * fraction))
    reading.scratch.mkdir()
    title = formats.read(File(source, Path(path)), reading, max_bytes)
    shutil.rmtree(reading.scratch)
    return {
        "format": title,
        "file": asdict(reading.triples.save(out)),
        "licence": reading.report.licence,
        "counts": reading.report.counts,
        "notes": [asdict(note) for note in reading.report.notes.values()],
    }


def _derive(out: Path, _report: Any, *, name: str, graphs: Any, own: Any, indexes: Any, options: Any) -> dict[str, Any]:
    from railkg.loading.registry import DERIVATIONS

    def paths(named: dict[str, str]) -> dict[str, Path]:
        return {key: Path(path) for key, path in named.items()}

    folders = {derivation: paths(parts) for derivation, parts in indexes.items()}
    job = Job(View(paths(graphs)), View(paths(own)), folders, options, out / "index")
    job.folder.mkdir()
    DERIVATIONS[name].run(job)
    return {"file": asdict(job.triples.save(out)), "notes": job.notes}


_KINDS: dict[str, Any] = {"read": _read, "derive": _derive}


def help_with(folders: list[str]) -> None:
    """Run those of the steps that no one has taken."""
    for folder in folders:
        try:
            Step(Path(folder)).run(wait=False)
        except OSError:
            return  # the load is over, or the disk is at fault, which the load itself will find and report


if __name__ == "__main__":
    help_with(sys.argv[1:])
