from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from railkg.graph.namespaces import shorten
from railkg.ui.command import Command as Base
from railkg.verification import constraints, profiles
from railkg.verification.engine import rulebook


class Command(Base):
    help = "List the verification rules, or export or import the saved constraints."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--profile", default=profiles.DEFAULT, type=str.lower, help=" or ".join(profiles.PROFILES))
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--export", action="store_true", help="print the profile's saved constraints as TOML")
        choice.add_argument("--import", dest="file", metavar="FILE", help="save the rules of this file")

    def handle(self, *args: Any, **options: Any) -> None:
        book = constraints.book(profile := options["profile"])
        if options["export"]:
            self.stdout.write(rulebook.write(constraints.saved(profile)))
        elif options["file"]:
            constraints.take_over(file := rulebook.load(Path(options["file"]).expanduser()), profile, "")
            self.note(f"Saved {', '.join(rule.name for rule in file.rules)}.")
        else:
            rows = (
                (
                    name,
                    shorten(rule.target),
                    rule.definition.severity if rule.definition.enabled else "off",
                    rule.definition.title,
                )
                for name, rule in book.rules.items()
            )
            self.table(("Rule", "Class", "Severity", "Checks that"), rows)
