"""Checks a user's query before it runs, and says where a bad one goes wrong."""

import re
import secrets
import string
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph.namespaces import BASE, PREFIXES

MAX_CHARACTERS = 1_000_000
MAX_NESTING = 200
UPDATES_REFUSED = "Updates are refused: the graph changes only through loads, so that each can be rolled back."

# Strings, IRIs and comments. A string need not be closed, or a query of stray quotes would take quadratic time.
TEXT = (
    r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*+(?:""")?'
    r"|'''(?:[^'\\]|\\[\s\S]|'(?!''))*+(?:''')?"
    r"""|"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)*+'?|<[^<>"{}\s]*+>|#.*"""
)
_TEXT = re.compile(r"\\.|" + TEXT)
_BREAKS = r"(){}\[\],;"
_WORD = re.compile(rf"#.*|\{{\||\|\}}|<<\(|\)>>|[{_BREAKS}]|(?:(?!#|\|\}})(?:\\.|{TEXT}|[^\s{_BREAKS}]))+")
_UPDATE = re.compile(r"(?i)(insert|delete|load|clear|drop|create|copy|move|add|with)\b(?!:)")
_WIDER_THAN_A_KEYWORD = " " * 20 + "\n"


class BadQuery(Refused):
    """A query that is not valid SPARQL, or not one that is allowed."""

    line: int | None = None
    column: int | None = None


def check_size(query: str) -> None:
    """This is safe and quick on any text, so a query need not wait for a process to be refused."""
    if len(query) > MAX_CHARACTERS:
        raise BadQuery(f"The query is longer than {MAX_CHARACTERS:,} characters, which is the limit.")
    brackets = re.findall(r"[(){}\[\]]", _TEXT.sub("", query))
    if max(accumulate(1 if bracket in "({[" else -1 for bracket in brackets), default=0) > MAX_NESTING:
        raise BadQuery(f"The query nests brackets more than {MAX_NESTING} deep, which is the limit.")


def _parse_without_service(query: str) -> None:
    """Spoil the word SERVICE wherever it stands: harmless in a name or a text, but as a keyword it no longer parses.

    So the store's own parser decides, and no spelling can slip past a second one. Oxigraph has no parser apart from
    `query`, so this asks an empty store. Parsing can crash on hostile input: call this in the query process only.
    """
    filler = "".join(secrets.choice(string.ascii_lowercase) for _ in range(8))  # no query can declare it beforehand
    ox.Store().query(re.sub(r"(?i)(serv)(ice)", rf"\1{filler}\2", query), prefixes=PREFIXES, base_iri=BASE)


def _allowed_as_graphs(query: str, endpoints: Sequence[str]) -> str:
    for endpoint in endpoints:
        call = rf"(?i:\bservice(\s+silent)?)\s*(?=<{re.escape(endpoint)}>)"
        query = re.sub(call, lambda found: "GRAPH" + re.sub(r"\S", " ", found[0][5:]), query)
    return query


def check_service(query: str, endpoints: Sequence[str]) -> None:
    """Oxigraph follows no redirect, so an allowed endpoint cannot pass the call on to another address."""
    if "service" not in query.lower():
        return
    try:
        _parse_without_service(_allowed_as_graphs(query, endpoints))
    except SyntaxError as error:
        raise explain(query, endpoints) from error


def explain(query: str, endpoints: Sequence[str]) -> BadQuery:
    """Why a query does not parse.

    The parser reports a place up to a keyword's length too late. With each word on a padded line, the line is right.
    """
    words = [word for word in _WORD.finditer(_allowed_as_graphs(query, endpoints)) if word[0][0] != "#"]
    try:
        _parse_without_service("".join(word[0] + _WIDER_THAN_A_KEYWORD for word in words))
        failure = ""
    except SyntaxError as error:
        failure = str(error)
    first_lines = list(accumulate((word[0].count("\n") + 1 for word in words), initial=1))
    line = re.match(r"error at (\d+):", failure)
    place = bisect_right(first_lines, int(line[1])) - 1 if line else len(words)
    word, start = (words[place][0], words[place].start()) if place < len(words) else ("", len(query.rstrip()))
    if _UPDATE.match(word) and not any(earlier[0] == "{" for earlier in words[:place]):
        return BadQuery(UPDATES_REFUSED)
    if re.search(r"(?i)(?<![\w?$:])service(?![\w-]*:)", _TEXT.sub(" ", word)):
        allowed = ", ".join(endpoints) or "none"
        return BadQuery(f"SERVICE may only call the endpoints in RAILKG_SERVICE_ENDPOINTS ({allowed}).")
    line_number, column = query.count("\n", 0, start) + 1, start - query.rfind("\n", 0, start)
    refusal = BadQuery(f"Syntax error at line {line_number}, column {column}: {_cause(query, word, failure)}.")
    refusal.line, refusal.column = line_number, column
    return refusal


def _cause(query: str, word: str, failure: str) -> str:
    """The parser lists what it expected. A whole sentence among the tokens is a rule that the query breaks."""
    declared = {*PREFIXES, *re.findall(r"(?i)PREFIX\s+([\w.-]*):", query), "_"}
    for prefix in re.findall(r"(?<![\w:.?$-])([\w-]*):", _TEXT.sub(" ", word)):
        if prefix not in declared:
            return f"the prefix “{prefix[:60]}:” is not declared"
    if rule := re.search(r"(?:expected|of|,) (?!one of)([A-Za-z][\w*]*(?: [\w*()'-]+){3,})", failure):
        return rule[1]
    return f"“{word[:60]}” cannot stand here" if word else "the query ends too early"
