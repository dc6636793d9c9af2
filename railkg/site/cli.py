"""The `railkg` command."""

import io
import os
import signal
import sys
from importlib import metadata

from railkg.errors import Refused

_HELP = ("help", "-h", "--help")
# These must work while the database is behind the code, or before there is a graph.
_UNPREPARED = ("makemigrations", "migrate", "showmigrations", "check", "dbshell", "restore", "ontology-from-xsd")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railkg.site.settings")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() in ("ascii", "ansi_x3.4-1968"):
            stream.reconfigure(encoding="utf-8")  # as under cron, with no locale
    try:
        _run(sys.argv[1:] or ["help"])
        sys.stdout.flush()
    except Refused as refusal:
        print(f"railkg: {refusal}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)


def _run(arguments: list[str]) -> None:
    if arguments[0] in ("--version", "version"):
        return print(metadata.version("railkg"))

    import django
    from django.core import management
    from django.db import OperationalError

    django.setup()
    from railkg.graph.current import data_folder

    name, commands = arguments[0], management.get_commands()
    if name in _HELP and len(arguments) == 1:
        return print(_overview(commands))
    if name not in (*commands, *_HELP):
        raise Refused(f"“{name}” is not a command. `railkg help` lists them.")
    try:
        if name not in _UNPREPARED and not set(arguments) & set(_HELP):
            from railkg.site.startup import prepare

            prepare()
        return management.execute_from_command_line(["railkg", *arguments])
    except OperationalError as error:
        full = data_folder().full_disk(error)
        raise Refused(full or f"The database cannot be used: {str(error).splitlines()[0]}") from error


def _overview(commands: dict[str, str]) -> str:
    from django.core.management import load_command_class

    ours = {name: app for name, app in sorted(commands.items()) if app.startswith("railkg")}
    lines = [f"  {name:19}{load_command_class(app, name).help}" for name, app in ours.items()]
    return "\n".join(["Usage: railkg COMMAND [--help]", "", *lines])
