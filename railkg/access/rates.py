"""Rate limits. They are counted in SQL, which is what all processes and machines share even while Redis is down."""

import hashlib
import ipaddress
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends.db import SessionStore
from django.db import DatabaseError
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from railkg.access.models import Tally
from railkg.ui.middleware import TurnedAway

LOGIN_PERIOD = timedelta(minutes=15)
# Colleagues share an address, and a stranger should not lock an account with a few guesses.
_SHARED = 10
# A write for each query would cost as much as a small query does, so a process counts a few ahead.
_BATCHES = 1000
_MAX_CLIENTS = 10_000
_paid_for: dict["Rate", Iterator[int]] = {}


@dataclass(frozen=True)
class Rate:
    subject: str
    limit: int
    period: timedelta
    excess: str

    @property
    def _key(self) -> str:
        """Hashed, as people do type a password into the field for the name."""
        return hashlib.sha256(f"{settings.SECRET_KEY} {self.subject}".encode(errors="replace")).hexdigest()

    def take(self, uses: int = 1) -> None:
        """Count uses, or refuse them. A single UPDATE decides, so no race lets one too many through."""
        now = timezone.now()
        tally = Tally.objects.filter(key=self._key, until__gt=now)
        with_room, more = tally.filter(count__lte=self.limit - uses), F("count") + uses
        if with_room.update(count=more):
            return
        if not tally.exists():
            Tally.objects.filter(until__lte=now).delete()
            Tally.objects.bulk_create([Tally(self._key, until=now + self.period)], ignore_conflicts=True)
        if not with_room.update(count=more):
            wait = math.ceil(((tally.values_list("until", flat=True).first() or now) - now).total_seconds())
            later = f"{wait} s" if wait <= 90 else f"{math.ceil(wait / 60)} minutes"
            raise TurnedAway(f"{self.excess} Try again in {later}.", 429, {"Retry-After": str(wait)})

    def give_back(self) -> None:
        Tally.objects.filter(key=self._key, count__gt=0).update(count=F("count") - 1)


def _address(request: HttpRequest) -> str:
    """An IPv6 client has a whole /64 to choose from."""
    written = request.META.get("REMOTE_ADDR", "")
    return str(ipaddress.ip_network((written, 64), strict=False)) if ":" in written else written


def count_query(request: HttpRequest) -> None:
    client = f"user {request.user.pk}" if request.user.is_authenticated else _address(request)
    limit = settings.RAILKG_QUERIES_PER_MINUTE
    excess = f"That is more than {limit:,} queries in a minute, which is the limit (RAILKG_QUERIES_PER_MINUTE)."
    rate = Rate(f"queries {client}", limit, timedelta(minutes=1), excess)
    if next(_paid_for.get(rate, iter(())), None):
        return
    batch = max(limit // _BATCHES, 1)
    with suppress(DatabaseError):  # reading goes on while the disk is full
        rate.take(batch)
    if len(_paid_for) > _MAX_CLIENTS:
        _paid_for.clear()
    _paid_for[rate] = iter(range(1, batch))


class LimitedLogins(ModelBackend):
    """A try is counted before its password is checked, so that guesses sent at once gain nothing."""

    def authenticate(self, request: Any, username: Any = None, password: Any = None, **kwargs: Any) -> Any:
        if request is None:
            return super().authenticate(request, username, password, **kwargs)
        limit, address = settings.RAILKG_LOGIN_FAILURES, _address(request)
        limits = {f"{address} as {username}": limit, address: limit * _SHARED, f"as {username}": limit * _SHARED}
        excess = "Too many logins have failed."
        rates = [Rate(f"logins {who}", most, LOGIN_PERIOD, excess) for who, most in limits.items()]
        for rate in rates:
            rate.take()
        if user := super().authenticate(request, username, password, **kwargs):
            for rate in rates:
                rate.give_back()
            SessionStore.clear_expired()
        return user
