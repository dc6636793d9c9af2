"""The site's settings, with a gate at each stage of a load, at which a test can hold the real process.

A process that passes a gate leaves a file `STAGE.PID.TIME` in $GATES, and waits while a file `STAGE` is there.
"""

import os
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

from django.apps import AppConfig

from railkg.site.settings import *  # noqa: F403
from railkg.site.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, f"{__name__}.Gating"]


def _gate(stage):
    folder = Path(os.environ["GATES"])
    (folder / f"{stage}.{os.getpid()}.{time.monotonic_ns()}").touch()
    while (folder / stage).exists():
        time.sleep(0.02)


def _before(stage, function):
    def gated(*arguments, **options):
        _gate(stage)
        return function(*arguments, **options)

    return gated


def _after(stage, function):
    def gated(*arguments, **options):
        result = function(*arguments, **options)
        _gate(stage)
        return result

    return gated


class Gating(AppConfig):
    name = "tests.loading"
    label = "gating"

    def ready(self):
        from railkg.graph import current, manifest, writer
        from railkg.loading import draft, pipeline, staging, steps, tasks
        from railkg.site.backup import database
        from railkg.sources import formats

        for stage, when, holder, name in (
            ("staging", _before, staging, "staged"),
            ("queued", _before, pipeline, "run"),
            ("reading", _after, formats, "read"),
            ("drafting", _before, draft.Draft, "build"),
            ("storing", _before, writer.StoreWriter, "_load"),
            ("deriving", _before, steps, "_digest"),
            ("sealing", _before, manifest.Manifest, "write"),
            ("publishing", _after, pipeline, "make_current"),
            ("returned", _after, pipeline, "run"),
            ("dumping", _before, database, "dump"),
            ("filling", _after, database, "replace"),
        ):
            setattr(holder, name, when(stage, getattr(holder, name)))
        current.shutil = SimpleNamespace(rmtree=_before("pruning", shutil.rmtree))
        tasks.WATCH_S = 0.5
