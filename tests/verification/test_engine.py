import itertools
import random
import re

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railkg import assets
from railkg.errors import Refused
from railkg.graph import terms
from railkg.graph.namespaces import RDF, RI
from railkg.verification import profiles
from railkg.verification.engine import builtins, matching, reduction, rulebook
from railkg.verification.engine.facts import Facts
from railkg.verification.engine.matching import Matcher
from tests.builders import TURTLE
from tests.verification.plans import Station, book, check, listed

# The example of the thesis's §5.2.2, with a fourth signal that has no position.
EXAMPLE = (
    TURTLE
    + """
:B1 a ri:Track ; ri:begin 0 ; ri:end 700 ; ri:hasTrafficDirection ri:Ascending .
:B2 a ri:Track ; ri:begin 700 ; ri:end 1400 ; ri:hasTrafficDirection ri:Ascending .
:B3 a ri:Track ; ri:begin 1400 ; ri:end 2100 ; ri:hasTrafficDirection ri:both .
:S1 a ri:Signal ; ri:on :B1 ; ri:position 500 ; ri:directedAttachmentHasDirection ri:Ascending ; ri:hasSignalType ri:Main .
:S2 a ri:Signal ; ri:on :B2 ; ri:position 1450 ; ri:directedAttachmentHasDirection ri:Ascending .
:S3 a ri:Signal ; ri:isOnTrack :B3 ; ri:position "1300" ; ri:directedAttachmentHasDirection ri:Descending .
:S4 a ri:Signal ; ri:on :B3 .
"""
)
POSITION = """[[rule]]
name = "SC-Pos"
necessary = "isOnTrack"
swrl = '''Signal(?s), Track(?t), isOnTrack(?s, ?t), position(?s, ?p), begin(?t, ?b), end(?t, ?e),
    swrlb:greaterThanOrEqual(?p, ?b) swrlb:lessThanOrEqual(?p, ?e)'''
"""


def outcomes(text, rules, name):
    return {one.element.id: one.outcome for one in check(text, book("generic", rules), only=[name]).results}


def test_the_example_with_the_built_in_rule():
    assert listed(check(EXAMPLE, only=["CorrectlyPlaced"])) == [
        ("CorrectlyPlaced", "S2", "Signal S2 is at 1,450 m, past the end of track B2 at 1,400 m."),
        ("CorrectlyPlaced", "S3", "Signal S3 is at 1,300 m, before the begin of track B3 at 1,400 m."),
        ("CorrectlyPlaced", "S4", "Signal S4 has no position on track B3."),
    ]


def test_the_example_as_a_constraint_is_worded_from_its_values():
    found = outcomes(EXAMPLE, POSITION, "SC-Pos")
    assert found["S1"].status == "passed"
    assert [(found[name].atoms, found[name].dropped, *found[name].causes) for name in ("S2", "S3")] == [
        (
            ("swrlb:lessThanOrEqual(?p, ?e)",),
            ("end(?t, ?e)",),
            "The position of signal S2 (1,450 m) is more than the end of track B2 (1,400 m).",
        ),
        (
            ("swrlb:greaterThanOrEqual(?p, ?b)",),
            ("begin(?t, ?b)",),
            "The position of signal S3 (1,300 m) is less than the begin of track B3 (1,400 m).",
        ),
    ]
    assert (found["S4"].atoms, found["S4"].causes) == (
        ("position(?s, ?p)",),
        ("Signal S4 has no value for “position”.",),
    )


