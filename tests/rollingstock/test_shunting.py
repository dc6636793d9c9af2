from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railkg.errors import Refused
from railkg.graph.triples import Triples
from railkg.rollingstock import shunting, totals
from railkg.sources import consist
from railkg.sources.consist import COUPLED, FACING, ConsistWriter, Piece
from railkg.sources.figures import Figures
from railkg.sources.reading import Report
from tests.rollingstock.derived import Derived

figures = st.builds(Figures, st.none() | st.integers(5, 30).map(float), gauges_mm=st.sampled_from([(), (1435, 1668)]))
vehicles = st.builds(
    Piece, st.text("abc", min_size=1), st.sampled_from(["Vehicle", "Coach"]), figures, st.sampled_from([1, 2, None])
)


@st.composite
def formations(draw, members, fronts=(1,), least=1):
    own = draw(st.lists(members, min_size=least, max_size=4))
    joints = tuple(draw(st.sampled_from([COUPLED, FACING, None])) for _ in own[1:])
    return replace(consist.formation("f", own), joints=joints, front=draw(st.sampled_from(fronts)))


pieces = st.recursive(vehicles, lambda inner: formations(inner, (1, 2)), max_leaves=5)


def passing(piece, backwards=False):
    """The oracle: each vehicle, and its leading end, as they pass an observer."""
    if not piece.is_formation:
        return [(piece.name, piece.front and (3 - piece.front if backwards else piece.front))]
    backwards ^= piece.front == 2
    return [seen for member in piece.members[:: -1 if backwards else 1] for seen in passing(member, backwards)]


@given(formations(pieces))
def test_reversing_twice_gives_back_the_formation(formation):
    once = shunting.reverse(formation)
    assert passing(once) == passing(formation, backwards=True)
    assert [(one.name, one.front) for one in shunting.as_it_stands(once).vehicles()] == passing(once)
    assert totals.of(once) == totals.of(formation)
    assert shunting.reverse(once) == formation


@given(formations(pieces, least=2), st.data())
def test_splitting_then_coupling_gives_back_the_formation(formation, data):
    after = data.draw(st.integers(1, len(formation.members) - 1))
    formation = replace(formation, joints=(*formation.joints[: after - 1], COUPLED, *formation.joints[after:]))
    front, rear = shunting.split(formation, after)
    assert (len(front.members), passing(front) + passing(rear)) == (after, passing(formation))
    assert shunting.couple(front, rear) == formation


def without_iris(piece):
    members, unordered = (tuple(map(without_iris, some)) for some in (piece.members, piece.unordered))
    return replace(piece, iri="", members=members, unordered=unordered)


@settings(max_examples=10)
@given(st.lists(formations(pieces), min_size=3, max_size=3))
def test_what_is_written_is_read_back(several):
    triples = Triples()
    for number, formation in enumerate(several):
        ConsistWriter("test", triples, Report()).formation(str(number), formation, "")
    derived = Derived(triples.frame())
    assert [without_iris(derived.piece(f"test/{number}")) for number in range(3)] == several


def test_a_split_needs_a_coupling_and_an_order():
    pair = consist.formation("Pair", [Piece("a"), Piece("b")])
    with pytest.raises(Refused, match="no coupling behind position 2"):
        shunting.split(pair, 2)
    with pytest.raises(Refused, match="members with no order"):
        shunting.couple(pair, replace(pair, unordered=(Piece("c"),)))


def test_totals_count_what_is_known_and_name_what_is_not():
    engine = Piece("e", "Locomotive", Figures(20, 90, 22.5, 200, (1435, 1668), ("3 kV DC",)))
    wagon = Piece("w", "Wagon", Figures(10, 80, None, 100, (1668,)))
    found = totals.of(consist.formation("f", [engine, consist.formation("rake", [wagon, wagon])]))
    assert found == totals.Totals(3, 40, 250, 22.5, 8, 100, [1668], ["3 kV DC"], False, ["axle_load_t"])
    unclosed = totals.of(replace(consist.formation("f", [engine]), complete=False))
    assert {"length_m", "gauges_mm", "power"} <= set(unclosed.partial)
    assert totals.of(consist.formation("f", [wagon, Piece("x", figures=Figures(gauges_mm=(1435,)))])).gauges_mm == []
    stated = totals.of(consist.formation("f", [engine, Piece("x")], Figures(length_m=55, speed_kmh=250)))
    assert (stated.length_m, stated.speed_kmh, "length_m" in stated.partial) == (55, 200, False)
