"""Runs users' SPARQL in warm processes that can be killed. Oxigraph has no way to stop a query."""

import json
import queue
import select
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

import psutil

from railkg.errors import Refused
from railkg.graph.query_guard import BadQuery

MAX_QUERY_CHARACTERS = 1_000_000
_POLL_S = 0.05
_MB = 2**20


class OverLimit(Refused):
    """The query was stopped at a limit, or never got its turn."""


class Unacceptable(Refused):
    """None of the formats asked for can hold this kind of result."""


@dataclass(frozen=True)
class Limits:
    seconds: int
    memory_mb: int
    result_mb: int
    endpoints: Sequence[str] = ()


@dataclass(frozen=True)
class Query:
    query: str
    table_format: str | None
    """The media type for the result of SELECT or ASK."""
    graph_format: str | None
    default_graphs: Sequence[str] = ()
    named_graphs: Sequence[str] = ()


@dataclass(frozen=True)
class Result:
    """A whole result: it is written out in full before any of it is sent."""

    media_type: str
    content: IO[bytes]


class _Process:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", "railkg.graph.query_worker"]
        self.child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def ask(self, order: dict[str, Any], check: Callable[[], None]) -> dict[str, str]:
        assert self.child.stdin and self.child.stdout
        with suppress(BrokenPipeError):
            self.child.stdin.write(json.dumps(order).encode() + b"\n")
            self.child.stdin.flush()
        waiting = select.poll()
        waiting.register(self.child.stdout, select.POLLIN)
        while not waiting.poll(_POLL_S * 1000):
            check()
        if line := self.child.stdout.readline():
            return json.loads(line)
        raise BadQuery("The query is too long or too deeply nested for the query engine.")

    def memory_mb(self) -> float:
        try:
            return psutil.Process(self.child.pid).memory_info().rss / _MB
        except psutil.Error:
            return 0

    def kill(self) -> None:
        self.child.kill()
        with suppress(OSError), self.child:
            pass


class Pool:
    def __init__(self, size: int) -> None:
        self._idle: queue.LifoQueue[_Process | None] = queue.LifoQueue()
        for _ in range(size):
            self._idle.put(None)

    def warm_up(self) -> None:
        self._idle.put(self._idle.get() or _Process())

    def run(self, store: Path, query: Query, limits: Limits, abandoned: Callable[[], bool] = lambda: False) -> Result:
        """`abandoned` is asked now and then whether anyone still waits for the result."""
        if len(query.query) > MAX_QUERY_CHARACTERS:
            raise BadQuery(f"The query is longer than {MAX_QUERY_CHARACTERS:,} characters, which is the limit.")
        try:
            process = self._idle.get(timeout=limits.seconds)
        except queue.Empty:
            raise OverLimit("All query processes are busy (RAILKG_QUERY_PROCESSES). Try again shortly.") from None
        if process is None or process.child.poll() is not None:
            process = _Process()
        try:
            return _run(process, store, query, limits, abandoned)
        finally:
            if process.child.poll() is not None or process.memory_mb() > limits.memory_mb / 2:
                process.kill()
                process = _Process()
            self._idle.put(process)


def _run(process: _Process, store: Path, query: Query, limits: Limits, abandoned: Callable[[], bool]) -> Result:
    deadline = time.monotonic() + limits.seconds
    with tempfile.NamedTemporaryFile(prefix="railkg-result-") as spool:
        output = Path(spool.name)

        def check_size() -> None:
            if output.stat().st_size > limits.result_mb * _MB:
                raise OverLimit(
                    f"The result is larger than {limits.result_mb:,} MB (RAILKG_QUERY_RESULT_MB). Add a LIMIT."
                )

        def check() -> None:
            check_size()
            if time.monotonic() > deadline:
                raise OverLimit(f"The query was stopped after {limits.seconds} s (RAILKG_QUERY_SECONDS).")
            if process.memory_mb() > limits.memory_mb:
                raise OverLimit(f"The query was stopped at {limits.memory_mb:,} MB of memory (RAILKG_QUERY_MEMORY_MB).")
            if abandoned():
                raise OverLimit("The query was cancelled.")

        try:
            answer = process.ask(asdict(query) | asdict(limits) | {"store": str(store), "output": str(output)}, check)
        except BaseException:
            process.kill()
            raise
        if "refused" in answer:
            raise BadQuery(answer["refused"])
        if "unacceptable" in answer:
            raise Unacceptable(f"This query gives a {answer['unacceptable']}, which the format asked for cannot hold.")
        check_size()
        return Result(answer["media_type"], output.open("rb"))