def test_preconditions_hold_back_their_own_class_and_others():
    rules = (
        POSITION
        + """[[rule]]
    name = "SC-Ori"
    swrl = "Signal(?s), isVerifiedFor(?s, 'SC-Pos'), on(?s, ?t), hasDirection(?s, ?a), hasDirection(?t, ?b), owl:sameAs(?a, ?b)"
    [[rule]]
    name = "SC-Route"
    preconditions = "SC-Ori"
    necessary = "DifferentFrom"
    swrl = "Route(?r), Signal(?a), routesStartingSignal(?r, ?a), Signal(?b), routesEndingSignal(?r, ?b), DifferentFrom(?a, ?b)"
    """
    )
    text = (
        EXAMPLE
        + """:S5 a ri:Signal ; ri:on :B2 ; ri:position 800 ; ri:directedAttachmentHasDirection "normal" .
    :good a ri:Route ; ri:routesStartingSignal :S1 ; ri:routesEndingSignal :S5 .
    :held a ri:Route ; ri:routesStartingSignal :S1 ; ri:routesEndingSignal :S2 .
    :ring a ri:Route ; ri:routesStartingSignal :S1 ; ri:routesEndingSignal :S1 ."""
    )
    assert [book("generic", rules).grades[name] for name in ("SC-Pos", "SC-Ori", "SC-Route")] == [0, 1, 2]
    found = outcomes(text, rules, "SC-Route")
    assert {name: (one.status, *one.causes) for name, one in found.items()} == {
        "good": ("passed",),
        "held": ("held", "Signal S2 is held back in SC-Ori."),
        "ring": ("failed", "Signal S1 is the same as signal S1."),
    }
    assert (
        outcomes(text, rules.replace('name = "SC-Ori"', 'name = "SC-Ori"\nenabled = false'), "SC-Route")["held"].status
        == "passed"
    )


def test_alternatives_property_rules_and_verification_classes():
    rules = """derive = "Track(?a), Track(?b), end(?a, ?x), begin(?b, ?y), equal(?x, ?y) -> precedes(?a, ?b)"
    [[rule]]
    swrl = '''Track(?t), precedes(?t, ?u), on(?s, ?t), CorrectlyPlaced(?s), hasSignalType(?s, Main) -> Guarded(?t)
              Track(?t), begin(?t, ?b), startsWith(?b, 14) -> Guarded(?t)'''"""
    assert {name: one.status for name, one in outcomes(EXAMPLE, rules, "Guarded").items()} == {
        "B1": "passed",
        "B2": "held",
        "B3": "passed",
    }


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ('swrl = "Signal(?s), position(?s ?p)"', "rule 1, swrl, line 1, column 25: Expected “,” or “)”, not “?p”."),
        (
            'swrl = "Signal(?s),\\n  positon(?s, ?p)"',
            "X, swrl, line 2, column 3: “positon” is no class, property or built-in. Is it position?",
        ),
        ('swrl = "Signal(?s), lessThan(?p, 3)"', "column 13: No class or property atom gives ?p a value."),
        ('swrl = "Signal(?s, ?t)"', "Signal takes 1 argument."),
        ('swrl = "Signal(?s), position(?s,"', "column 25: The rule stops short"),
        ("swrl = \"Signal(?s), hasId(?s, ?i), matches(?i, '(')\"", "column 40: This is no regular expression."),
        ('swrl = "Signal(?s), position(?s, $far)"', "There is no parameter $far"),
        ('swrl = "Signal(?s)"\nnecessary = "on"', "necessary: “on” is not an atom of this rule"),
        ('swrl = "Signal(?s)"\nsevrity = "error"', "“sevrity” is not a key"),
        (
            'swrl = "Signal(?s)"\npreconditions = "Y"\n[[rule]]\nname = "Y"\nswrl = "X(?s)"',
            "The preconditions form a cycle: X needs Y needs X.",
        ),
        (f'swrl = "{"Signal(?s), " * 60}Signal(?s)"', "A rule may have 60 atoms"),
        (f'swrl = "{"(" * 20_001}"', "A rule may have 20,000 characters"),
    ],
    ids=range(12),
)
def test_a_broken_rule_is_refused_with_its_place(rules, message):
    with pytest.raises(Refused, match=f"^mine.toml.*{re.escape(message)}"):
        book("generic", f'[[rule]]\nname = "X"\n{rules}')


def test_the_example_in_the_manual():
    [rules] = re.findall(r"```toml\n(.*?)```", (assets.ROOT / "docs/rules.md").read_text(), re.DOTALL)
    (station := Station()).move("A", "west", 2750)
    found = listed(check(station, book("generic", rules), only=["CorrectlyClear"]))
    assert found == [("CorrectlyClear", "A", "Signal A is only 250 m before the end of track 1.")]


