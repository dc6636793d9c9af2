"""The process that runs users' queries. It takes an order as a line of JSON, and answers with one."""

import json
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from railkg.graph import query_guard
from railkg.graph.namespaces import BASE, PREFIXES
from railkg.graph.query_guard import BadQuery

_GRACE_S = 5


class _Worker:
    def __init__(self) -> None:
        self._open: tuple[str, ox.Store] | None = None

    def _store(self, path: str) -> ox.Store:
        if self._open is None or self._open[0] != path:
            self._open = (path, ox.Store.read_only(path))
        return self._open[1]

    def answer(self, order: dict[str, Any]) -> dict[str, Any]:
        query, endpoints = order["query"], order["endpoints"]
        query_guard.check_service(query, endpoints)
        try:
            results = self._store(order["store"]).query(query, prefixes=PREFIXES, base_iri=BASE, **_dataset(order))
        except SyntaxError as error:
            raise query_guard.explain(query, endpoints) from error
        syntax: Any
        if isinstance(results, ox.QueryTriples):
            syntax = order["graph_format"] and ox.RdfFormat.from_media_type(order["graph_format"])
        else:
            syntax = order["table_format"] and ox.QueryResultsFormat.from_media_type(order["table_format"])
        if not syntax:
            return {"unacceptable": "graph" if isinstance(results, ox.QueryTriples) else "table"}
        results.serialize(Path(order["output"]), syntax)
        return {"media_type": syntax.media_type}


def _dataset(order: dict[str, Any]) -> dict[str, Any]:
    if not (order["default_graphs"] or order["named_graphs"]):
        return {}
    try:
        default, named = ([ox.NamedNode(iri) for iri in order[key]] for key in ("default_graphs", "named_graphs"))
    except ValueError as error:
        raise BadQuery(f"A graph's name is not an IRI: {error}.") from error
    return {"default_graph": default, "named_graphs": named}


def main() -> None:
    os.nice(10)  # a runaway query must not slow the pages
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    worker = _Worker()
    for line in sys.stdin:
        order = json.loads(line)
        signal.alarm(order["seconds"] + _GRACE_S)  # ends this process if the one that should stop it has died
        try:
            answer = worker.answer(order)
        except BadQuery as refusal:
            answer = {"refused": str(refusal), "line": refusal.line, "column": refusal.column}
        except (OSError, RuntimeError, SyntaxError, ValueError) as error:
            answer = {"refused": f"The query failed: {str(error)[:500]}"}
        signal.alarm(0)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    with suppress(BrokenPipeError):
        main()
