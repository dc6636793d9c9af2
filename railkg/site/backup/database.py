"""Every table of the database as JSON, and back, the same for SQLite and PostgreSQL.

Rows are put back into the tables as they were when the backup was made, and the migrations then bring them up to
date. So a backup needs no converter of its own, however old it is.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field, JSONField

Migration = tuple[str, str]
TRANSIENT = {"sessions.session", "access.tally"}
"""Logins and counts of requests, which are not worth keeping."""


@contextmanager
def snapshot() -> Iterator[None]:
    """All that is read in the block is from one moment."""
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def applied() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Iterable[Migration]) -> list[str]:
    """Those that a later railkg must have made."""
    known = MigrationLoader(None).disk_migrations
    return [f"{app}.{name}" for app, name in migrations if (app, name) not in known]


def dump(out: IO[bytes]) -> dict[str, int]:
    """Write a line for each row. Returns the number of rows of each model."""
    counts = {}
    for model in apps.get_models(include_auto_created=True):
        label = model._meta.label_lower
        if label not in TRANSIENT and model._meta.managed and not model._meta.proxy:
            counts[label] = 0
            for row in model._base_manager.order_by("pk").iterator(200):
                values = {field.attname: _plain(field, row) for field in model._meta.concrete_fields}
                out.write(json.dumps([label, values]).encode() + b"\n")
                counts[label] += 1
    return counts


def _plain(field: Field, row: Any) -> Any:
    value = field.value_from_object(row)
    is_json = isinstance(field, JSONField) or isinstance(value, str | int | float | None)
    return value if is_json else field.value_to_string(row)


def replace(lines: Iterable[bytes], migrations: Iterable[Migration]) -> None:
    """Drop railkg's tables, make them as those migrations did, and fill them."""
    with connection.schema_editor() as editor:
        for table in connection.introspection.django_table_names(only_existing=True, include_views=False):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.flush()
    executor = MigrationExecutor(connection)
    wanted, everything = set(migrations), executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [(step, backwards) for step, backwards in everything if (step.app_label, step.name) in wanted]
    state = executor.migrate([], plan)
    models = {model._meta.label_lower: model for model in state.apps.get_models(include_auto_created=True)}
    with transaction.atomic(), connection.cursor() as cursor:
        tables = [model._meta.db_table for model in models.values()]
        for statement in connection.ops.sql_flush(no_style(), tables):  # a migration may have added rows
            cursor.execute(statement)
        for label, values in map(json.loads, lines):
            fields = {field.attname: field for field in models[label]._meta.concrete_fields}
            row = models[label](**{name: fields[name].to_python(value) for name, value in values.items()})
            row.save_base(raw=True, force_insert=True)  # raw keeps the times that are set on saving
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
