"""File locks. The kernel drops one when its holder dies, so a crash leaves nothing to clean up."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def exclusive(path: Path, *, wait: bool = True) -> Iterator[bool]:
    """Hold the lock for the block. Without `wait`, yields False if someone else holds it."""
    with path.open("a") as handle:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            held = False
        else:
            held = True
        yield held


def share(path: Path) -> IO[str]:
    """Take a shared lock, which lasts until the returned file is closed."""
    handle = path.open()
    fcntl.flock(handle, fcntl.LOCK_SH)
    return handle
