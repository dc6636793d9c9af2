"""What an account can be allowed, and the guards for the pages and API routes that change something."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, cast

from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.http import require_POST
from ninja.errors import HttpError
from ninja.security import HttpBearer
from ninja.utils import check_csrf

from railkg.ui.middleware import TurnedAway

View = Callable[..., HttpResponseBase]
NO_TOKEN = "Send a token as “Authorization: Bearer TOKEN”. Make one at /account/, or with `railkg tokens add`."


@dataclass(frozen=True)
class Grant:
    app: str
    allows: str
    verb: str = ""
    """It gives the app's Django permissions that begin with this."""


GRANTS = {
    "load": Grant("loading", "Load and remove datasets, and roll back"),
    "review": Grant("alignment", "Accept and reject links"),
    "constraints": Grant("verification", "Add, change and remove constraints"),
    "queries": Grant("explore", "Save queries, and change or delete one's own", "add_"),
}


def may(request: HttpRequest, permission: str) -> bool:
    return cast(User, request.user).has_perm(permission)


def _lacking(permission: str) -> str:
    name = next((name for name, grant in GRANTS.items() if permission.startswith(f"{grant.app}.")), "all")
    return f"This needs the permission “{name}”. Whoever runs the site gives it with `railkg users allow NAME {name}`."


def changes(permission: str) -> Callable[[View], View]:
    """For a view that changes something: only by POST, and only with the permission."""

    def guard(view: View) -> View:
        @require_POST
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:  # back to the form afterwards, as this URL shows nothing
                return redirect_to_login(request.headers.get("Referer", "/"))
            if not may(request, permission):
                raise TurnedAway(_lacking(permission), 403)
            return view(request, *args, **kwargs)

        return guarded

    return guard


class Needs(HttpBearer):
    """The `auth` of an API route that changes something. The middleware has already read the token."""

    def __init__(self, permission: str) -> None:
        super().__init__()
        self._permission = permission

    def __call__(self, request: HttpRequest) -> Any:
        return self.authenticate(request, "")

    def authenticate(self, request: HttpRequest, token: str) -> Any:
        if not request.user.is_authenticated:
            raise HttpError(401, NO_TOKEN)
        if not may(request, self._permission):
            raise HttpError(403, _lacking(self._permission))
        if "railkg.token" not in request.META and check_csrf(request):
            raise HttpError(403, f"A browser's session needs the X-CSRFToken header. {NO_TOKEN}")
        return request.user
