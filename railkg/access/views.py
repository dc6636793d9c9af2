"""A user's own account. A session is needed here, so a token cannot make more tokens."""

from typing import Any, cast

from django.conf import settings
from django.contrib.auth import authenticate, update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from railkg.access import accounts, tokens
from railkg.access.models import Token
from railkg.access.permissions import GRANTS
from railkg.errors import Refused

_LIFETIMES = {"30": "In 30 days", "365": "In a year", "": "Never"}


def context(_request: HttpRequest) -> dict[str, bool]:
    """For every template."""
    return {"login_required": settings.RAILKG_LOGIN_REQUIRED}


def _user(request: HttpRequest) -> User:
    return cast(User, request.user)


@never_cache
@login_required
def account(request: HttpRequest, **outcome: Any) -> HttpResponse:
    context = {
        "grants": [(name, grant.allows, _user(request).has_module_perms(grant.app)) for name, grant in GRANTS.items()],
        "tokens": Token.objects.filter(user=_user(request)),
        "lifetimes": _LIFETIMES,
        "site": request.build_absolute_uri("/"),
    }
    return render(request, "access/account.html", context | outcome, status=400 if "error" in outcome else 200)


@require_POST
@login_required(redirect_field_name=None)
def add_token(request: HttpRequest) -> HttpResponse:
    days = request.POST.get("days", "")
    try:
        if days not in _LIFETIMES:
            raise Refused("Choose when the token expires.")
        secret = tokens.create(_user(request), request.POST.get("name", ""), int(days or 0))
    except Refused as refusal:
        return account(request, error=str(refusal))
    return account(request, secret=secret)  # no redirect, for which the secret would have to be stored


@require_POST
@login_required(redirect_field_name=None)
def revoke_token(request: HttpRequest, number: int) -> HttpResponse:
    tokens.revoke(Token.objects.filter(user=_user(request)), number)
    return redirect("account")


@require_POST
@login_required(redirect_field_name=None)
def change_password(request: HttpRequest) -> HttpResponse:
    user, (old, new, again) = _user(request), (request.POST.get(name, "") for name in ("old", "new", "again"))
    if not authenticate(request, username=user.username, password=old):
        return account(request, error="That is not your present password.")
    try:
        if new != again:
            raise Refused("The two new passwords differ.")
        accounts.set_password(user, new)
    except Refused as refusal:
        return account(request, error=str(refusal))
    update_session_auth_hash(request, user)
    return account(request, done="Your password is changed, and your other sessions have ended.")
