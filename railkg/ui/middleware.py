"""What every response has in common: the content security policy, and how a refusal is worded."""

import errno
import re
import secrets
from collections.abc import Callable, Mapping

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from railkg.errors import NotFound, Refused
from railkg.ui import api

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
            "object-src 'none'; frame-ancestors 'none'",
        )
        return response

    return middleware


class TurnedAway(Refused):
    """A refusal of the request as a whole, with its own status."""

    def __init__(self, message: str, status: int, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers or {}


def is_sparql(request: HttpRequest) -> bool:
    return request.path_info.rstrip("/") == "/sparql"


def refusal(request: HttpRequest, error: Refused) -> HttpResponse:
    """As JSON on the API, as text on the SPARQL endpoint, and elsewhere as a page."""
    status = 404 if isinstance(error, NotFound) else getattr(error, "status", 400)
    if is_sparql(request) or request.path_info == "/console/run":
        response = HttpResponse(f"{error}\n", content_type="text/plain; charset=utf-8", status=status)
    elif api.is_api(request):
        response = api.error(str(error), status)
    else:
        page = "403.html" if status == 403 else "refused.html"
        response = render(request, page, {"message": str(error), "status": status}, status=status)
    for name, value in getattr(error, "headers", {}).items():
        response[name] = value
    return response


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = "This form is out of date, or came from another site. Go back, reload the page and try again."
    return refusal(request, TurnedAway(f"{advice}\n{reason}", 403))


class RefusalPages(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        """Reads the form, as the CSRF check would answer one that is too large with a bare 400."""
        try:
            values = [value for part in (request.GET, request.POST) for _, given in part.lists() for value in given]
        except (RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent) as error:
            request.GET = request.POST = QueryDict()  # the page's frame must not meet the error again
            return self.process_exception(request, error)
        except OSError as error:
            request.POST = QueryDict()
            status = 507 if error.errno in (errno.ENOSPC, errno.EDQUOT) else 400
            return refusal(request, TurnedAway(f"The upload could not be received: {error.strerror or error}.", status))
        if any("\0" in value for value in (request.path_info, *values)):  # PostgreSQL cannot hold or compare it
            return refusal(request, Refused("The request holds a NUL character."))
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, RequestDataTooBig):
            limit = f"{settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20} MB"
            error = TurnedAway(f"The request's text is larger than {limit}, which is the limit.", 413)
        elif isinstance(error, TooManyFieldsSent | TooManyFilesSent):
            limit = (
                f"{settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields or {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files"
            )
            error = TurnedAway(f"The request has more than {limit}, which is the limit.", 413)
        return refusal(request, error) if isinstance(error, Refused) else None
