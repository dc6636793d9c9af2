"""Fetches a file from a URL that the operator gave on the command line."""

from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote, urlsplit

import httpx

from railkg.errors import Refused

TIMEOUT_S = 120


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


def download(url: str, target: Path, max_bytes: int, progress: Callable[[float], None]) -> None:
    shown = public_form(url)
    try:
        with (
            httpx.stream(
                "GET", url, follow_redirects=True, timeout=TIMEOUT_S, headers={"User-Agent": "railkg"}
            ) as reply,
            target.open("wb") as out,
        ):
            if reply.is_error:
                raise Refused(f"{shown} answered {reply.status_code} {reply.reason_phrase}.")
            expected = int(reply.headers.get("Content-Length", 0))
            for chunk in reply.iter_bytes():
                out.write(chunk)
                if out.tell() > max_bytes:
                    raise Refused(f"{shown} is larger than {max_bytes // 2**20:,} MB, which is the limit.")
                progress(reply.num_bytes_downloaded / expected if expected else 0)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise Refused(f"Could not download {shown}: {error}.") from error
