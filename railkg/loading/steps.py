"""The steps of a load that any process can run: reading a file, and running a derivation.

A step is a folder in the load's work folder. Whoever holds its lock runs it and leaves the result there, so a step
that is delivered twice runs once, and one whose worker has died is free to be taken again.
"""

import gc
import hashlib
import json
import os
import shutil
import sys
import threading
import time
import traceback
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from railkg.errors import Refused
from railkg.graph import locks, manifest, memo
from railkg.graph.derivation import Job
from railkg.graph.folder import write_whole
from railkg.graph.pieces import Pieces
from railkg.graph.view import View
from railkg.loading import progress

_PATH = "/"


class StepFailed(Exception):
    """A step raised something other than a refusal. The message is its traceback."""


@dataclass(frozen=True)
class Step:
    folder: Path

    @classmethod
    def create(cls, work: Path, kind: str, title: str, **arguments: Any) -> "Step":
        step = cls(work / f"step-{uuid.uuid4().hex}")
        step.folder.mkdir()
        order = {"kind": kind, "title": title, "code": _code(), "arguments": arguments}
        # Paths are relative, as each machine may have the data folder in another place.
        text = json.dumps(order, default=lambda path: {_PATH: os.path.relpath(path, step.folder)})
        write_whole(step.folder / "order.json", text)
        return step

    def order(self) -> dict[str, Any]:
        def with_paths(value: dict[str, Any]) -> Any:
            return Path(os.path.normpath(self.folder / value[_PATH])) if _PATH in value else value

        return json.loads((self.folder / "order.json").read_text(encoding="utf-8"), object_hook=with_paths)

    @property
    def out(self) -> Path:
        return self.folder / "out"

    def run(self, *, wait: bool) -> bool:
        """Run the step unless it is done. If another process is at it, wait for that one, or leave it and say no."""
        result = self.folder / "result.json"
        with locks.exclusive(self.folder / "lock", wait=wait) as held:
            if held and not result.exists():
                write_whole(result, json.dumps(self._attempt()))
        return held

    def is_done(self) -> bool:
        """Raises what the step raised."""
        return (self.folder / "result.json").exists() and bool(self.result())

    def result(self) -> dict[str, Any]:
        result = json.loads((self.folder / "result.json").read_text(encoding="utf-8"))
        if "refused" in result:
            raise Refused(result["refused"])
        if "failed" in result:
            raise StepFailed(result["failed"])
        return result

    def _attempt(self) -> dict[str, Any]:
        order = self.order()
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir()
        started = time.monotonic()
        try:
            with progress.stage(self.folder.parent, order["title"]) as report, _rare_collections():
                result = _KINDS[order["kind"]](self.out, report, **order["arguments"])
        except Refused as refusal:
            return {"refused": str(refusal)}
        except OSError:
            raise
        except Exception:
            return {"failed": f"{order['title']}\n{traceback.format_exc()}"}
        return result | {"seconds": round(time.monotonic() - started, 2)}


@contextmanager
def _rare_collections() -> Iterator[None]:
    """A step makes millions of objects that all live to its end, and Python would look through them again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _read(
    out: Path, report: Any, *, path: Path, source: str, name: str, options: Any, max_bytes: int
) -> dict[str, Any]:
    from railkg.sources import formats
    from railkg.sources.reading import File, Options, Reading

    reading = Reading(name, out / "scratch", Options(**options), lambda fraction: report(0.9 * fraction))
    reading.scratch.mkdir()
    title = formats.read(File(source, path), reading, max_bytes)
    shutil.rmtree(reading.scratch)
    return {
        "format": title,
        "file": asdict(reading.triples.save(out)),
        "licence": reading.report.licence,
        "counts": reading.report.counts,
        "notes": [asdict(note) for note in reading.report.notes.values()],
    }


def _derive(
    out: Path,
    _report: Any,
    *,
    name: str,
    graphs: Any,
    own: Any,
    indexes: Any,
    options: Any,
    earlier: Path | None,
    pieces: Any,
) -> dict[str, Any]:
    from railkg.loading.registry import DERIVATIONS

    folder = out / "index"
    folder.mkdir()
    kept = memo.Memo(folder / memo.FOLDER, earlier and earlier / memo.FOLDER)
    job = Job(View(graphs), View(own), indexes, options, folder, Pieces(out, manifest.results(pieces)), memo=kept)
    DERIVATIONS[name].run(job)
    computed = manifest.Computed("", job.triples.save(out), _digest(folder), pieces=job.piece.written)
    return {"computed": asdict(computed), "notes": job.notes}


def _digest(index: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(index.rglob("*")):
        if path.is_file() and not path.is_relative_to(index / memo.FOLDER):
            with path.open("rb") as stream:
                digest.update(bytes(path.relative_to(index)) + hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()[:32]


def _code() -> list[object]:
    """Stands for the code that runs steps. While machines are upgraded one by one, it differs between them."""
    from railkg.loading import planning
    from railkg.sources import formats

    return [planning.software(), formats.VERSION]


_KINDS: dict[str, Any] = {"read": _read, "derive": _derive}


def help_with(folders: Iterable[str]) -> None:
    """Run those of the steps that no one has taken."""
    for folder in folders:
        step = Step(Path(folder))
        try:
            if step.order()["code"] == _code():
                step.run(wait=False)
        except OSError:
            return  # the load is over, or the disk is at fault, which the load itself will find and report


def _listen(offered: SimpleQueue[str]) -> None:
    for line in sys.stdin:
        offered.put(json.loads(line))
    os._exit(0)


if __name__ == "__main__":
    _offered: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=[_offered], daemon=True).start()
    help_with(iter(_offered.get, None))
