"""Fetches a file from a URL."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from urllib.parse import unquote, urlsplit

import httpx

from railkg.errors import Refused

TIMEOUT_S = 120
MAX_REDIRECTS = 10


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def _parts(url: str) -> tuple[str, str, str]:
    try:
        parts = urlsplit(url)
    except ValueError as error:
        raise Refused(f"That is not a valid URL: {error}.") from error
    return parts.scheme, parts.netloc.rpartition("@")[2], parts.path


def public_form(url: str) -> str:
    """The URL without its password and query, which can hold keys."""
    return "{}://{}{}".format(*_parts(url))


def file_name(url: str) -> str:
    _scheme, host, path = _parts(url)
    return unquote(path).rstrip("/").rpartition("/")[2] or host


def is_under(url: httpx.URL, prefix: httpx.URL) -> bool:
    """By the parts that httpx will use, so that no second parser can read the URL another way."""
    path = unquote(url.path)  # decoded twice, as some servers do
    if re.search(r"(^|[/\\])\.\.($|[/\\;])", path):
        return False
    same_server = (url.scheme, url.raw_host, url.port) == (prefix.scheme, prefix.raw_host, prefix.port)
    return same_server and f"{url.path}/".startswith(prefix.path.rstrip("/") + "/")


def download(
    url: str,
    target: Path,
    max_bytes: int,
    progress: Callable[[float], None] = lambda _fraction: None,
    *,
    allowed: Sequence[str] | None = None,
) -> None:
    """With `allowed`, the URL and each redirect must be under one of those URLs."""
    shown = public_form(url) if is_url(url) else f"“{url[:200]}”"
    too_large = f"{shown} is larger than {max_bytes // 2**20:,} MB, which is the limit (RAILKG_MAX_UPLOAD_MB)."

    def check(request: httpx.Request) -> None:
        if allowed is not None and not any(is_under(request.url, httpx.URL(prefix)) for prefix in allowed):
            listed = ", ".join(map(public_form, allowed)) or "none"
            raise Refused(f"{shown} leads outside the URLs that this site may load (RAILKG_LOAD_URLS: {listed}).")

    client = httpx.Client(
        follow_redirects=True,
        max_redirects=MAX_REDIRECTS,
        timeout=TIMEOUT_S,
        headers={"User-Agent": "railkg"},
        event_hooks={"request": [check]},
    )
    try:
        with client, client.stream("GET", url) as reply, target.open("wb") as out:
            if not reply.is_success:
                raise Refused(f"{shown} answered {reply.status_code} {reply.reason_phrase}.")
            expected = int(reply.headers.get("Content-Length", 0))
            if expected > max_bytes:
                raise Refused(too_large)
            for chunk in reply.iter_bytes():
                out.write(chunk)
                if out.tell() > max_bytes:
                    raise Refused(too_large)
                progress(reply.num_bytes_downloaded / expected if expected else 0)
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        raise Refused(f"Could not download {shown}: {str(error).rstrip('.')}.") from error
