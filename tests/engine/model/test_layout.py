"""Routes under turn bans and local roads, against a list of all legal walks."""

import dataclasses
import io
import itertools
import random
import re

import pytest

import engine
from engine.model.bans import BannedRoad, Bans, TurnBan

PAIR = ("MET", "MEC:toll")


def network_of(arcs, bans, horizon=60, clock=None, **more):
    """`arcs` are (tail, head, steps or their distribution, toll)."""
    builder = engine.NetworkBuilder(["toll"])
    for index, (tail, head, steps, toll) in enumerate(arcs):
        outcomes = steps if isinstance(steps, dict) else {steps: 1}
        builder.leg(tail, head, range(horizon - max(outcomes)), outcomes, [toll], name=f"road {index}")
    network = builder.build(origin=arcs[0][0], destination=arcs[-1][1], horizon=horizon)
    assert [network.arc_ends(arc) for arc in range(len(arcs))] == [arc[:2] for arc in arcs]
    return dataclasses.replace(network, bans=bans, clock=clock, **more)


def random_town(seed):
    """A ring of open roads, chords and yards that may be local, and bans of up to four arcs."""
    rng = random.Random(seed)
    ring = [(f"n{at}", f"n{(at + 1) % 5}") for at in range(5)]
    others = rng.sample(list(itertools.combinations([f"n{at}" for at in range(7)], 2)), 4)
    ends = [*ring, *(pair[::-1] for pair in ring)]
    local, has_local = set(), seed % 2
    for pair in others:
        for tail, head in [pair, pair[::-1]][: rng.choice([1, 2, 2])]:
            if has_local and (max(tail, head) > "n4" or rng.random() < 0.4):
                local.add(len(ends))
            ends.append((tail, head))
    turns = []
    for _ in range(rng.randint(2, 8)):
        walk = [rng.randrange(len(ends))]
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            walk += rng.sample(
                after := [at for at, arc in enumerate(ends) if arc[0] == ends[walk[-1]][1]], len(after)
            )[:1]
        if len(walk) > 1 and not (local and max(walk) < 10):  # the ring stays open where that decides
            turns.append(tuple(walk))
    return [(*pair, rng.randint(1, 3), rng.randint(1, 6)) for pair in ends], turns, local


def is_legal(walk, arcs, turns, local, pattern="L*O*L*"):
    def neighbours(node):
        return {end for arc in arcs if node in arc[:2] for end in arc[:2]} - {node}

    return (
        not any(tuple(walk[at : at + len(turn)]) == turn for turn in turns for at in range(len(walk)))
        and re.fullmatch(pattern, "".join("L" if arc in local else "O" for arc in walk))
        and not any(
            arcs[then][1] == arcs[arc][0] and len(neighbours(arcs[arc][1])) == 2
            for arc, then in itertools.pairwise(walk)
        )
    )