def test_runaway_rules_are_stopped(monkeypatch):
    monkeypatch.setattr(matching, "BASE_STEPS", 20_000)
    product = ", ".join(f"Port(?p{n})" for n in range(9))
    found = check(Station(), book("generic", f'[[rule]]\nswrl = "Signal(?s), {product} -> IncorrectAll(?s)"'))
    assert list(found.stopped) == ["IncorrectAll"]
    assert {one.status for one in found.results if one.rule.name == "IncorrectAll"} == {"unchecked"}
    with pytest.raises(Refused, match="does not come to an end"):
        check(EXAMPLE, book("generic", 'derive = "position(?s, ?p), add(?q, ?p, 1) -> position(?s, ?q)"'))


@pytest.mark.parametrize(
    ("name", "inputs", "result"),
    [
        ("round", [2.5], 3), ("round", [-2.5], -2), ("roundHalfToEven", [2.5], 2), ("mod", [-7.0, 2.0], -1),
        ("integerDivide", [-7.0, 2.0], -3), ("divide", [1.0, 0.0], None), ("pow", [10.0, 400.0], None), ("add", [1.0, "2"], None),
        ("equal", [0.1 + 0.2, 0.3], True), ("equal", [True, 1.0], False), ("lessThan", ["a", 1.0], None),
        ("substring", ["motor car", 6.0], " car"), ("substring", ["metadata", 4.0, 3.0], "ada"), ("substringBefore", ["a-b", "x"], ""),
        ("replace", ["abracadabra", "a(.)", "a$1$1"], "abbraccaddabbra"), ("translate", ["--aaa--", "abc-", "ABC"], "AAA"),
        ("stringConcat", ["N", 1.0], "N1"), ("matches", ["n1", "^N", "i"], True), ("matches", ["a" * 5000, "(a+)+b"], False),
    ],
    ids=lambda value: str(value)[:12],
)  # fmt: skip
def test_built_ins_follow_xpath(name, inputs, result):
    assert builtins.call(name, inputs) == result


LINKS, NUMBERS, CLASSES = ("on", "relatesTo"), ("position", "begin", "end"), ("Balise", "Derailer")
RANK = (
    {"lessThan": 0, "add": 1, "differentFrom": 2}
    | dict.fromkeys(NUMBERS, 3)
    | dict.fromkeys(CLASSES, 4)
    | dict.fromkeys(LINKS, 5)
)


def random_case(dice):
    nodes = [f"urn:n{n}" for n in range(4)]
    data = {name: {(a, b) for a in nodes for b in nodes if dice.random() < 0.25} for name in LINKS}
    data |= {name: {(a, float(v)) for a in nodes for v in range(3) if dice.random() < 0.3} for name in NUMBERS}
    data |= {name: {(a,) for a in nodes if dice.random() < 0.6} for name in CLASSES}
    things, numbers, atoms = ["?x"], [], []
    while len(atoms) < 7:
        name, new = dice.choice(list(RANK)), f"?v{len(atoms)}"
        if name in LINKS:
            atoms.append((name, *dice.sample([dice.choice(things), other := dice.choice([new, new, *things])], 2)))
            things.append(other)
        elif name in NUMBERS:
            atoms.append((name, dice.choice(things), value := dice.choice([new, new, *numbers])))
            numbers.append(value)
        elif name in CLASSES or name == "differentFrom":
            atoms.append((name, *dice.choices(things, k=1 if name in CLASSES else 2)))
        elif numbers:
            atoms.append((name, *[new] * (name == "add"), *dice.choices(numbers, k=2)))
            numbers += [new] * (name == "add")
        atoms = list(dict.fromkeys(atoms))
    return nodes, data, atoms


def tied(atoms):
    """The atoms that do not dangle, each after those that give it its values."""
    bound, order = {"?x"}, []
    for _ in atoms:
        for name, *names in (atom for atom in atoms if atom not in order):
            ready = bound & set(names) if name in (*LINKS, *NUMBERS) else bound >= set(names[name == "add" :])
            if ready:
                order.append((name, *names))
                bound |= set(names)
    return order


def satisfiable(atoms, data, row):
    if not atoms:
        return True
    (name, *names), *rest = atoms
    known = [row.get(one) for one in names]
    tests = {"lessThan": lambda a, b: a < b, "differentFrom": lambda a, b: a != b}
    options = (
        data[name]
        if name in data
        else [(known[1] + known[2], *known[1:])]
        if name == "add"
        else [known] * tests[name](*known)
    )
    for values in options:
        longer = dict(row)
        if all(
            longer.setdefault(one, value) == value for one, value in zip(names, values, strict=True)
        ) and satisfiable(rest, data, longer):
            return True
    return False


