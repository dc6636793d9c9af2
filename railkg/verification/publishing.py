"""Verifies each plan as it is loaded, and puts its graph layer, inferred classes and findings into the graph."""

from railkg.graph import terms
from railkg.graph.derivation import Job
from railkg.graph.namespaces import RI, dataset_of
from railkg.sources import plan_writer
from railkg.verification import profiles, report, shacl
from railkg.verification.engine.checking import FAILED
from railkg.verification.engine.facts import Node
from railkg.verification.engine.matching import TooCostly
from railkg.verification.engine.rulebook import Rulebook
from railkg.verification.kinds import PLAN
from railkg.verification.subjects import Subject

# Only the rules need these.
_UNPUBLISHED = {RI[name] for name in ("dependsOn", "expectedPorts", "expectedWays", "hasId", "hasName")}


def verify(job: Job) -> None:
    [graph] = job.own.files
    subject, book = Subject(dataset_of(graph) or graph, job.own, [PLAN]), Rulebook(profiles.files(profiles.DEFAULT))
    try:
        facts = report.facts_of(subject, book)
    except TooCostly as error:
        job.notes.append(f"not verified. {error}")
        return
    for name, pairs in facts.added.items():
        for thing, value in pairs if name not in _UNPUBLISHED else ():
            job.triples.add(thing, name, terms.node(value) if isinstance(value, Node) else plan_writer.literal(value))
    found = report.check(subject, book, facts)
    shacl.write(found, found.having(FAILED), job.triples)
    job.notes.append(found.tally() + ". `railkg verify` lists them" * bool(found.places))
