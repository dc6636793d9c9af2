"""Checks a user's query before it runs. Parsing can crash on hostile input, so this runs in the query process."""

import re
import secrets
import string
from collections.abc import Sequence

import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph.namespaces import PREFIXES

MAX_NESTING = 200
UPDATES_REFUSED = "Updates are refused: the graph changes only through loads, so that each can be rolled back."

_TEXT = re.compile(
    r'"""(?:[^\\]|\\.)*?"""|\'\'\'(?:[^\\]|\\.)*?\'\'\'|"(?:[^"\\\n]|\\.)*"|\'(?:[^\'\\\n]|\\.)*\'|<[^<>"{}\s]*>|#.*'
)


class BadQuery(Refused):
    """A query that is not valid SPARQL, or not one that is allowed."""


def _parse(query: str) -> None:
    """Oxigraph has no parser apart from `query`, so this asks an empty store. The query must hold no SERVICE."""
    ox.Store().query(query, prefixes=PREFIXES)


def check(query: str, endpoints: Sequence[str]) -> None:
    depth = 0
    for bracket in re.findall(r"[(){}\[\]]", _TEXT.sub("", query)):
        depth += 1 if bracket in "({[" else -1
        if depth > MAX_NESTING:
            raise BadQuery(f"The query nests brackets more than {MAX_NESTING} deep, which is the limit.")
    if "service" in query.lower():
        _check_service(query, endpoints)


def _check_service(query: str, endpoints: Sequence[str]) -> None:
    """Spoil the word wherever it stands. In a name or a text that does no harm; as a keyword it no longer parses.

    So the store's own parser decides, and no spelling can slip past a second one.
    """
    for endpoint in endpoints:
        query = re.sub(rf"(?i:\bservice(\s+silent)?)\s*(?=<{re.escape(endpoint)}>)", "GRAPH ", query)
    filler = "".join(secrets.choice(string.ascii_lowercase) for _ in range(8))  # no query can declare it beforehand
    try:
        _parse(re.sub(r"(?i)(serv)(ice)", rf"\1{filler}\2", query))
    except SyntaxError as error:
        if re.search(r"(?i)(?<![\w?$:])service(?![\w-]*:)", _TEXT.sub("", query)):
            allowed = ", ".join(endpoints) or "none"
            raise BadQuery(f"SERVICE may only call the endpoints in RAILKG_SERVICE_ENDPOINTS ({allowed}).") from error
        raise explain(query, error) from error


def explain(query: str, error: SyntaxError) -> BadQuery:
    if re.search(r"(?i)(?<![\w?$:])(insert|delete|load|clear|drop|create|copy|move|add)\s", _TEXT.sub(" ", query)):
        return BadQuery(UPDATES_REFUSED)
    found = re.match(r"error at (\d+):(\d+): (.*)", str(error), re.DOTALL)
    if not found:
        return BadQuery(f"Syntax error: {error}")
    cause = re.sub(r", \[.*", "", found[3], flags=re.DOTALL)  # the rest lists classes of characters
    return BadQuery(f"Syntax error at line {found[1]}, column {found[2]}: {cause[:300]}")
