"""Finds out who is asking, and turns away what they may not ask, before its body is read."""

import ipaddress
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin

from railkg.access import rates, tokens
from railkg.access.permissions import NO_TOKEN, may
from railkg.ui.api import is_api
from railkg.ui.middleware import TurnedAway, is_sparql, refusal

MAX_BODY_MB = 64
"""For those who may not load data."""
_FORM_BYTES = 2**16  # the fields and headers around an uploaded file
_OTHER_QUERIES = ("/console/run", "/console/download", "/console/saved/", "/verification/-/constraint/")
_ALWAYS_OPEN = ("/login/", "/logout/", "/healthz")


def _parsed(written: str) -> Any:
    """An address, without the port or the IPv6 wrapping that some proxies give it; None if it is not one."""
    written = written.strip()
    bare = written[1:].partition("]")[0] if written.startswith("[") else written
    try:
        address = ipaddress.ip_address(bare.partition(":")[0] if bare.count(":") == 1 else bare)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_proxy(address: Any) -> bool:
    return address is not None and any(address in network for network in settings.RAILKG_PROXIES)


def _misconfigured(message: str) -> HttpResponse:
    return HttpResponse(f"{message}\n", content_type="text/plain; charset=utf-8", status=400)


class Proxies(MiddlewareMixin):
    """Believes X-Forwarded-For and X-Forwarded-Proto only from the operator's proxies."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        client = _parsed(request.META.get("REMOTE_ADDR", ""))
        if not _is_proxy(client):
            claimed = request.META.pop("HTTP_X_FORWARDED_PROTO", "")
            if claimed == "https" and settings.SECURE_SSL_REDIRECT:  # a redirect to https would come back for ever
                return _misconfigured(f"The proxy at {client} is not in RAILKG_PROXIES.")
        # Each proxy adds the address that it saw. All before the first stranger is the client's own claim.
        hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
        while hops and _is_proxy(client):
            client = _parsed(hops.pop()) or client
        request.META["REMOTE_ADDR"] = str(client or "")
        try:
            request.get_host()
        except DisallowedHost:
            return _misconfigured("This site does not go by that host name. Add it to RAILKG_HOSTS.")
        return None


class Gate(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        try:
            for_programs = is_api(request) or is_sparql(request)
            if for_programs or _only_reads(request):
                _take_token(request)
            if _is_closed(request):
                if for_programs and not _is_navigation(request):
                    raise TurnedAway(f"This site needs a login. {NO_TOKEN}", 401)
                return redirect_to_login(request.get_full_path())
            _check_size(request)
            if for_programs or request.path_info.startswith(_OTHER_QUERIES):
                rates.count_query(request)
        except TurnedAway as error:
            return refusal(request, error)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.status_code == 401:  # not Basic, which a browser would remember and send for any site's form
            response["WWW-Authenticate"] = 'Bearer realm="railkg"'
        if settings.RAILKG_LOGIN_REQUIRED:
            patch_cache_control(response, private=True)
        return response


def _only_reads(request: HttpRequest) -> bool:
    """A script may fetch a page's downloads too."""
    return request.method in ("GET", "HEAD") and not request.path_info.startswith("/account/")


def _take_token(request: HttpRequest) -> None:
    if (secret := tokens.secret_in(request.headers.get("Authorization", ""))) is not None:
        request.user, request.META["railkg.token"] = tokens.user_of(secret), True


def _is_closed(request: HttpRequest) -> bool:
    if not settings.RAILKG_LOGIN_REQUIRED or request.path_info in _ALWAYS_OPEN:
        return False
    preflight = request.method == "OPTIONS" and is_sparql(request)  # a browser sends it with no token
    return not (preflight or request.user.is_authenticated)


def _is_navigation(request: HttpRequest) -> bool:
    return (
        request.method == "GET" and request.headers.get("Sec-Fetch-Mode") == "navigate" and request.accepts("text/html")
    )


def _check_size(request: HttpRequest) -> None:
    length = request.META.get("CONTENT_LENGTH") or ""
    if not length and "Transfer-Encoding" in request.headers:  # Django would take it for an empty body
        raise TurnedAway("Send the request with a Content-Length, not in chunks.", 411)
    size = int(length) - _FORM_BYTES if length.isdecimal() and len(length) < 30 else 0
    if size > settings.RAILKG_MAX_UPLOAD_MB * 2**20:
        limit = f"{settings.RAILKG_MAX_UPLOAD_MB:,} MB"
        raise TurnedAway(f"The upload is larger than {limit}, which is the limit (RAILKG_MAX_UPLOAD_MB).", 413)
    if size > MAX_BODY_MB * 2**20 and not may(request, "loading.add_load"):
        raise TurnedAway(f"Sending more than {MAX_BODY_MB} MB needs an account with the permission “load”.", 413)
