"""Rules files, and the rules of a profile put in the order of their preconditions."""

import graphlib
import math
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import pydantic
import tomli_w

from railkg.errors import Refused
from railkg.sources.text import decode as decoded
from railkg.verification.engine import builtins
from railkg.verification.engine.facts import Value
from railkg.verification.engine.inference import Inference
from railkg.verification.engine.rules import Compiler, Definition, Rule, named
from railkg.verification.engine.schema import schema
from railkg.verification.engine.syntax import RuleError, parse

MAX_FILE_BYTES = 5 * 2**20
MAX_RULES = 5000

T = TypeVar("T")


@dataclass(frozen=True)
class Parameter:
    value: bool | float | str | None = None
    unit: str = ""
    """Such as m. One with a unit is a number, and the unit `pattern` stands for a regular expression."""
    about: str = ""
    source: str = ""


@dataclass(frozen=True)
class RulesFile:
    name: str
    rules: Sequence[Definition] = ()
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    derive: Sequence[str] = ()
    """Property rules."""


class BrokenRule(RuleError):
    """An error that knows its rule."""

    def __init__(self, file: str, rule: str, error: RuleError) -> None:
        super().__init__(error.cause, error.line, error.column, error.field)
        self.rule, self.args = rule, (f"{file}, {rule}{', ' if error.field or error.line else ': '}{error}",)


def _typed(kind: type[T], given: Any, place: str) -> T:
    known = getattr(kind, "__dataclass_fields__", None)
    if known and isinstance(given, dict) and (unknown := [key for key in given if key not in known]):
        raise Refused(f"{place}: “{unknown[0][:60]}” is not a key. Choose from: {', '.join(known)}.")
    try:
        return _ADAPTERS[kind].validate_python(given)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        raise Refused(f"{', '.join([place, *map(str, first['loc'][:1])])}: {first['msg']}.") from None


_ADAPTERS: dict[Any, Any] = {kind: pydantic.TypeAdapter(kind) for kind in (Definition, Parameter, list, dict, str)}


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def read(name: str, text: str) -> RulesFile:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise Refused(f"{name} is not a rules file in TOML: {str(error)[:200]}.") from None
    if unknown := [key for key in document if key not in ("rule", "parameters", "derive")]:
        raise Refused(f"{name}: “{unknown[0][:60]}” is not a key. A rules file has [[rule]], [parameters] and derive.")
    rules: dict[str, Definition] = {}
    for number, entry in enumerate(_typed(list, document.get("rule", []), f"{name}, rule"), 1):
        entry = _typed(dict, entry, place := f"{name}, rule {number}")
        entry |= {key: _listed(entry[key]) for key in ("necessary", "preconditions", "message") if key in entry}
        try:
            definition = named(_typed(Definition, entry, place))
        except RuleError as error:
            raise BrokenRule(name, f"rule {number}", error) from None
        if rules.setdefault(definition.name, definition) is not definition:
            raise Refused(f"{name} has two rules named {definition.name}. Put alternatives in one rule.")
    parameters = {
        key: _typed(Parameter, entry if isinstance(entry, dict) else {"value": entry}, f"{name}, parameter {key}")
        for key, entry in _typed(dict, document.get("parameters", {}), f"{name}, parameters").items()
    }
    derive = _typed(list, _listed(document.get("derive", [])), f"{name}, derive")
    return RulesFile(name, list(rules.values()), parameters, [_typed(str, one, f"{name}, derive") for one in derive])


def decode(name: str, content: bytes) -> RulesFile:
    if len(content) > MAX_FILE_BYTES:
        raise Refused(f"{name} is larger than {MAX_FILE_BYTES // 2**20} MB, which is the limit for a rules file.")
    return read(name, decoded(content))


def load(path: Path) -> RulesFile:
    try:
        with path.open("rb") as stream:
            return decode(path.name, stream.read(MAX_FILE_BYTES + 2))
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror}.") from error


def stated(definition: Definition) -> dict[str, Any]:
    """The keys that differ from their defaults."""
    plain = vars(Definition(""))
    return {"name": definition.name} | {key: value for key, value in vars(definition).items() if value != plain[key]}


