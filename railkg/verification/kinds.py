"""The kinds of data that can be verified, each with the terms that tell it."""

from railkg.graph.derivation import uses_any
from railkg.graph.namespaces import CONS, ERA, RI, TOPO, TYPO

PLAN, REGISTER, CONSISTS = "plan", "register", "rolling stock"
KINDS = {
    PLAN: (TOPO.LinearElement, str(RI)),
    REGISTER: (ERA.uopid, ERA.opStart, ERA.SectionOfLine),
    CONSISTS: (str(CONS), str(TYPO)),
}


def kinds_of(terms: list[str]) -> list[str]:
    return [kind for kind, wanted in KINDS.items() if uses_any(terms, wanted)]
