"""The manual names all that an operator or a script can use, and nothing that is gone."""

import re

from django.conf import settings
from django.core.management import get_commands

from railkg import assets
from railkg.access.permissions import GRANTS
from railkg.site.api import api

PAGES = {path.name: path.read_text(encoding="utf-8") for path in (assets.ROOT / "docs").glob("*.md")}
MANUAL = "\n".join([*PAGES.values(), (assets.ROOT / "README.md").read_text(encoding="utf-8")])


def test_every_setting_is_in_the_table_and_every_one_named_exists():
    source = "".join(path.read_text(encoding="utf-8") for path in assets.PACKAGE.rglob("*.py"))
    read = set(re.findall(r"""["'](RAILKG_[A-Z_]+)["']""", source))
    table = "".join(line.split("|")[1] for line in PAGES["settings.md"].splitlines() if line.startswith("|"))
    assert read == set(re.findall(r"RAILKG_\w+", table))
    assert set(re.findall(r"RAILKG_[A-Z_]*[A-Z]\b", MANUAL + source)) - read <= {
        "RAILKG_REAL_DATA",
        "RAILKG_DATABASE_PASSWORD",
    }


def test_the_table_gives_the_true_default_of_each_number():
    rows = dict(re.findall(r"(?m)^\| `(RAILKG_\w+)` \| (\d+)", PAGES["settings.md"]))
    numbers = {
        name: value for name in dir(settings) if name[:7] == "RAILKG_" and type(value := getattr(settings, name)) is int
    }
    assert {name: int(rows.get(name, -1)) for name in numbers} == numbers


def test_every_command_route_and_permission_is_in_the_manual():
    commands = [name for name, app in get_commands().items() if app.startswith("railkg")]
    assert " ".join(name for name in commands if not re.search(rf"(`|railkg ){name}(?![\w-])", MANUAL)) == ""
    routes = {re.sub(r"{\w+}", "{}", path) for path in api.get_openapi_schema()["paths"]}
    assert routes - set(re.findall(r"/api/[\w/{}-]*[\w}]", re.sub(r"{\w+}", "{}", MANUAL))) == set()
    assert [name for name in GRANTS if f"| `{name}` |" not in PAGES["access.md"]] == []
