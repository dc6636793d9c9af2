import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.contrib.auth.models import User

from railkg.access import accounts
from railkg.access.permissions import GRANTS
from railkg.errors import Refused
from railkg.ui.command import Command as Base

_CHOICES = "; ".join(f"{name}: {grant.allows.lower()}" for name, grant in GRANTS.items()) + "; or all"
_ACTIONS = {
    "add": "make an account; the password is asked for, or read from standard input",
    "allow": "give permissions",
    "deny": "take permissions away",
    "password": "set a new password, which ends the user's sessions",
    "remove": "delete an account with its tokens",
}


class Command(Base):
    help = "List, make and remove accounts, and set what they may change."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the list as JSON")
        actions = parser.add_subparsers(dest="action", metavar="ACTION")
        parsers = {name: actions.add_parser(name, help=text, description=text) for name, text in _ACTIONS.items()}
        for action in parsers.values():
            action.add_argument("name", metavar="NAME")
        parsers["add"].add_argument(
            "--allow", dest="grants", metavar="PERMISSION", nargs="+", action="extend", default=[], help=_CHOICES
        )
        parsers["add"].add_argument("--no-password", action="store_true", help="for a script, which uses a token")
        for name in ("allow", "deny"):
            parsers[name].add_argument("grants", nargs="+", metavar="PERMISSION", help=_CHOICES)

    def handle(self, *args: Any, action: str | None, name: str = "", **options: Any) -> None:
        if action is None:
            return self._list(as_json=options["json"])
        grants = accounts.grant_names(options.get("grants", []))
        user = accounts.new(name) if action == "add" else accounts.find(name)
        if action == "remove":
            user.delete()
            return self.note(f"Removed {name}.")
        if action in ("add", "password"):
            accounts.set_password(user, None if options.get("no_password") else _password())
        (accounts.deny if action == "deny" else accounts.allow)(user, grants)
        return self.note(f"{name} may: {', '.join(['read', *accounts.granted(accounts.find(name))])}.")

    def _list(self, *, as_json: bool) -> None:
        users = User.objects.order_by("username")
        if as_json:
            rows = [{"name": u.username, "permissions": accounts.granted(u), "last_login": u.last_login} for u in users]
            return self.json({"users": rows})
        return self.table(
            ["Name", "Permissions", "Last login"],
            ([u.username, ", ".join(accounts.granted(u)), u.last_login and u.last_login.date()] for u in users),
        )


def _password() -> str:
    """Never an argument, which other users of the machine could see."""
    if not sys.stdin.isatty():
        if not (password := sys.stdin.readline().rstrip("\r\n")):
            raise Refused("Give the password on standard input, or run this in a terminal.")
        return password
    if (password := getpass("Password: ")) != getpass("Again: "):
        raise Refused("The two passwords differ.")
    return password
