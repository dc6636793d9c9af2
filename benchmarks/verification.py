"""Verification of the advanced example with faults put in: beside the thesis's times, beside pySHACL, and at ten times
the size.

railkg's times include parsing the rules, deriving the model, the reduction and the wording. pySHACL is handed the
derived model, and its shapes already parsed.
"""

import random
import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import polars as pl
import pyshacl
import rdflib
from common import real_data

from railkg.graph.namespaces import RI, TOPO
from railkg.graph.triples import Triples
from railkg.graph.view import View
from railkg.sources import formats
from railkg.sources.reading import File, Reading
from railkg.verification import profiles, report
from railkg.verification.engine import rulebook, syntax
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.rules import Definition
from railkg.verification.kinds import PLAN
from railkg.verification.subjects import Subject

T = TypeVar("T")
# For each class, the paths to a number.
PATHS = {
    "Signal": [("position",), ("on", "length"), ("on", "maxSpeed"), ("nextMainSignal", "position")],
    "Track": [("length",), ("maxSpeed",), ("directConnection", "length"), ("baseModelHasAttachment", "position")],
    "Switch": [("position",), ("wayCount",), ("directConnection", "length"), ("directConnection", "maxSpeed")],
    "TrainDetectionElement": [("position",), ("on", "length"), ("on", "maxSpeed")],
    "Route": [("length",), ("runsOver", "length"), ("routesStartingSignal", "position")],
}
TESTS = {"greaterThanOrEqual": "minInclusive", "lessThanOrEqual": "maxInclusive"}
# Built-in rules that SHACL Core can state.
SHAPES = {
    "CorrectlyPlaced": """sh:targetClass ri:ZeroDimObject ;
        sh:property [ sh:path ( ri:on ri:begin ) ; sh:lessThanOrEquals ri:position ] ;
        sh:or ( [ sh:not [ sh:path ri:position ; sh:minCount 1 ] ]
                [ sh:not [ sh:path ( ri:on ri:end ) ; sh:lessThan ri:position ] ] )""",
    "CorrectExtent": "sh:targetClass ri:Track ; sh:property [ sh:path ri:begin ; sh:lessThanOrEquals ri:end ]",
    "CorrectSpeed": "sh:targetClass ri:BaseIdName ; sh:property [ sh:path ri:maxSpeed ; sh:minExclusive 0 ]",
    "CorrectSwitchability": "sh:targetClass ri:TrainSignal ; sh:property [ sh:path ri:isSwitchable ; sh:minCount 1 ]",
    "CorrectSignalDirection": """sh:targetClass ri:TrainSignal ;
        sh:property [ sh:path ri:directedAttachmentHasDirection ; sh:minCount 1 ; sh:in ( "normal" "reverse" ) ]""",
    "CorrectTrafficability": """sh:targetClass ri:Switch ;
        sh:property [ sh:path ri:wayCount ; sh:equals ri:expectedWays ]""",
    "IncorrectLink": "sh:targetClass ri:BaseIdName ; sh:property [ sh:path ri:missingLink ; sh:maxCount 0 ]",
}


def timed(work: Callable[[], T], runs: int = 3) -> tuple[float, T]:
    """The least CPU time of some runs."""
    seconds = []
    for _ in range(runs):
        began, result = time.process_time(), work()
        seconds.append(time.process_time() - began)
    return min(seconds), result


def faulty_plan(folder: Path) -> pl.DataFrame:
    text, dice = (real_data() / "railml/advanced-example-3.2.xml").read_text(encoding="utf-8"), random.Random(1)
    for pattern, fault, share in (
        (r'(id="sig\d+_sloc01" netElementRef="\w+") pos="[\d.]+"', r'\1 pos="9999"', 0.2),
        (r'(<signalIS id="\w+") isSwitchable="\w+"', r"\1", 0.2),
        (r'applicationDirection="normal"( id="sig)', r'applicationDirection="both"\1', 0.2),
        (r'maxSpeed="[\d.]+"', 'maxSpeed="0"', 0.1),
        (r'(<hasDemarcatingTraindetector ref=")', r"\1lost-", 0.05),
        (r'navigability="None"', 'navigability="Both"', 0.15),
    ):
        text = re.sub(pattern, lambda one, new=fault, p=share: one.expand(new) if dice.random() < p else one[0], text)
    (folder / "plan.xml").write_text(text, encoding="utf-8")
    reading = Reading("plan", folder)
    formats.read(File("plan.xml", folder / "plan.xml"), reading)
    return reading.triples.frame()


def subject(plan: pl.DataFrame, copies: int, folder: Path) -> Subject:
    triples, is_id = Triples(), pl.col("p") == f"<{TOPO.id}>"
    for copy in range(copies):
        moved = plan.with_columns(pl.col("s", "o").str.replace("/plan", f"/plan{copy}", literal=True))
        triples.add_frame(
            moved.with_columns(o=pl.when(is_id).then(pl.col("o").str.replace('"', f'"{copy}-')).otherwise("o"))
        )
    return Subject("plan", View({"": triples.save(folder).path(folder)}), [PLAN])


