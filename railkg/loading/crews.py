"""Who helps a load with its steps. The load also runs them itself, so it never waits for a helper to be free."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

from railkg.loading.steps import Step

Crew = Callable[[Sequence[Step]], AbstractContextManager[None]]
"""Offers steps to other processes for the length of a block."""

MAX_LOCAL_HELPERS = 3


@contextmanager
def alone(_steps: Sequence[Step]) -> Iterator[None]:
    yield


@contextmanager
def local_processes(steps: Sequence[Step]) -> Iterator[None]:
    command = [sys.executable, "-P", "-m", "railkg.loading.steps", *(str(step.folder) for step in steps)]
    count = min(len(steps) - 1, (os.cpu_count() or 1) - 1, MAX_LOCAL_HELPERS)
    # A helper ends when its input does, so none outlives a load that is killed.
    helpers = [subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) for _ in range(count)]
    try:
        yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.communicate()


def run_all(steps: Sequence[Step], crew: Crew) -> None:
    with crew(steps):
        for wait in (False, True):
            for step in steps:
                step.run(wait=wait)
                for other in steps:
                    other.check()