@pytest.mark.parametrize("seed", range(8))
def test_the_reduction_finds_the_best_of_all_subsets(seed):
    dice, blamed = random.Random(seed), 0
    for _ in range(15):
        nodes, data, atoms = random_case(dice)
        necessary = dice.sample(range(len(atoms)), dice.randrange(2))
        rows = [(f"<{row[0]}>", f"<{RDF.type}>", f"<{RI[name]}>") for name in CLASSES for row in data[name]]
        rows += [
            (f"<{a}>", f"<{RI[name]}>", f"<{b}>" if name in LINKS else terms.double(b))
            for name in (*LINKS, *NUMBERS)
            for a, b in data[name]
        ]
        text = ", ".join(f"{name}({', '.join(names)})" for name, *names in atoms)
        body = book("generic", f'[[rule]]\nswrl = "Signal(?x), {text} -> R(?x)"').rules["R"].cases[0].body
        matcher = Matcher(Facts(pl.DataFrame(rows, ["s", "p", "o"], orient="row")))
        found = reduction.reduce(matcher, body, nodes, [body.atoms[n] for n in necessary])

        def price(removed, atoms=atoms):
            return [sum(RANK[atoms[n][0]] == rank for n in removed) for rank in range(5, -1, -1)]

        subsets = sorted((s for size in range(8) for s in itertools.combinations(range(7), size)), key=price)
        for node in nodes:

            def works(removed, node=node, atoms=atoms, data=data, necessary=necessary):
                kept = tied([atom for n, atom in enumerate(atoms) if n not in removed])
                return all(atoms[n] in kept for n in necessary) and satisfiable(kept, data, {"?x": node})

            best = next(filter(works, subsets), None)
            assert (best is None) == (node not in found), text
            if best is not None:
                ours = [body.atoms.index(atom) for atom in found[node].removed]
                assert works(ours) and price(ours) == price(best), text
                blamed += len(ours) > 1
    assert blamed > 5


def test_the_reduction_does_not_try_every_subset():
    """Twenty of 40 atoms fail, among 2^40 subsets."""
    atoms = ", ".join(
        f"on(?s, ?t), end(?t, ?e{n}), lessThan(?e{n}, {n})".removeprefix("on(?s, ?t), " * bool(n)) for n in range(20)
    )
    assert len(outcomes(EXAMPLE, f'[[rule]]\nswrl = "Signal(?s), {atoms} -> R(?s)"', "R")["S1"].atoms) == 20


TEXTS = [one.swrl for file in profiles.files("de") for one in file.rules]
PIECES = ["(", ")", ",", "?", "?x", "not ", " or ", "->", '"', "'", "\\", "$", ":", "<", ">", "#", "\n", "1e999", "é", "\0", "owl:Thing", "<urn:x>", "true", "CorrectlyPlaced(?x)", "{?x}"]  # fmt: skip


@settings(max_examples=120)
@given(
    st.sampled_from(TEXTS),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 14), st.sampled_from(["", *PIECES])), min_size=1, max_size=3),
)
def test_a_damaged_rule_gives_a_result_or_a_refusal(text, damage):
    text = re.sub(r"-> \w+\(", "-> Mine(", text)
    for share, length, piece in damage:
        at = int(share * len(text))
        text = text[:at] + piece + text[at + length :]
    try:
        found = check(EXAMPLE, book("de", rulebook.write([rulebook.Definition(text, "Mine")])), only=["Mine"])
    except Refused as refusal:
        assert str(refusal).startswith("mine.toml, ")
    else:
        assert all(one.message for one in found.results if one.status != "passed")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_rules_file_in_another_encoding(encoding):
    assert rulebook.decode("x", POSITION.replace("\n", "\r\n").encode(encoding)) == rulebook.read("x", POSITION)


@pytest.mark.parametrize("text", ["rule = 1", "rule = [1]", "[[rule]]\nswrl = 1", "[[rule]", "derive = [[]]", "parameters = 1", "[parameters]\nx = [1]", "x = " + "[" * 9000])  # fmt: skip
def test_a_damaged_rules_file_is_refused(text):
    with pytest.raises(Refused, match=r"^mine\.toml"):
        book("generic", text)
