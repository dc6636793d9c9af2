"""Brings the data folder up to this version of railkg, before any command runs."""

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from railkg.graph import locks
from railkg.graph.current import data_folder
from railkg.loading import loads


def prepare() -> None:
    with locks.exclusive(data_folder().root / "startup.lock"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False)
        loads.refresh()
