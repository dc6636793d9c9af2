"""Saved constraints, and the rulebook that they make with a profile."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.db import transaction

from railkg.errors import NotFound, Refused
from railkg.verification import profiles
from railkg.verification.engine import rulebook
from railkg.verification.engine.rulebook import BrokenRule, Rulebook, RulesFile
from railkg.verification.engine.rules import Definition
from railkg.verification.models import Constraint

SAVED = "saved"


def saved(profile: str | None = None) -> list[Definition]:
    rows = Constraint.objects.filter(**({"profile__in": [profiles.DEFAULT, profile]} if profile else {}))
    return [Definition(**definition) for definition in rows.values_list("definition", flat=True)]


def book(profile: str, settings: Mapping[str, str] | None = None, more: Sequence[RulesFile] = ()) -> Rulebook:
    return Rulebook([*profiles.files(profile), RulesFile(SAVED, saved(profile)), *more], settings)


def _check() -> None:
    """Every profile must still work. Called within the transaction of a change."""
    for profile in profiles.PROFILES:
        book(profile)


def save(definitions: Sequence[Definition], profile: str, user: str, instead_of: str = "") -> None:
    profiles.files(profile)
    with transaction.atomic():
        Constraint.objects.filter(name=instead_of).delete()
        for definition in definitions:
            values = {"profile": profile, "definition": rulebook.stated(definition), "user": user}
            Constraint.objects.update_or_create(name=definition.name, defaults=values)
        _check()


def take_over(file: RulesFile, profile: str, user: str) -> None:
    if file.derive or file.parameters:
        raise Refused(f"{file.name} has property rules or parameters. Those work only with `railkg verify --rules`.")
    if not file.rules:
        raise Refused(f"{file.name} has no [[rule]].")
    save(file.rules, profile, user)


def delete(name: str) -> None:
    with transaction.atomic():
        if not Constraint.objects.filter(name=name).delete()[0]:
            raise NotFound(f"No constraint is saved as “{name[:80]}”.")
        try:
            _check()
        except BrokenRule as error:
            raise Refused(f"{name} is a precondition of {error.rule}. Change that first.") from error


def enable(name: str, profile: str, enabled: bool, user: str) -> None:
    """A built-in rule is switched off by a saved copy, which goes when it is switched on again."""
    if (rule := book(profile).rules.get(name)) is None:
        raise NotFound(f"The profile {profile} has no rule named “{name[:80]}”.")
    changed = replace(rule.definition, enabled=enabled)
    if any(changed in file.rules for file in profiles.files(profile)):
        Constraint.objects.filter(name=name).delete()
    else:
        save([changed], home(name), user)


def home(name: str) -> str:
    """The profile that a rule belongs to."""
    own = Constraint.objects.filter(name=name).values_list("profile", flat=True)
    built_in = (one for one in profiles.PROFILES for file in profiles.files(one) for r in file.rules if r.name == name)
    return next(iter([*own, *built_in]), profiles.DEFAULT)
