"""The members, order, joints and orientation of formations, from triples that may break every rule of the ontology."""

from dataclasses import dataclass, field

import polars as pl

from railkg.graph import columns
from railkg.graph.namespaces import CONS, LIST, RDF
from railkg.sources.consist import COUPLED, FACING, MAX_DEPTH, MAX_VEHICLES


@dataclass
class Order:
    members: list[str] = field(default_factory=list)
    from_head: bool = False
    closed: bool = False
    faults: list[str] = field(default_factory=list)


class Structure:
    """Takes triples from `entailment.closure`."""

    def __init__(self, triples: pl.DataFrame) -> None:
        self._triples = triples
        self.classes = self._links(RDF.type)
        self.includes, self._holders = self._links(CONS.includesRollingStock), self._links(CONS.partOfFormation)
        self._heads, self._next = self._links(CONS.hasHeadRollingStock), self._links(CONS.hasNextRollingStock)
        self._followers = {piece for pieces in self._next.values() for piece in pieces}
        self.positions = dict(self._pairs(CONS.positionInFormation, columns.as_number("o")).iter_rows())
        self.stated_fronts = self._links(CONS.frontExtremity)
        self._numbers = {
            (piece, end): number
            for number in (1, 2)
            for piece, ends in self._links(CONS[f"extremity_{number}"]).items()
            for end in ends
        }
        self.orders = {iri: self._order(iri) for iri, classes in self.classes.items() if CONS.Formation in classes}
        for iri, order in self.orders.items():
            for member in order.members:
                self._holders.setdefault(member, [iri])
        self.joints: dict[tuple[str, str], str] = {}
        self.fronts: dict[str, int | None] = {}
        self._join()

    def _pairs(self, predicate: str, value: pl.Expr) -> pl.DataFrame:
        rows = self._triples.filter(p=f"<{predicate}>").select(columns.as_node("s"), o=value)
        return rows.drop_nulls().sort("s", "o")

    def _links(self, predicate: str) -> dict[str, list[str]]:
        rows = self._pairs(predicate, columns.as_node("o")).group_by("s", maintain_order=True).agg("o")
        return dict(zip(rows["s"].to_list(), rows["o"].to_list(), strict=True))

    def closes(self, iri: str) -> bool:
        return LIST.EmptyList in self.classes.get(iri, ())

    def holder(self, iri: str) -> str | None:
        return self._holders.get(iri, [None])[0]

    def _order(self, iri: str) -> Order:
        if heads := self._heads.get(iri):
            return self._follow(heads, Order(from_head=True))
        members = self.includes.get(iri, [])
        # With no head, a run of members still has its order, though what comes before it is not known.
        runs = [self._follow([piece], Order()) for piece in members if piece not in self._followers]
        longest = max(runs, key=lambda run: len(run.members), default=Order())
        numbered = sorted((piece for piece in members if piece in self.positions), key=self.positions.__getitem__)
        return longest if len(longest.members) > max(1, len(numbered)) else Order(numbered)

    def _follow(self, following: list[str], order: Order) -> Order:
        seen: set[str] = set()
        while following and not order.closed:
            piece = following[0]
            if len(following) > 1 and not order.faults:
                order.faults.append("forks, and one branch is shown")
            if piece in seen or len(seen) > MAX_VEHICLES:
                order.faults.append("loops" if piece in seen else f"has more than {MAX_VEHICLES:,} members")
                break
            order.closed = self.closes(piece)
            order.members += [] if order.closed else [piece]
            seen.add(piece)
            following = self._next.get(piece, [])
        return order

    def _enclosing(self, iri: str | None) -> list[str]:
        """A piece and the formations around it."""
        found: list[str] = []
        while iri and len(found) <= MAX_DEPTH:
            found.append(iri)
            iri = self.holder(iri)
        return found

    def _join(self) -> None:
        """A joint with a sub-formation may name its own end or its vehicle's. It also tells which way a piece faces."""
        owners, coupled = self._links(CONS.isExtremityOf), self._links(CONS.coupledTo)
        behind = {
            a: b for order in self.orders.values() for a, b in zip(order.members, order.members[1:], strict=False)
        }
        for end, others in self._links(CONS.facesExtremity).items():
            if end not in owners or others[0] not in owners:
                continue
            other, one, two = others[0], owners[end][0], owners[others[0]][0]
            around = self._enclosing(two)
            for piece in (piece for piece in self._enclosing(one) if behind.get(piece) in around):
                self.joints[piece, behind[piece]] = COUPLED if other in coupled.get(end, ()) else FACING
                if piece == one and (one, end) in self._numbers:
                    self.fronts[one] = 3 - self._numbers[one, end]
                if behind[piece] == two and (two, other) in self._numbers:
                    self.fronts[two] = self._numbers[two, other]
        for piece, ends in self.stated_fronts.items():
            self.fronts[piece] = self._numbers.get((piece, ends[0]), self.fronts.get(piece))
