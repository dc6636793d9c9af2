from argparse import ArgumentParser
from typing import Any

from django.db.models import F

from railkg.access import accounts, tokens
from railkg.access.models import Token
from railkg.ui.command import Command as Base
from railkg.ui.command import whole_number

_DATES = ("created", "expires", "used")


class Command(Base):
    help = "List, make and revoke the tokens for the API and /sparql."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the list as JSON")
        actions = parser.add_subparsers(dest="action", metavar="ACTION")
        add = actions.add_parser("add", help="print a new token, which can do what its user can")
        add.add_argument("user", metavar="USER")
        add.add_argument("--name", default="command line", help="what will use it")
        add.add_argument("--days", type=whole_number(1, tokens.MAX_DAYS), help="until it expires; by default, never")
        revoke = actions.add_parser("revoke", help="end a token at once")
        revoke.add_argument("number", type=whole_number(1, 2**31), metavar="ID")

    def handle(self, *args: Any, action: str | None, **options: Any) -> None:
        if action == "add":
            self.line(tokens.create(accounts.find(options["user"]), options["name"], options["days"]))
            return self.note("Keep it now: it cannot be shown again.")
        if action == "revoke":
            tokens.revoke(Token.objects.all(), options["number"])
            return self.note(f"Revoked token {options['number']}.")
        rows: list[Any] = list(Token.objects.values("id", "name", *_DATES, owner=F("user__username")))
        if options["json"]:
            return self.json({"tokens": rows})
        return self.table(
            ["Id", "Owner", "Name", "Made", "Expires", "Last used"],
            ([row["id"], row["owner"], row["name"], *(row[key] and row[key].date() for key in _DATES)] for row in rows),
        )