def write(definitions: Iterable[Definition]) -> str:
    return tomli_w.dumps({"rule": list(map(stated, definitions))}, multiline_strings=True)


def _value(name: str, given: Value | None, unit: str) -> Value | None:
    try:
        if given in (None, ""):
            return None
        if unit == "pattern":
            builtins.pattern(str(given))
            return str(given)
        if isinstance(given, bool) and not unit:
            return given
        if not math.isfinite(number := float(given)):
            raise ValueError(given)
        return number
    except ValueError:
        if unit:
            wanted = "a regular expression" if unit == "pattern" else f"a number, in {unit}"
            raise Refused(f"The parameter {name} must be {wanted}, not “{str(given)[:60]}”.") from None
        return given


class Rulebook:
    """A later file's rule or parameter replaces an earlier one of the same name."""

    def __init__(self, files: Sequence[RulesFile], settings: Mapping[str, str] | None = None) -> None:
        self.parameters: dict[str, Parameter] = {}
        for name, parameter in (item for file in files for item in file.parameters.items()):
            self._set(name, parameter.value, self.parameters.get(name, parameter))
        self.defaults = dict(self.parameters)
        for name, value in (settings or {}).items():
            if name not in self.parameters:
                raise Refused(f"This profile has no parameter “{name[:60]}”. It has: {', '.join(self.parameters)}.")
            self._set(name, value, self.parameters[name])
        self.origins = {definition.name: file.name for file in files for definition in file.rules}
        definitions = {definition.name: definition for file in files for definition in file.rules}
        if len(definitions) > MAX_RULES:
            raise Refused(f"There are over {MAX_RULES:,} rules, which is the limit.")
        self.inferences: list[Inference] = []
        self.rules: dict[str, Rule] = {}
        origin = name = ""
        try:
            name, declared = "derive", set()
            for origin, text in (texts := [(file.name, text) for file in files for text in file.derive]):  # noqa: B007
                declared |= {clause.head.name.text for clause in parse(text) if clause.head}
            values = {key: parameter.value for key, parameter in self.parameters.items()}
            compiler = Compiler(schema(), values, frozenset(declared), frozenset(definitions))
            for origin, text in texts:  # noqa: B007
                self.inferences += compiler.inferences(text)
            for name, definition in definitions.items():
                origin = self.origins[name]
                self.rules[name] = compiler.rule(definition)
        except RuleError as error:
            raise BrokenRule(origin, name, error) from None
        self.grades = self._grades()
        """0 for a rule with no preconditions, and otherwise one more than the highest of theirs."""

    def _set(self, name: str, value: Value | None, like: Parameter) -> None:
        self.parameters[name] = Parameter(_value(name, value, like.unit), like.unit, like.about, like.source)

    def _grades(self) -> dict[str, int]:
        grades: dict[str, int] = {}
        graph = {name: rule.preconditions for name, rule in self.rules.items()}
        try:
            for name in graphlib.TopologicalSorter(graph).static_order():
                grades[name] = 1 + max((grades[other] for other in graph[name]), default=-1)
        except graphlib.CycleError as error:
            ring = error.args[1][::-1]
            last = max(ring, key=list(self.rules).index)
            cause = RuleError(f"The preconditions form a cycle: {' needs '.join(ring)}.", field="preconditions")
            raise BrokenRule(self.origins[last], last, cause) from None
        return grades

    def ordered(self, only: Iterable[str] = ()) -> list[Rule]:
        """The enabled rules, each after its preconditions; or only these rules, and what they rest on."""
        first = [name for name, rule in self.rules.items() if rule.definition.first]
        wanted = [*first, *only] if only else list(self.rules)
        for name in wanted if only else ():
            wanted += [other for other in self.rules[name].preconditions if other not in wanted]
        rules = [self.rules[name] for name in dict.fromkeys(wanted) if self.rules[name].definition.enabled]
        return sorted(rules, key=lambda rule: (self.grades[rule.name], not rule.definition.first))
