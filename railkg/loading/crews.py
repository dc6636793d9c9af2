"""Who helps a load with its steps. The load also runs them itself, so it never waits for a helper to be free."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from graphlib import TopologicalSorter

from railkg.loading.steps import Step

Offer = Callable[[Sequence[Step]], None]
Crew = Callable[[], AbstractContextManager[Offer]]
"""Other processes, which can be offered steps for the length of a block."""

MAX_LOCAL_HELPERS = 3


@contextmanager
def alone() -> Iterator[Offer]:
    yield lambda _steps: None


@contextmanager
def local_processes(most: int = MAX_LOCAL_HELPERS) -> Iterator[Offer]:
    helpers: list[subprocess.Popen[bytes]] = []

    def offer(steps: Sequence[Step]) -> None:
        while len(helpers) < min(len(steps), (os.cpu_count() or 1) - 1, most):
            # A helper ends when its input does, so none outlives a load that is killed.
            command = [sys.executable, "-P", "-m", "railkg.loading.steps"]
            helpers.append(subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL))
        for pipe in filter(None, (helper.stdin for helper in helpers)):
            with suppress(BrokenPipeError):
                pipe.writelines(f"{json.dumps(str(step.folder))}\n".encode() for step in steps)

    try:
        yield offer
    finally:
        for helper in helpers:
            helper.kill()
            helper.communicate()


def run_all(steps: Sequence[Step], crew: Crew) -> None:
    run_in_order({"": ()}, lambda _: steps, lambda _: None, crew)


def run_in_order(
    needs: Mapping[str, Sequence[str]], begin: Callable[[str], Sequence[Step]], end: Callable[[str], None], crew: Crew
) -> None:
    """Begin each task when those that it `needs` have ended. The load itself keeps to the longest chain of them."""
    chain = dict.fromkeys(needs, 0)
    for task in reversed(list(TopologicalSorter(needs).static_order())):
        chain |= {other: max(chain[other], chain[task] + 1) for other in needs[task]}
    order = TopologicalSorter(needs)
    order.prepare()
    begun: dict[str, list[Step]] = {}
    offered: set[Step] = set()
    with crew() as offer:
        while order.is_active():
            begun |= {task: list(begin(task)) for task in order.get_ready()}
            begun = {task: [step for step in steps if not step.is_done()] for task, steps in begun.items()}
            if ended := [task for task, steps in begun.items() if not steps]:
                for task in ended:
                    del begun[task]
                    end(task)
                order.done(*ended)
                continue
            steps = [step for task in sorted(begun, key=lambda task: -chain[task]) for step in begun[task]]
            offered.add(steps[0])
            if new := [step for step in steps if step not in offered]:
                offer(new)
                offered.update(new)
            if not any(step.run(wait=False) for step in steps):
                steps[0].run(wait=True)