def constraints(facts: Facts, count: int, sizes: range, seed: int) -> tuple[list[Definition], dict[str, str]]:
    """Each bounds some numbers near an element, at values that a part of the plan's own break. Also as shapes."""
    dice, definitions, shapes = random.Random(seed), [], {}
    while len(definitions) < count:
        target, size = dice.choice(list(PATHS)), dice.choice(sizes)
        atoms, properties = [f"{target}(?x)"], []
        while len(atoms) < size:
            path, test, n = dice.choice(PATHS[target]), dice.choice(list(TESTS)), len(atoms)
            values = sorted(value for some in facts.values(RI[path[-1]]).values() for value in some)
            share = dice.uniform(0, 0.2) if "greater" in test else dice.uniform(0.8, 1)
            bound = values[int((len(values) - 1) * share)]
            hop = [f"{path[0]}(?x, ?o{n})"] * (len(path) - 1)
            atoms += [*hop, f"{path[-1]}({f'?o{n}' if hop else '?x'}, ?v{n})", f"{test}(?v{n}, {bound})"]
            steps = f"( {' '.join(f'ri:{step}' for step in path)} )" if hop else f"ri:{path[0]}"
            properties.append(
                f"sh:property [ sh:path {steps} ; sh:qualifiedValueShape [ sh:{TESTS[test]} {bound}e0 ] ; "
                "sh:qualifiedMinCount 1 ]"
            )
        if len(atoms) == size:
            definitions.append(Definition(", ".join(atoms), name := f"C{len(definitions)}"))
            shapes[name] = " ; ".join([f"sh:targetClass ri:{target}", *properties])
    return definitions, shapes


def verify(plan: Subject, text: str, only: list[str], profile: str = "generic") -> report.Report:
    syntax.parse.cache_clear()
    return report.check(plan, rulebook.Rulebook([*profiles.files(profile), rulebook.read("", text)]), only=only)


def as_rdflib(facts: Facts) -> rdflib.Graph:
    graph = rdflib.Graph()
    for name in (name for name in facts.schema.classes if name.startswith(str(RI))):
        for member in facts.members(name):
            graph.add((rdflib.URIRef(member), rdflib.RDF.type, rdflib.URIRef(name)))
    for name in (name for name in facts.schema.properties if name.startswith(str(RI))):
        for one, values in facts.values(name).items():
            for value in values:
                term = rdflib.URIRef(value) if isinstance(value, Node) else rdflib.Literal(value)
                graph.add((rdflib.URIRef(str(one)), rdflib.URIRef(name), term))
    return graph


def beside_pyshacl(plan: Subject, facts: Facts, title: str, text: str, shapes: dict[str, str]) -> None:
    turtle = "".join(f"<urn:{name}> a sh:NodeShape ; {shape} .\n" for name, shape in shapes.items())
    parsed = rdflib.Graph().parse(data=f"@prefix sh: <{rdflib.SH}> . @prefix ri: <{RI}> . {turtle}", format="turtle")
    data = as_rdflib(facts)
    ours_s, found = timed(lambda: verify(plan, text, list(shapes)))
    theirs_s, (_, results, _) = timed(lambda: pyshacl.validate(data, shacl_graph=parsed, inplace=True))
    checks_s, _ = timed(lambda: report.check(plan, found.book, facts, list(shapes)))
    theirs = set()
    for result in results.objects(None, rdflib.SH.result):
        shape = results.value(result, rdflib.SH.sourceShape)
        owner = parsed.value(None, rdflib.SH.property, shape) or shape
        theirs.add((str(owner).removeprefix("urn:"), str(results.value(result, rdflib.SH.focusNode))))
    ours = {(one.rule.name, one.element.iri) for one in found.having("failed")}
    print(
        f"{title}: {len(ours):,} failures, {len(ours ^ theirs)} differ from pySHACL's. pySHACL {theirs_s:.2f} s; "
        f"railkg {ours_s:.2f} s ({theirs_s / ours_s:.1f} times as fast), or {checks_s:.3f} s on the derived model "
        f"that pySHACL is given ({theirs_s / checks_s:.1f} times)"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        frame = faulty_plan(Path(scratch))
        plan, tenfold = (subject(frame, copies, Path(scratch)) for copies in (1, 10))
        facts = report.facts_of(plan, rulebook.Rulebook(profiles.files("generic")))
        many, shapes = constraints(facts, 500, range(3, 11), seed=2)
        long, _ = constraints(facts, 8, range(20, 21), seed=3)
        for title, definitions, thesis_s in (("500 of up to 10 atoms", many, 900), ("8 of 20 atoms", long, 7200)):
            text, names = rulebook.write(definitions), [one.name for one in definitions]
            seconds, found = timed(lambda text=text, names=names: verify(plan, text, names))
            large_s, _ = timed(lambda text=text, names=names: verify(tenfold, text, names), runs=1)
            failed = found.having("failed")
            causes = max(len(one.outcome.atoms) for one in failed)
            print(
                f"{title}: {len(failed):,} failures, with up to {causes} causes. "
                f"{seconds:.2f} s, {thesis_s / seconds:,.0f} times as fast as the thesis's best. "
                f"Ten times the plan: {large_s:.2f} s, {large_s / seconds:.1f} times as long"
            )
        (seconds, _), (large_s, _) = (timed(lambda one=one: verify(one, "", [], "de")) for one in (plan, tenfold))
        print(
            f"The profile de: {seconds:.2f} s. Ten times the plan: {large_s:.2f} s, {large_s / seconds:.1f} times that"
        )
        beside_pyshacl(plan, facts, f"{len(SHAPES)} built-in rules", "", SHAPES)
        beside_pyshacl(plan, facts, "The 500 constraints", rulebook.write(many), shapes)


if __name__ == "__main__":
    main()
