import re
import secrets
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from railkg.errors import NotFound, Refused

Handler = Callable[[HttpRequest], HttpResponse]


def content_security_policy(get_response: Handler) -> Handler:
    """Nothing comes from another host but map tiles, and no inline script runs but the maps'."""

    def middleware(request: HttpRequest) -> HttpResponse:
        request.META["railkg.nonce"] = nonce = secrets.token_urlsafe(16)
        response = get_response(request)
        tiles = re.match(r"https?://[^/]+", settings.RAILKG_TILES.replace("{s}", "*"))
        response.headers.setdefault(
            "Content-Security-Policy",
            f"default-src 'self'; script-src 'self' 'nonce-{nonce}'; style-src 'self' 'unsafe-inline'; "
            f"img-src 'self' data: blob: {tiles[0] if tiles else ''}; base-uri 'none'; form-action 'self'; "
            "frame-ancestors 'none'",
        )
        return response

    return middleware


class RefusalPages(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refused):
            return None
        status = 404 if isinstance(error, NotFound) else 400
        return render(request, "refused.html", {"message": str(error), "status": status}, status=status)
