"""Runs users' SPARQL in warm processes that can be killed. Oxigraph has no way to stop a query."""

import json
import select
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psutil

from railkg.errors import Refused
from railkg.graph.query_guard import BadQuery, check_size

WAITING = 6
"""How many requests may wait behind slow queries. Each holds a web thread, which the pages then lack."""
_STALLED_S = 1
_POLL_S = 0.05
_MB = 2**20


class OverLimit(Refused):
    """The query was stopped at a limit."""

    status = 503


class Busy(OverLimit):
    """The query never got its turn."""


class Unacceptable(Refused):
    """None of the formats asked for can hold this kind of result."""

    status = 406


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

    def ask(self, order: dict[str, Any], check: Callable[[], None]) -> dict[str, Any]:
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
        self._idle: list[_Process | None] = [None] * size
        self._waiting: list[object] = []
        self._changed = threading.Condition()
        self._last_start = 0.0

    def warm_up(self) -> None:
        with self._changed:
            self._idle = [process or _Process() for process in self._idle]

    def run(self, store: Path, query: Query, limits: Limits, abandoned: Callable[[], bool] = lambda: False) -> Result:
        """`abandoned` is asked now and then whether anyone still waits for the result."""
        check_size(query.query)
        process = self._take(limits.seconds, abandoned)
        try:
            if process is None or process.child.poll() is not None:
                process = _Process()
            return _run(process, store, query, limits, abandoned)
        finally:
            self._give_back(process, limits)

    def _take(self, seconds: int, abandoned: Callable[[], bool]) -> _Process | None:
        """First come, first served. Any number may wait while the queue moves; when it stalls, only `WAITING`."""
        ticket, deadline = object(), time.monotonic() + seconds
        with self._changed:
            self._waiting.append(ticket)
            try:
                while (place := self._waiting.index(ticket)) >= len(self._idle):
                    now = time.monotonic()
                    if now > deadline or (place >= WAITING and now > self._last_start + _STALLED_S) or abandoned():
                        raise Busy("All query processes are busy (RAILKG_QUERY_PROCESSES). Try again shortly.")
                    self._changed.wait(_POLL_S)
                self._last_start = time.monotonic()
                return self._idle.pop()
            finally:
                self._waiting.remove(ticket)

    def _give_back(self, process: _Process | None, limits: Limits) -> None:
        try:
            if process and (process.child.poll() is not None or process.memory_mb() > limits.memory_mb / 2):
                process.kill()
                process = _Process()
        finally:
            with self._changed:
                self._idle.append(process)
                self._changed.notify_all()


def _run(process: _Process, store: Path, query: Query, limits: Limits, abandoned: Callable[[], bool]) -> Result:
    deadline = time.monotonic() + limits.seconds
    with tempfile.NamedTemporaryFile(prefix="railkg-result-") as spool:
        output = Path(spool.name)

        def check_output() -> None:
            if output.stat().st_size > limits.result_mb * _MB:
                raise OverLimit(
                    f"The result is larger than {limits.result_mb:,} MB (RAILKG_QUERY_RESULT_MB). Add a LIMIT."
                )

        def check() -> None:
            check_output()
            if time.monotonic() > deadline:
                raise OverLimit(f"The query was stopped after {limits.seconds} s (RAILKG_QUERY_SECONDS).")
            if process.memory_mb() > limits.memory_mb:
                raise OverLimit(f"The query was stopped at {limits.memory_mb:,} MB of memory (RAILKG_QUERY_MEMORY_MB).")
            if abandoned():
                raise OverLimit("The query was cancelled.")

        try:
            answer = process.ask(vars(query) | vars(limits) | {"store": str(store), "output": str(output)}, check)
        except BaseException:
            process.kill()
            raise
        if "refused" in answer:
            refusal = BadQuery(answer["refused"])
            refusal.line, refusal.column = answer.get("line"), answer.get("column")
            raise refusal
        if "unacceptable" in answer:
            raise Unacceptable(f"This query gives a {answer['unacceptable']}, which the format asked for cannot hold.")
        check_output()
        return Result(answer["media_type"], output.open("rb"))