def legal_front(arcs, turns, local, origin, destination, pattern):
    found, walks = set(), [[at] for at, arc in enumerate(arcs) if arc[0] == origin]
    while walks:
        best = {}  # The last three arcs and the phase are all that a rule can ask about.
        for walk in walks:
            values = tuple(sum(arcs[arc][column] for arc in walk) for column in (2, 3))
            beaten = any(time <= values[0] and toll <= values[1] for time, toll in found)
            if len(walk) <= 14 and not beaten and is_legal(walk, arcs, turns, local, pattern):
                if arcs[walk[-1]][1] == destination:
                    found.add(values)
                else:
                    best[tuple(walk[-3:]), local.issuperset(walk), values] = walk
        walks = [
            [*walk, at]
            for walk in best.values()
            for at, arc in enumerate(arcs)
            if arc[0] == arcs[walk[-1]][1]
        ]
    return sorted(
        own for own in found if not any(other != own and engine.dominates(other, own) for other in found)
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_front_is_that_of_all_legal_walks(seed):
    arcs, turns, local = random_town(seed)
    network = network_of(arcs, Bans(tuple(map(TurnBan, turns)), frozenset(local)))
    for origin, destination in random.Random(seed).sample(list(itertools.permutations(network.nodes, 2)), 3):
        ends = {"origin": origin, "destination": destination}
        # Only a trip from or to a yard may use local roads there.
        pattern = "L*" * (origin > "n4") + "O*" + "L*" * (destination > "n4")
        if not (expected := legal_front(arcs, turns, local, origin, destination, pattern)):
            with pytest.raises(engine.NoRouteError):
                engine.solve(network, PAIR, **ends)
            continue
        for routing in ("a-priori", "adaptive"):
            front = engine.solve(network, PAIR, routing, epsilon=0, **ends)
            assert [point.values for point in front.points] == expected
            assert front.network is network
            for point in front.points:
                again = engine.Strategy.from_decisions(network, point.strategy.decisions(), **ends)
                assert tuple(map(again.value, PAIR)) == point.values
                assert is_legal(point.arcs, arcs, turns, local)
                assert set(point.path) <= set(network.nodes)
                assert engine.Strategy.from_path(network, point.arcs).value("MET") == point.values[0]


# No left turn at j, from a to b. The way round turns at the dead end c.
CROSSING = [("a", "j", {1: 1, 3: 1}, 1), ("j", "c", 1, 1), ("c", "j", 1, 1), ("j", "b", 1, 1)]


def test_a_route_passes_a_junction_twice_and_shows_no_copy():
    network = network_of(CROSSING, Bans((TurnBan((0, 3)),)))
    route = engine.solve(network, PAIR).points[0].strategy
    assert route.path == ("a", "j", "c", "j", "b")
    assert [rule[:4] for rule in route.rules() if rule.node == "j"] == [("j", 1, 3, 1), ("j", 3, 5, 3)]
    assert route.whereabouts(3)[0] == {"j": 1.0}
    assert engine.Strategy.from_decisions(network, route.decisions()).arrivals() == {4: 0.5, 6: 0.5}
    assert [path.arcs for path in engine.best_paths(network, 3, "MET")] == [(0, 1, 2, 3)]
    assert engine.latest_departure(network, 20, 1).departure == 14


def test_a_banned_turn_is_named():
    network = network_of(CROSSING, Bans((TurnBan((0, 3)), TurnBan((1, 2)))))
    with pytest.raises(engine.NoRouteError, match='the turn from road 0 into road 3 is banned at "j"'):
        engine.solve(network, PAIR)
    with pytest.raises(engine.NoRouteError, match="not legal: the turn"):
        engine.Strategy.from_path(network, ["a", "j", "b"])


def test_a_road_that_was_left_out_is_named():
    bans = Bans(roads=(BannedRoad("j", "a", "Mill Road", "hazmat=no"),))
    with pytest.raises(engine.NoRouteError, match=r'Mill Road at "j" is closed \(hazmat=no\)'):
        engine.solve(network_of(CROSSING, bans), PAIR, origin="c", destination="a")


def test_a_turn_ban_holds_at_its_hours_alone():
    bans = Bans((TurnBan((0, 3), ((600, 1200),)),))
    network = network_of(CROSSING, bans, clock=engine.Clock(60))
    lengths = [len(engine.solve(network, PAIR, departure=time).points[0].arcs) for time in (0, 8, 12, 19)]
    assert lengths == [2, 4, 4, 2]


def test_open_roads_behind_a_private_gate_can_be_reached_and_left():
    ends = [("a", "b"), ("b", "c"), ("c", "gate"), ("gate", "yard")]
    arcs = [(*pair, 1, 1) for tail, head in ends for pair in ((head, tail), (tail, head))]
    network = network_of(arcs, Bans(local=frozenset({4, 5})))
    assert engine.solve(network, PAIR, origin="a", destination="yard").values.tolist() == [[4, 4]]
    assert engine.solve(network, PAIR, origin="yard", destination="a").values.tolist() == [[4, 4]]


def test_bans_outlast_saving_and_edits():
    arcs = [("a", "z", 1, 1), *CROSSING]
    network = network_of(
        arcs,
        Bans((TurnBan((1, 4), ((0, 3600),), "barrier=gate"),), frozenset({2}), {2: "hgv=delivery"}),
        clock=engine.Clock(60),
    )
    engine.save(network, saved := io.BytesIO())
    assert vars(engine.load(saved).bans) == vars(network.bans)
    draft = engine.Draft.of(network)
    edited = draft.with_table("arcs", draft.table("arcs").iloc[1:]).network()
    assert (edited.bans.turns[0].arcs, edited.bans.local, edited.bans.reasons) == (
        (0, 3),
        {1},
        {1: "hgv=delivery"},
    )
