"""Brings the data folder up to this version of railkg, before any command runs."""

from contextlib import suppress
from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from railkg.errors import Refused
from railkg.graph import locks, manifest
from railkg.graph.current import data_folder
from railkg.graph.models import Publication
from railkg.loading import loads, recovery


def prepare() -> None:
    folder = data_folder()
    with locks.exclusive(folder.startup_lock):
        if folder.restoring.exists():
            raise Refused(f"A restore into {folder.root} did not finish. Run `railkg restore` again.")
        migrate()
        if not Publication.objects.exists() and manifest.any_datasets(folder.revisions):
            # Starting afresh would prune them.
            raise Refused(
                f"{folder.root} holds a graph of which the database knows nothing. Set RAILKG_DATABASE_URL as it "
                "was, or restore a backup into a new folder."
            )
        recovery.settle()
        loads.refresh()


def migrate() -> None:
    if connection.vendor == "sqlite" and not (path := Path(connection.settings_dict["NAME"])).exists():
        with suppress(OSError):  # SQLite will say what is wrong
            path.touch(0o600)  # it holds password hashes
    executor = MigrationExecutor(connection)
    loader = executor.loader
    if later := sorted(loader.applied_migrations.keys() - loader.disk_migrations.keys()):
        raise Refused(f"A later railkg has changed the database ({'.'.join(later[0])}). Upgrade railkg.")
    if executor.migration_plan(loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False)
