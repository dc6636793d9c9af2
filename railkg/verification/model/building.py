"""Makes the facts of one graph, in the order in which they rest on each other."""

from collections.abc import Sequence

import polars as pl

from railkg.graph.view import View
from railkg.verification.engine.facts import Facts
from railkg.verification.engine.inference import Inference, infer
from railkg.verification.kinds import CONSISTS, PLAN, REGISTER
from railkg.verification.model import attachments, consists, flaws, register, signals, vertices
from railkg.verification.model.blocks import Blocks
from railkg.verification.model.layout import Layout
from railkg.verification.model.routes import Routes
from railkg.verification.model.walking import Walker


def build(graph: View, kinds: list[str], rules: Sequence[Inference], points: pl.DataFrame | None = None) -> Facts:
    facts = Facts(graph.scan().collect())
    if REGISTER in kinds:
        register.build(facts, graph, points)
    if PLAN in kinds:
        _plan(facts, rules)
    infer(facts, rules)
    if CONSISTS in kinds:
        consists.build(facts)
        infer(facts, rules)
    if PLAN in kinds:
        flaws.contradictions(facts)
    return facts


def _plan(facts: Facts, rules: Sequence[Inference]) -> None:
    flaws.references(facts)
    layout = Layout(facts)
    attachments.name(facts)
    attachments.attach(layout)
    vertices.build(layout)
    infer(facts, rules)  # what follows needs classes such as MainSignal
    flaws.consequences(facts)
    walker = Walker(layout)
    facts.distance_ahead = walker.distance_ahead
    signals.build(walker)
    Routes(walker, Blocks(layout)).build()
