"""A report as a W3C SHACL validation report."""

from collections.abc import Iterable

import pyoxigraph as ox

from railkg.graph import terms
from railkg.graph.namespaces import PREFIXES, RDFS, RI, SH, mint
from railkg.graph.triples import Triples
from railkg.graph.writer import ntriples
from railkg.verification.engine.checking import FAILED, PASSED
from railkg.verification.report import Report, Result

_SEVERITIES = {"error": SH.Violation, "warning": SH.Warning}


def write(report: Report, results: Iterable[Result], triples: Triples) -> None:
    """What was held back or could not be checked is a result of the severity sh:Info, as it is no pass."""
    name = report.name
    own, listed = mint("report", name), [result for result in results if result.status != PASSED]
    triples.describe(
        own, SH.ValidationReport, {SH.conforms: terms.boolean(not listed), RDFS.label: terms.text(f"Report on {name}")}
    )
    triples.add(own, RDFS.comment, terms.text(f"{report.tally()}. {report.coverage()}"))
    for number, result in enumerate(listed, 1):
        iri, rule = mint("report", name, str(number)), mint("rule", result.rule.name)
        triples.add(own, SH.result, terms.node(iri))
        statements = {
            SH.focusNode: terms.node(result.element.iri),
            SH.resultSeverity: terms.node(_SEVERITIES[result.severity] if result.status == FAILED else SH.Info),
            SH.resultMessage: terms.text(result.message),
            SH.sourceShape: terms.node(rule),
            SH.sourceConstraintComponent: terms.node(RI.SemanticConstraintComponent),
            RI.status: terms.text(result.status),
        }
        triples.describe(iri, SH.ValidationResult, statements)
        triples.describe(rule, RI.SemanticConstraint, {RDFS.label: terms.text(result.rule.name)})


def turtle(report: Report, results: Iterable[Result]) -> bytes:
    write(report, results, triples := Triples())
    lines = ntriples(triples.frame().sort("s", "p"))
    prefixes = {prefix: PREFIXES[prefix] for prefix in ("sh", "ri", "rdfs")}
    return ox.serialize(ox.parse(lines, ox.RdfFormat.N_TRIPLES), format=ox.RdfFormat.TURTLE, prefixes=prefixes) or b""
