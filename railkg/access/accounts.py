"""Makes accounts, and says what each may do."""

from collections.abc import Iterable

from django.contrib.auth.models import Permission, User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from railkg.access.permissions import GRANTS
from railkg.errors import NotFound, Refused

ALL = "all"


def find(name: str) -> User:
    if user := User.objects.filter(username=User.normalize_username(name)).first():
        return user
    raise NotFound(f"There is no user “{name}”. `railkg users` lists them.")


def new(name: str) -> User:
    """Not saved until it has its password."""
    user = User(username=User.normalize_username(name))
    try:
        user.full_clean(exclude=["password"])
    except ValidationError as error:
        raise Refused(f"“{name}”: {' '.join(error.messages)}") from error
    return user


def set_password(user: User, password: str | None) -> None:
    """With None the account cannot log in, and serves only for tokens."""
    try:
        if password is not None:
            validate_password(password, user)
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from error
    user.set_password(password)
    user.save()


def grant_names(written: Iterable[str]) -> set[str]:
    names = {name for text in written for name in text.lower().replace(",", " ").split()}
    if unknown := sorted(names - {*GRANTS, ALL}):
        raise Refused(f"“{unknown[0]}” is not a permission. Choose from: {', '.join(GRANTS)}, {ALL}.")
    return names


def granted(user: User) -> list[str]:
    return [ALL] if user.is_superuser else [name for name, grant in GRANTS.items() if user.has_module_perms(grant.app)]


def allow(user: User, names: set[str]) -> None:
    _grant(user, {*granted(user), *names})


def deny(user: User, names: set[str]) -> None:
    held = GRANTS if user.is_superuser else granted(user)
    _grant(user, set() if ALL in names else set(held) - names)


def _grant(user: User, names: set[str]) -> None:
    user.user_permissions.set(
        permission
        for grant in (GRANTS[name] for name in names - {ALL})
        for permission in Permission.objects.filter(content_type__app_label=grant.app, codename__startswith=grant.verb)
    )
    user.is_superuser = ALL in names
    user.save()
