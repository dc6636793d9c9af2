"""What the benchmarks share: the real data, and commands measured with all their processes."""

import os
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

RAILKG = (sys.executable, "-m", "railkg")
SPAIN = ("era/rinf-xml/ES.zip", "osm/stations/ES.geojson", "timetables/gtfs/renfe-2022.zip")


def real_data() -> Path:
    if not (folder := os.environ.get("RAILKG_REAL_DATA")):
        sys.exit("Set RAILKG_REAL_DATA to the folder of real data (see docs/performance.md).")
    return Path(folder).resolve()


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    """Less blurred than `seconds` by whatever else the machine does."""
    peak_mb: float
    """The largest sum of resident memory over the process and its children."""
    output: str


def on(folder: Path) -> dict[str, str]:
    """The environment of commands on a data folder, with SQLite and no broker."""
    return os.environ | {"RAILKG_DATA": str(folder), "RAILKG_BROKER_URL": "", "RAILKG_DATABASE_URL": ""}


def memory_mb(process: psutil.Process) -> float:
    """Resident memory, summed over the process and its children."""
    try:
        return sum(one.memory_info().rss for one in [process, *process.children(recursive=True)]) / 2**20
    except psutil.Error:
        return 0


def measure(*command: object, env: dict[str, str] | None = None) -> Measured:
    def cpu() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began, cpu_before, peak = time.perf_counter(), cpu(), 0.0
        process = psutil.Popen([str(part) for part in command], stdout=output, stderr=errors, env=env)
        while process.poll() is None:
            peak = max(peak, memory_mb(process))
            time.sleep(0.1)
        seconds = time.perf_counter() - began
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command))} ended with status {process.returncode}\n{errors.read()[-2000:]}")
        return Measured(seconds, cpu() - cpu_before, peak, output.read())


@contextmanager
def empty_site() -> Iterator[Path]:
    """A scratch folder, with a new data folder in it that the commands started in the block use."""
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= on(Path(scratch, "data"))
        measure(*RAILKG, "datasets")
        yield Path(scratch)
