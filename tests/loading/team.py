"""A little of all that a team stores. `python -m tests.loading.team fill|show` works on the site in RAILKG_DATA.

To record a release, so that every later one is tested against it:

    RAILKG_DATA=$(mktemp -d) python -m tests.loading.team record tests/loading/released/VERSION.zip
"""

import io
import json
import os
import secrets
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

import django
from django.core.management import call_command

from tests.loading.sites import FILES

RULE = """[[rule]]
title = "Ours"
swrl = "BaseIdName(?x), contradictoryClasses(?x, ?classes) -> IncorrectOfOurs(?x)"
message = "{?x} is {?classes}"
"""


def run(*arguments):
    with redirect_stdout(io.StringIO()) as out:
        call_command(*map(str, arguments))
    return out.getvalue()


def fill():
    from django.contrib.auth.models import Permission, User

    from railkg.alignment.models import Decision
    from railkg.explore.models import SavedQuery

    ana = User.objects.create_user("ana", password=secrets.token_urlsafe())
    ana.user_permissions.add(Permission.objects.get(codename="add_load"))
    SavedQuery.objects.create(name="all", title="Alles “da”", query="ASK { ?s ?p ?o }", owner=ana)
    point = "http://data.europa.eu/949/functionalInfrastructure/operationalPoints/ATB"
    Decision.objects.create(record="https://www.openstreetmap.org/node/1", target=point, verdict="accepted", user="ana")
    with tempfile.TemporaryDirectory() as folder:
        for name, content in FILES.items():
            Path(folder, name).write_bytes(content if isinstance(content, bytes) else content.encode())
        run("load", *sorted(Path(folder).iterdir()))
        Path(folder, "rules.toml").write_text(RULE)
        run("rules", "--import", Path(folder, "rules.toml"))
    print(run("tokens", "add", "ana", "--name", "tests"), end="")


def show():
    """By Django's own dump and the store's own list, so that the backup's code has no part in it."""
    from django.conf import settings

    from railkg.graph.current import current_revision

    rows = json.loads(run("dumpdata", "--exclude", "graph", "--exclude", "sessions", "--exclude", "access.tally"))
    revision = current_revision()
    quads = sorted(map(str, revision.store))
    print(json.dumps({"rows": rows, "quads": quads, "revision": revision.number, "key": settings.SECRET_KEY}))


def record(path):
    from railkg.graph.current import data_folder

    with redirect_stdout(io.StringIO()):
        fill()
    data_folder().key_file.unlink()  # no key belongs in a repository
    run("backup", path)


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railkg.site.settings")
    django.setup()
    from railkg.site.startup import prepare

    prepare()
    {"fill": fill, "show": show, "record": record}[sys.argv[1]](*sys.argv[2:])
