"""What a derivation declares, and what it is given when it runs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from railkg.graph.memo import Memo
from railkg.graph.pieces import Pieces
from railkg.graph.triples import Triples
from railkg.graph.view import View


@dataclass(frozen=True)
class Job:
    graphs: View
    """The graphs that the derivation reads, and no others."""
    own: View
    """For a derivation that runs once per graph, that graph; otherwise the same as `graphs`."""
    indexes: Mapping[str, Mapping[str, Path]]
    """The index folders of the derivations named in `uses`, by derivation and part."""
    options: Mapping[str, Any]
    folder: Path
    """Where to write index files."""
    piece: Pieces
    """`job.piece(name, function, table, …)` writes a further graph, or keeps the last run's for the same input."""
    triples: Triples = field(default_factory=Triples)
    notes: list[str] = field(default_factory=list)
    """For the load's report."""
    memo: Memo = field(default_factory=Memo)
    """`job.memo(function, table, …)` gives the table that the last run got for the same input, or calls it."""

    def index(self, derivation: str) -> Path:
        return self.indexes[derivation][""]


@dataclass(frozen=True)
class Derivation:
    """Triples or an index computed from other graphs. It runs again only when what it declares here has changed."""

    name: str
    title: str
    run: Callable[[Job], None]
    reads: tuple[str, ...] = ()
    """It sees each dataset that uses one of these predicates or classes. One ending in # or / is a namespace."""
    after: tuple[str, ...] = ()
    """Derivations whose graphs it sees as if they were datasets."""
    uses: tuple[str, ...] = ()
    """Derivations whose indexes it reads. One that runs again and writes the same bytes counts as unchanged."""
    per: tuple[str, ...] = ()
    """If given, it runs once for each graph that uses one of these terms, and sees that graph alone..."""
    follows: tuple[str, ...] = ()
    """...unless one of these predicates leads out of the graph; then it sees all that it `reads`."""
    version: int = 1
    """Raise this when the output changes, so that stored results are computed again."""


def uses_any(terms: list[str], wanted: tuple[str, ...]) -> bool:
    namespaces = tuple(term for term in wanted if term.endswith(("#", "/")))
    return any(term in wanted or term.startswith(namespaces) for term in terms)
