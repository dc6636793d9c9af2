"""Saves, finds and deletes the queries that a team shares."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from railkg.errors import NotFound, Refused
from railkg.explore.models import SavedQuery
from railkg.graph.query_guard import check_size
from railkg.stations.names import fold

_LONGEST_TITLE = 120


def find(name: str) -> SavedQuery:
    if found := SavedQuery.objects.filter(name=name).first():
        return found
    raise NotFound(f"There is no saved query named “{name[:_LONGEST_TITLE]}”.")


def may(user: Any, action: str, query: SavedQuery) -> bool:
    """Whoever can save queries can change and delete their own."""
    is_own = user.has_perm("explore.add_savedquery") and query.owner == user
    return is_own or user.has_perm(f"explore.{action}_savedquery")


def save(user: Any, title: str, text: str) -> SavedQuery:
    """Saving under the same title again replaces the query, so links to it keep working."""
    title, name = " ".join(title.split()), fold(title).replace(" ", "-")[:_LONGEST_TITLE]
    if not name or len(title) > _LONGEST_TITLE:
        raise Refused(f"Give the query a title with a letter or digit, of up to {_LONGEST_TITLE} characters.")
    if not text.strip():
        raise Refused("There is no query to save.")
    check_size(text)
    with transaction.atomic():
        query, is_new = SavedQuery.objects.get_or_create(name=name, defaults={"owner": user})
        if not is_new and not may(user, "change", query):
            raise Refused(f"Someone else has saved a query as “{query.title}”. Choose another title.")
        query.title, query.query = title, text.replace("\r\n", "\n")
        query.save()
    return query


def delete(user: Any, name: str) -> None:
    query = find(name)
    if not may(user, "delete", query):
        raise PermissionDenied("Only its owner can delete a saved query.")
    query.delete()
