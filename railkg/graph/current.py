"""The pointer to the current revision: following it, moving it, and pruning what it has left behind."""

import gc
import shutil

from django.conf import settings
from django.db import transaction

from railkg.errors import Refused
from railkg.graph import locks
from railkg.graph.folder import DataFolder
from railkg.graph.models import Publication
from railkg.graph.revision import IN_USE, Revision

_open: Revision | None = None


def data_folder() -> DataFolder:
    return DataFolder(settings.RAILKG_DATA)


def current_revision() -> Revision:
    """The revision to answer from. Ask once for each request or command, so that an answer never mixes two."""
    global _open
    for _attempt in range(3):  # it can be replaced and pruned between reading the pointer and locking the folder
        number, folder = Publication.objects.values_list("number", "folder").get(current=True)
        path = data_folder().revisions / folder
        revision = _open
        try:
            if revision is None or revision.path != path:
                replaced = revision is not None
                revision = _open = Revision(number, path)
                if replaced:
                    gc.collect()  # past requests hold the last one in cycles, and with it its memory and its folder
        except FileNotFoundError:
            continue
        return revision
    raise Refused(f"Revision {number} is missing from {path.parent}. Do the database and RAILKG_DATA belong together?")


def make_current(publication: Publication) -> None:
    with transaction.atomic():
        Publication.objects.filter(current=True).update(current=False)
        publication.current = True
        publication.save()


def prune() -> None:
    """Delete all but the newest revisions, and what crashed loads left. Call it with the writer's lock held."""
    rows = list(Publication.objects.all())
    newest = [row for row in rows if not row.upkeep][: settings.RAILKG_KEEP_REVISIONS]
    current = [row for row in rows if row.current]
    keep = {row.folder for row in (*newest, *current)}
    # Going back from a kept revision leads to the graph as it was then, with the decisions that it had.
    keep |= {row.folder for row in rows for child in current if row.number == child.parent}
    keep |= {row.folder for row in rows for child in newest[:-1] if row.number == child.parent and row.upkeep}
    for path in data_folder().revisions.iterdir():
        if path.name in keep or not path.is_dir():
            continue
        with locks.exclusive(path / IN_USE, wait=False) as unused:
            if unused:
                Publication.objects.filter(folder=path.name).delete()
                shutil.rmtree(path)
