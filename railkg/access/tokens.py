"""API tokens. A secret is 256 random bits, so a fast hash keeps it as safe as a slow one would."""

import base64
import hashlib
import secrets
from contextlib import suppress
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import DatabaseError
from django.db.models import QuerySet
from django.utils import timezone

from railkg.access.models import Token
from railkg.errors import NotFound, Refused
from railkg.ui.middleware import TurnedAway

PREFIX = "railkg_"
MAX_NAME = 100
MAX_DAYS = 3650


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create(user: User, name: str, days: int | None = None) -> str:
    """Returns the secret, which cannot be shown again."""
    if not (name := name.strip()) or len(name) > MAX_NAME or not name.isprintable():
        raise Refused(f"Name the token in 1 to {MAX_NAME} characters, after what will use it.")
    secret = PREFIX + secrets.token_urlsafe(32)
    expires = timezone.now() + timedelta(days) if days else None
    Token.objects.create(user=user, name=name, digest=_digest(secret), expires=expires)
    return secret


def revoke(among: QuerySet[Token], number: int) -> None:
    if not among.filter(pk=number).delete()[0]:
        raise NotFound(f"There is no token {number}.")


def secret_in(authorization: str) -> str | None:
    """Many SPARQL clients know only Basic, so a token can stand as the password. Other secrets are a proxy's."""
    scheme, _, value = authorization.strip().partition(" ")
    if scheme.lower() in ("bearer", "token"):
        return None if value.count(".") == 2 else value.strip()  # with two dots it is a JWT, from single sign-on
    with suppress(ValueError):
        password = base64.b64decode(value).decode().partition(":")[2]
        if scheme.lower() == "basic" and password.startswith(PREFIX):
            return password
    return None


def user_of(secret: str) -> User:
    token = Token.objects.select_related("user").filter(digest=_digest(secret), user__is_active=True).first()
    if token is None:
        raise TurnedAway("That token is unknown, or has been revoked.", 401)
    if token.expired:
        raise TurnedAway(f"That token expired on {token.expires:%Y-%m-%d}. Make another at /account/.", 401)
    now = timezone.now()
    if token.used is None or now - token.used > timedelta(minutes=1):
        with suppress(DatabaseError):  # reading goes on while the disk is full
            Token.objects.filter(pk=token.pk).update(used=now)
    return token.user
