"""Reads SWRL's readable syntax, such as `Signal(?s), signalType(?s, main) -> MainSignal(?s)`."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import lark

from railkg.errors import Refused

MAX_CHARACTERS = 20_000
MAX_ATOMS = 60

_GRAMMAR = r"""
start: clause* body?
clause: body (_ARROW atom | "or")
body: atom (_AND? atom)*
atom: [NOT] (NAME | IRI) "(" _term (_AND _term)* ")"
_term: VARIABLE | PARAMETER | NUMBER | STRING | NAME | IRI
NOT: "not"
_ARROW: "->" | "−>" | "→"
_AND: "," | "^" | "∧"
VARIABLE: /\?\w+/
PARAMETER: /\$\w+/
NUMBER: /[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?(?!\w)/
STRING: /"(\\.|[^"\\\n])*"/ | /'(\\.|[^'\\\n])*'/ | /[“‘’][^”’\n]*[”’]/
NAME: /[^\W\d]\w*(:\w[\w.]*(-\w+)*)?/
IRI: /<[^<>\s]+>/
%ignore /\s+/
%ignore /#[^\n]*/
"""
_EXPECTED = {
    "LPAR": "“(”",
    "VARIABLE": "a variable such as ?s, or a value",
    "RPAR": "“,” or “)”",
    "NAME": "an atom such as Signal(?s)",
}


class RuleError(Refused):
    """A fault at one place in a rule's text. `field` names that text, once it is known."""

    def __init__(self, cause: str, line: int = 0, column: int = 0, field: str = "") -> None:
        place = ", ".join(filter(None, [field, f"line {line}, column {column}" if line else ""]))
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause, self.line, self.column, self.field = cause, line, column, field


@dataclass(frozen=True)
class Word:
    kind: str
    """VARIABLE, PARAMETER, NUMBER, STRING, NAME or IRI"""
    text: str
    line: int
    column: int

    def error(self, cause: str) -> RuleError:
        return RuleError(cause, self.line, self.column)

    @property
    def unquoted(self) -> str:
        """Other backslashes stay, so that regular expressions need no doubling."""
        return re.sub(r"\\(.)", lambda found: found[1] if found[1] in "'\"" else found[0], self.text[1:-1])


@dataclass(frozen=True)
class Written:
    """An atom as it is written."""

    name: Word
    arguments: tuple[Word, ...]
    negated: bool

    def __str__(self) -> str:
        return f"{'not ' * self.negated}{self.name.text}({', '.join(word.text for word in self.arguments)})"


@dataclass(frozen=True)
class Clause:
    body: tuple[Written, ...]
    head: Written | None


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr")


def _atom(tree: Any) -> Written:
    negation, *tokens = tree.children
    name, *arguments = (Word(token.type, str(token), token.line, token.column) for token in tokens)
    return Written(name, tuple(arguments), negation is not None)


def _clause(tree: Any) -> Clause:
    body, *head = tree.children if tree.data == "clause" else [tree]
    atoms = tuple(map(_atom, body.children))
    if len(atoms) > MAX_ATOMS:
        raise atoms[MAX_ATOMS].name.error(f"A rule may have {MAX_ATOMS} atoms, which is the limit. Use preconditions.")
    return Clause(atoms, _atom(head[0]) if head else None)


def _refusal(error: Any, text: str) -> RuleError:
    expected = getattr(error, "accepts", None) or getattr(error, "expected", None) or getattr(error, "allowed", ())
    wanted = next((words for name, words in _EXPECTED.items() if name in expected), "“,”")
    token = getattr(error, "token", None)
    if token is not None and token.type == "$END":
        lines = text.rstrip().split("\n")
        return RuleError(f"The rule stops short; expected {wanted}.", len(lines), len(lines[-1]) + 1)
    found = str(error.char if token is None else token)[:40]
    if found in "\"'":
        return RuleError("This quotation is not closed.", error.line, error.column)
    return RuleError(f"Expected {wanted}, not “{found}”.", error.line, error.column)


@lru_cache(maxsize=2048)
def parse(text: str) -> tuple[Clause, ...]:
    """Clauses end in a head, or have `or` between them."""
    if len(text) > MAX_CHARACTERS:
        raise RuleError(f"A rule may have {MAX_CHARACTERS:,} characters, which is the limit.")
    try:
        return tuple(map(_clause, _parser().parse(text).children))
    except lark.UnexpectedInput as error:
        raise _refusal(error, text) from None
