"""Names in a form that can be compared."""

import re

from anyascii import anyascii


def fold(name: str | None) -> str:
    """Lower-case words of ASCII letters and digits."""
    return " ".join(re.findall(r"[a-z0-9]+", anyascii(name or "").lower()))
