"""Writes a backup while the site runs, and restores one.

A backup leaves out the store, which is a hundred times the size of the graph files that it is built from.
"""

import json
import os
import shutil
import tempfile
import uuid
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.utils import timezone

from railkg.errors import Refused
from railkg.graph import locks, manifest
from railkg.graph.current import current_revision, data_folder, prune
from railkg.graph.folder import FORMAT, sync, write_whole
from railkg.graph.models import Publication
from railkg.graph.revision import GRAPHS, IN_USE, INDEXES, STORE
from railkg.graph.writer import StoreWriter
from railkg.loading.models import Load
from railkg.site import startup
from railkg.site.backup import database
from railkg.ui.wording import counted

VERSION = 1
"""Of the archive's layout. The revision in it has the data folder's format, and its rows name their migrations."""
CONTENTS, _ROWS, _KEY, _REVISION = "railkg-backup.json", "database.jsonl", "secret-key", "revision"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Contents:
    version: int
    format: int
    railkg: str
    created: str
    revision: int
    datasets: int
    triples: int
    files: int
    migrations: list[database.Migration]
    rows: dict[str, int]

    def __str__(self) -> str:
        accounts = self.rows.get(settings.AUTH_USER_MODEL.lower(), 0)
        parts = counted(self.datasets, "dataset"), counted(self.triples, "triple"), counted(accounts, "account")
        return f"revision {self.revision} ({', '.join(parts)})"

    @property
    def facts(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("created", "revision", "datasets", "triples", "rows")}


def write(target: Path) -> Contents:
    """The file appears whole or not at all. Only its owner can read it, as it holds the accounts and the key."""
    _check_replaceable(target)
    try:
        descriptor, name = tempfile.mkstemp(prefix=f".{target.name}.", dir=target.parent)
        draft = Path(name)
        try:
            with os.fdopen(descriptor, "wb") as out, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
                contents = _fill(archive)
            sync(draft)
            draft.replace(target)
            sync(target.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Refused(f"Cannot write {target}: {error.strerror}.") from error
    return contents


def _check_replaceable(target: Path) -> None:
    if target.exists() and not target.is_file():
        raise Refused(f"{target} is not a file. Name the file to write, such as railkg-backup.zip.")
    if target.exists() and target.stat().st_size:
        try:
            _stated(target)
        except Refused:
            raise Refused(f"{target} exists and is no backup, so it is left as it is. Name another file.") from None


def _fill(archive: zipfile.ZipFile) -> Contents:
    with database.snapshot(), archive.open(_ROWS, "w", force_zip64=True) as out:
        revision, migrations, rows = current_revision(), database.applied(), database.dump(out)
    files = (path for name in (GRAPHS, INDEXES) for path in sorted((revision.path / name).rglob("*")))
    for path in (revision.path / manifest.FILE, *files):
        archive.write(path, f"{_REVISION}/{path.relative_to(revision.path)}", compresslevel=1)
    if data_folder().key_file.exists():
        archive.write(data_folder().key_file, _KEY)
    contents = Contents(
        version=VERSION,
        format=FORMAT,
        railkg=metadata.version("railkg"),
        created=timezone.now().isoformat(timespec="seconds"),
        revision=revision.number,
        datasets=len(revision.manifest.datasets),
        triples=sum(file.size for file in revision.manifest.graphs().values()),
        files=len(archive.infolist()) + 1,
        migrations=migrations,
        rows=rows,
    )
    archive.writestr(CONTENTS, json.dumps(asdict(contents), indent=1))
    return contents


def _stated(source: Path) -> Any:
    try:
        with zipfile.ZipFile(source) as archive:
            return json.loads(archive.read(CONTENTS))
    except _DAMAGE:
        raise Refused(f"{source} is not a railkg backup, or is cut short or damaged.") from None
    except OSError as error:
        raise Refused(f"Cannot read {source}: {error.strerror}.") from error


def check(source: Path) -> Contents:
    """Read all of a backup, and refuse it unless it is whole and this railkg can restore it."""
    stated = _stated(source)
    with suppress(*_DAMAGE, TypeError, OSError), zipfile.ZipFile(source) as archive:
        if stated["version"] > VERSION or stated["format"] > FORMAT or database.unknown(stated["migrations"]):
            raise Refused(f"{source} was written by a later railkg ({stated['railkg']}). Upgrade railkg to restore it.")
        if archive.testzip() is None and len(archive.infolist()) == stated["files"]:
            return Contents(**stated | {"migrations": [tuple(pair) for pair in stated["migrations"]]})
    raise Refused(f"{source} is damaged. Nothing was changed.")


def restore(source: Path, progress: Callable[[float], None]) -> Contents:
    """One that is interrupted can be run again. Until then, other commands refuse the folder."""
    folder, contents = data_folder(), check(source)
    with zipfile.ZipFile(source) as archive, locks.exclusive(folder.startup_lock), locks.exclusive(folder.writer_lock):
        target = " ".join(str(connection.settings_dict[key]) for key in ("HOST", "PORT", "NAME"))
        if not folder.restoring.exists() or folder.restoring.read_text(encoding="utf-8") != target:
            _check_empty()
        path = folder.revisions / uuid.uuid4().hex
        try:
            write_whole(folder.restoring, target)
            sync(folder.restoring, folder.root)
            _unpack(archive, path, progress)
            with archive.open(_ROWS) as lines:
                database.replace(lines, contents.migrations)
            startup.migrate()
            Publication.objects.exclude(current=True).delete()
            Publication.objects.update(folder=path.name, parent=None)
            if _KEY in archive.namelist():
                folder.key_file.touch(0o600)
                folder.key_file.write_bytes(archive.read(_KEY))
                sync(folder.key_file)
        except BaseException as error:
            shutil.rmtree(path, ignore_errors=True)
            if full := folder.full_disk(error):
                raise Refused(full) from error
            raise
        folder.restoring.unlink()
        sync(folder.root)
        prune()
    startup.prepare()
    return contents


def _check_empty() -> None:
    """A site that has only been started counts as empty."""
    tables = connection.introspection.table_names()
    ours = [model for model in apps.get_models() if model.__module__.startswith("railkg.")]
    ours = [model for model in ours if model._meta.label_lower not in database.TRANSIENT]
    held = [
        str(model._meta.verbose_name_plural)
        for model in (apps.get_model(settings.AUTH_USER_MODEL), *ours)
        if model not in (Load, Publication) and model._meta.db_table in tables and model._base_manager.exists()
    ]
    # By their files, so that a folder whose database is lost is not taken for an empty one.
    loaded = Load._meta.db_table in tables and Load.objects.filter(state=Load.State.DONE).exclude(order={}).exists()
    if loaded or manifest.any_datasets(data_folder().revisions):
        held.insert(0, "datasets")
    if held:
        raise Refused(
            f"The site in {data_folder().root} already has {', '.join(held)}. "
            "Restore into a new folder: set RAILKG_DATA, and with PostgreSQL name an empty database."
        )


def _unpack(archive: zipfile.ZipFile, path: Path, progress: Callable[[float], None]) -> None:
    members = [member for member in archive.infolist() if member.filename.startswith(f"{_REVISION}/")]
    for member in members:
        member.filename = member.filename.removeprefix(f"{_REVISION}/")
    archive.extractall(path, members)
    (path / IN_USE).touch()
    held = manifest.Manifest.read(path)
    with StoreWriter(path / STORE, None, {}, progress) as store:
        store.update({graph: file.path(path / GRAPHS) for graph, file in held.graphs().items()})
    held.engine = manifest.ENGINE
    held.write(path)
    sync(*path.rglob("*"), path, path.parent)
