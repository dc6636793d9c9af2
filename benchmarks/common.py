"""What the benchmarks share: the real data, and commands measured with all their processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

RAILKG = (sys.executable, "-m", "railkg")


def real_data() -> Path:
    if not (folder := os.environ.get("RAILKG_REAL_DATA")):
        sys.exit("Set RAILKG_REAL_DATA to the folder of real data (see docs/performance.md).")
    return Path(folder).resolve()


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_mb: float
    """The largest sum of resident memory over the process and its children."""


def measure(*command: object) -> Measured:
    began, peak = time.perf_counter(), 0
    process = psutil.Popen([str(part) for part in command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(one.memory_info().rss for one in [process, *process.children(recursive=True)]))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} ended with status {process.returncode}")
    return Measured(time.perf_counter() - began, peak / 2**20)


@contextmanager
def empty_site() -> Iterator[Path]:
    """A scratch folder, with a new data folder in it that the commands started in the block use."""
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"RAILKG_DATA": f"{scratch}/data", "RAILKG_BROKER_URL": "", "RAILKG_DATABASE_URL": ""}
        measure(*RAILKG, "datasets")
        yield Path(scratch)
