"""Errors whose message is written for the user."""


class Refused(Exception):
    """Input or usage that railkg turns down: exit status 2, or HTTP 400."""


class NotFound(Refused):
    """Nothing goes by the given name: exit status 2, or HTTP 404."""
