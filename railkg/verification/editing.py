"""A constraint as the editor's form has it, checked and tried without being saved."""

from dataclasses import dataclass, replace
from typing import Any

from django.http import QueryDict

from railkg.graph.namespaces import RDF, RI, shorten
from railkg.verification import constraints
from railkg.verification.engine.atoms import Atom
from railkg.verification.engine.facts import Facts
from railkg.verification.engine.rulebook import BrokenRule, Rulebook, RulesFile
from railkg.verification.engine.rules import Definition, Rule, named
from railkg.verification.engine.syntax import RuleError
from railkg.verification.engine.wording import Wording

_INTERNAL = (RDF.type, RI.dependsOn)


def written(iri: str) -> str:
    """A term as rules write it."""
    short = shorten(iri)
    return f"<{iri}>" if short == iri else short.removeprefix("ri:")


def from_form(form: QueryDict, original: Definition | None) -> Definition:
    def text(name: str) -> str:
        return form.get(name, "").replace("\r\n", "\n").rstrip()

    said = zip(form.getlist("atom"), form.getlist("say"), strict=False)
    return replace(
        original or Definition(""),
        **{name: text(name) for name in ("swrl", "where", "needs")},  # type: ignore[arg-type]
        **{name: text(name).strip() for name in ("name", "title", "target", "lacks")},  # type: ignore[arg-type]
        severity=text("severity") or "error",
        enabled="enabled" in form,
        necessary=form.getlist("necessary"),
        preconditions=form.getlist("preconditions"),
        message=[line.strip() for line in text("message").split("\n") if line.strip()],
        say={atom: sentence.strip() for atom, sentence in said if sentence.strip()},
    )


@dataclass(frozen=True)
class Draft:
    definition: Definition
    book: Rulebook | None = None
    error: RuleError | None = None

    @property
    def rule(self) -> Rule | None:
        return self.book.rules[self.definition.name] if self.book else None

    def atoms(self) -> list[dict[str, Any]]:
        """A row for each atom that the reduction could remove. While the text has an error, the choices made so far."""
        own = self.definition
        if self.rule is None:
            texts = dict.fromkeys([*own.necessary, *own.say])
            return [{"text": text, "necessary": text in own.necessary, "say": own.say.get(text, "")} for text in texts]
        return [
            {
                "text": text,
                "necessary": any(map(atom.is_called, own.necessary)),
                "say": next((sentence for key, sentence in own.say.items() if atom.is_called(key)), ""),
            }
            for text, atom in _atoms(self.rule).items()
        ]

    def excerpt(self) -> tuple[str, str, str] | None:
        """The line with the error, in three parts, of which the middle one is at fault."""
        text = getattr(self.definition, self.error.field, "") if self.error and self.error.line else ""
        if not (self.error and isinstance(text, str) and 0 < self.error.line <= len(lines := text.split("\n"))):
            return None
        line, start = lines[self.error.line - 1], self.error.column - 1
        end = next((at for at in range(start + 1, len(line)) if not line[at].isalnum()), len(line))
        return line[max(start - 60, 0) : start], line[start:end] or " ", line[end : end + 60]


def _atoms(rule: Rule) -> dict[str, Atom]:
    return {str(atom): atom for case in rule.cases for atom in case.body.atoms}


def draft(definition: Definition, profile: str) -> Draft:
    """Choices about atoms that have been edited away are dropped."""
    try:
        definition = named(definition)
        plain = replace(definition, necessary=[], say={})
        book = constraints.book(profile, more=[RulesFile("draft", [plain])])
        atoms = _atoms(book.rules[plain.name]).values()

        def is_atom(text: str) -> bool:
            return any(atom.is_called(text) for atom in atoms)

        said = {key: sentence for key, sentence in definition.say.items() if is_atom(key)}
        definition = replace(definition, necessary=list(filter(is_atom, definition.necessary)), say=said)
        if definition != plain:
            book = constraints.book(profile, more=[RulesFile("draft", [definition])])
        return Draft(definition, book)
    except BrokenRule as error:
        own = error.rule == definition.name or error.field == "preconditions"
        return Draft(definition, error=error if own else RuleError(str(error), field="name"))
    except RuleError as error:
        return Draft(definition, error=error)


def properties(facts: Facts, target: str) -> list[dict[str, str]]:
    """What the members of a class have in these facts, each with an example."""
    wording, members, rows = Wording(facts, {}), facts.members(target), []
    for name in {facts.schema.canonical(name) for name in (*facts.stated_properties(), *facts.added)}:
        index = facts.values(name) if name not in _INTERNAL else {}
        if (member := next((one for one in members if one in index), None)) is not None:
            example = wording.value(next(iter(index[member])), facts.schema.value(name, RI.unit))
            rows.append({"name": written(name), "example": example})
    return sorted(rows, key=lambda row: (":" in row["name"], row["name"]))
