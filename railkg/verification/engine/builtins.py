"""SWRL's comparison, arithmetic and string built-ins. A function's result is its first argument."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import re2

from railkg.verification.engine.facts import Value

MANY = 60
MAX_TEXT = 10_000
DISTANCE = "distanceAhead"


@dataclass(frozen=True)
class Builtin:
    call: Callable[..., Any]
    least: int
    most: int
    """How many arguments it is written with."""
    failure: str = ""
    """For a test: what is so where it does not hold."""


def as_text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.15g}"


def equal(one: Value, other: Value) -> bool:
    """Numbers that differ only by rounding are equal, as 0.1 + 0.2 and 0.3 are."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-9)
    return one == other and isinstance(one, bool) == isinstance(other, bool)


@lru_cache(maxsize=256)
def pattern(text: str) -> Any:
    """RE2 takes linear time, so no pattern can hang a run."""
    options = re2.Options()
    options.log_errors = False
    try:
        return re2.compile(text, options)
    except re2.error as error:
        raise ValueError(text) from error


def _order(compare: Callable[[Any, Any], bool], or_equal: bool, failure: str) -> Builtin:
    def holds(one: Value, other: Value) -> bool:
        return or_equal if compare(one, other) != or_equal and equal(one, other) else compare(one, other)

    return Builtin(holds, 2, 2, failure)


def _numeric(call: Callable[..., float], inputs: int, most: int = 0) -> Builtin:
    def checked(*values: Value) -> float | None:
        result = float(call(*values)) if all(isinstance(value, float) for value in values) else math.nan
        return result if math.isfinite(result) else None

    return Builtin(checked, inputs + 1, most or inputs + 1)


def _textual(call: Callable[..., Any], least: int, most: int = 0, failure: str = "") -> Builtin:
    def checked(*values: Value) -> Any:
        result = call(*map(as_text, values))
        return None if isinstance(result, str) and len(result) > MAX_TEXT else result

    return Builtin(checked, least, most or least, failure)


def _substring(text: str, start: str, length: str = "inf") -> str:
    """Counted from 1, as in XPath."""
    first = round(float(start))
    return text[max(first - 1, 0) : max(round(min(first - 1 + float(length), len(text))), 0)]


def _matches(text: str, wanted: str, flags: str = "") -> bool:
    return pattern(f"(?{flags}){wanted}" if flags else wanted).search(text) is not None


def _replace(text: str, wanted: str, by: str) -> str:
    return pattern(wanted).sub(lambda found: pattern(r"\$(\d)").sub(lambda n: found[int(n[1])] or "", by), text)


def _translate(text: str, old: str, new: str) -> str:
    return text.translate({ord(letter): new[place : place + 1] for place, letter in reversed(list(enumerate(old)))})


TESTS = {
    "equal": Builtin(equal, 2, 2, "differs from"),
    "notEqual": Builtin(lambda one, other: not equal(one, other), 2, 2, "equals"),
    "lessThan": _order(operator.lt, False, "is not less than"),
    "lessThanOrEqual": _order(operator.lt, True, "is more than"),
    "greaterThan": _order(operator.gt, False, "is not more than"),
    "greaterThanOrEqual": _order(operator.gt, True, "is less than"),
    "oneOf": Builtin(lambda one, *others: any(equal(one, other) for other in others), 2, MANY, "is none of"),
    "stringEqualIgnoreCase": _textual(lambda one, other: one.casefold() == other.casefold(), 2, 2, "differs from"),
    "contains": _textual(operator.contains, 2, 2, "does not contain"),
    "containsIgnoreCase": _textual(lambda text, part: part.casefold() in text.casefold(), 2, 2, "does not contain"),
    "startsWith": _textual(str.startswith, 2, 2, "does not start with"),
    "endsWith": _textual(str.endswith, 2, 2, "does not end with"),
    "matches": _textual(_matches, 2, 3, "does not match"),
}
FUNCTIONS = {
    "add": _numeric(lambda *values: sum(values), 2, MANY),
    "subtract": _numeric(operator.sub, 2),
    "multiply": _numeric(lambda *values: math.prod(values), 2, MANY),
    "divide": _numeric(operator.truediv, 2),
    "integerDivide": _numeric(lambda one, other: math.trunc(one / other), 2),
    "mod": _numeric(math.fmod, 2),
    "pow": _numeric(math.pow, 2),
    "unaryPlus": _numeric(operator.pos, 1),
    "unaryMinus": _numeric(operator.neg, 1),
    "abs": _numeric(abs, 1),
    "ceiling": _numeric(math.ceil, 1),
    "floor": _numeric(math.floor, 1),
    "round": _numeric(lambda value: math.floor(value + 0.5), 1),
    "roundHalfToEven": _numeric(round, 1),
    "sin": _numeric(math.sin, 1),
    "cos": _numeric(math.cos, 1),
    "tan": _numeric(math.tan, 1),
    "booleanNot": Builtin(lambda value: not value if isinstance(value, bool) else None, 2, 2),
    "stringConcat": _textual(lambda *parts: "".join(parts), 2, MANY),
    "substring": _textual(_substring, 3, 4),
    "stringLength": _textual(lambda text: float(len(text)), 2),
    "normalizeSpace": _textual(lambda text: " ".join(text.split()), 2),
    "upperCase": _textual(str.upper, 2),
    "lowerCase": _textual(str.lower, 2),
    "substringBefore": _textual(lambda text, part: text[: max(text.find(part), 0)], 3),
    "substringAfter": _textual(lambda text, part: text.partition(part)[2] if part else text, 3),
    "replace": _textual(_replace, 4),
    "translate": _textual(_translate, 4),
}
ARITY = {name: (builtin.least, builtin.most) for name, builtin in (TESTS | FUNCTIONS).items()} | {DISTANCE: (3, 3)}


def call(name: str, values: list[Value]) -> Any:
    """None where the built-in has no answer for these values, as for a text that is compared with a number."""
    try:
        return (TESTS.get(name) or FUNCTIONS[name]).call(*values)
    except (ArithmeticError, IndexError, TypeError, ValueError):
        return None
