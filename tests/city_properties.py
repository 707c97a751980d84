"""What must hold of the solver for cities: each bound alone, and the last departure, against brute force."""

import dataclasses
import itertools
import random
from unittest import mock

import numpy as np

import engine
from engine.model import limits
from engine.model.criteria import criterion_pair
from engine.model.trip import Trip
from engine.results.pareto import FAR
from engine.solvers.archive import Archive
from engine.solvers.city import band, loops, narrowing, pairs
from engine.solvers.city.bounds import BOUNDS
from engine.solvers.city.narrowing import NarrowedRoads
from engine.solvers.city.proofs import Proof
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import Scope
from engine.solvers.run import Run
from tests import brute_force, brute_force_reliability, families

MODES = list(itertools.product((False, True), repeat=2))
"""Whether routes adapt, and whether they wait."""


def case_of(family, seed, adaptive, waiting):
    if family == "risky":
        return brute_force_reliability.risky_case(seed, adaptive, waiting)
    return brute_force.random_case(seed) if family == "random" else getattr(families, family)(seed)


def rows_of(case, rng, adaptive, waiting):
    """Every route's values, under the paper's criteria and some of LATE, PCT and CVAR."""
    plain = brute_force.all_values(case, adaptive, waiting)
    if not plain:
        return []
    usual = round(rng.choice(plain)["MET"]) + case.departure + rng.randint(0, 2)
    levels = [f"{code}:{rng.choice([50, 80, 90, 95])}" for code in ("PCT", "CVAR")]
    criteria = [f"LATE:{min(usual, case.horizon - 1)}", *levels]
    return brute_force_reliability.all_values(case, criteria, adaptive, waiting)


def pairs_of(rows, rng):
    """Every kind of pair that can be solved, in a random order of its two criteria."""
    times = [name for name in rows[0] if not name.startswith(("MEC", "MMC"))]
    kinds = [
        *itertools.product(times, ("MEC:x", "MMC:x")),
        *itertools.product(("MEC:x", "MMC:x"), ("MEC:y", "MMC:y")),
        *(pair for pair in itertools.combinations(times, 2) if pair[0][:3] != "PCT"),
    ]
    return [pair[:: rng.choice([1, -1])] for pair in kinds]


def proof_for(network, pair, points, aim, adaptive, waiting, limit=None):
    """A proof and its archive, which holds these points. Nothing that a bound finds is added to them."""
    roads, criteria = Roads(Trip.of(network, waiting=waiting)), criterion_pair(network, pair)
    archive, run = Archive(), Run()
    proposals = Proposals(roads, criteria, Archive(), run)
    proposals.find()
    for point in points:
        archive.add(tuple(point), tuple)
    scope = Scope.STRATEGIES if adaptive else Scope.PATHS_WITH_WAITS if waiting else Scope.PATHS
    if limit:
        roads, scope = NarrowedRoads(roads, limit, proposals.deviation, aim / 100), Scope.QUICK_PATHS
    return Proof(roads, criteria, scope, proposals, archive, run, aim), archive


def poor_points(truth, pair, rng):
    """Some points that are worse than the truth, so that a bound sets out to prove what is false."""
    points = np.array(rng.sample(truth, rng.randint(1, len(truth))), float)
    points *= [rng.choice([1, 1.08, 1.3]), rng.choice([1, 1.08, 1.3])]
    return np.minimum(points, [1 if name.startswith("LATE") else np.inf for name in pair])


def is_bounded(archive, truth):
    floor = archive.lower_bound()
    return floor is None or (floor <= np.array(truth, float)[:, None] * (1 + 1e-8)).all(2).any(1).all()


def check_each_bound(network, rows, rng, adaptive, waiting, limit=None):
    """Apply each bound alone, to every pair in its scope. Returns the names of those that proved any."""
    proved = set()
    for pair in pairs_of(rows, rng):
        truth = brute_force.front(rows, pair)
        points, aim = poor_points(truth, pair, rng), rng.choice([0.01, 0.01, 0.2])
        proof, archive = proof_for(network, pair, points, aim, adaptive, waiting, limit)
        if "MET" in pair and rng.random() < 0.5:  # Ask only about the routes up to some expected time.
            most = float(rng.choice(truth)[pair.index("MET")]) * rng.choice([1.001, 1.3])
            archive.limits = tuple(most if name == "MET" else FAR for name in pair)
            truth = [point for point in truth if point[pair.index("MET")] <= most]
        for name, bound in BOUNDS.items():
            if bound.holds_for(proof):
                archive.proof, archive._boxes = None, []
                bound(proof)
                assert is_bounded(archive, truth), (
                    name,
                    pair,
                    proof.scope,
                    points,
                    archive.lower_bound(),
                    truth,
                )
                proved |= (
                    {name} if archive.lower_bound() is not None and archive.lower_bound().any() else set()
                )
    return proved


def check_bounds(family, seed, rng):
    """Every mode. Returns how many routes were listed."""
    listed = 0
    for adaptive, waiting in MODES:
        case = case_of(family, seed, adaptive, waiting)
        if rows := rows_of(case, rng, adaptive, waiting):
            with mock.patch.object(limits, "DENSE_CELLS", 0):
                check_each_bound(families.by_period(case.network()), rows, rng, adaptive, waiting)
            if not adaptive and not waiting:
                check_quick_paths(families.by_period(case.network()), rows, rng)
        listed += len(rows)
    return listed


def check_quick_paths(network, rows, rng):
    """The narrowed question: each bound alone, and a band's potentials and pairs at any precision."""
    limit = float(min(row["MET"] for row in rows)) * rng.choice([1.001, 1.2, 2])
    rows, pair = [row for row in rows if row["MET"] <= limit], ("MET", "MEC:x")
    truth = brute_force.front(rows, pair)
    for entries, aim, by_pairs in itertools.product((5, 25, 1000), (0.002, 0.4), (False, True)):
        proof, archive = proof_for(network, pair, poor_points(truth, pair, rng), aim, False, False, limit)
        targets = np.minimum(proof.corners, [limit, FAR])
        if not len(targets := targets[(targets > 0).all(axis=1)]):
            continue
        memory, slopes = loops.Memory(proof.roads), np.array([0, rng.random(), 30 * rng.random()])
        nodes = range(len(network.nodes))
        memory.forbid(rng.sample(nodes, rng.randint(1, min(len(nodes), 6))) for _ in range(rng.randrange(4)))
        with mock.patch.multiple(band, ENTRIES=entries, _FEW_ENTRIES=1, RISK=rng.choice([1e-4, 0.2])):
            own = band.Band(proof, targets, memory)
            own.sift(band.weightings(slopes))
            for slope in slopes[: 1 if by_pairs else None]:
                if (states := own.states()).destination < 0:
                    proof.rule_out(targets)
                elif by_pairs:
                    pairs.search(own, states, targets, slopes, 0, is_last=rng.random() < 0.5)
                else:
                    own.potentials(states, band.weightings(np.array([slope])), 1)
        assert is_bounded(archive, truth), (entries, aim, by_pairs, limit)
    return check_each_bound(network, rows, rng, False, False, limit)


def check_day_and_night(seed, rng):
    """Paths on streets whose cost changes: the bounds alone, and then the whole narrowed solve."""
    case = families.day_and_night(seed)
    network, rows = families.by_period(case.network()), brute_force.path_values(case)
    if not rows:
        return 0
    check_quick_paths(network, rows, rng)
    for pair in (
        ("MET", "MEC:x"),
        ("MEC:x", "MET"),
        (rng.choice(["MMT", "MEC:y"]), rng.choice(["MEC:x", "MMC:x"])),
    ):
        slowdown = rng.choice([1, 1.2, 2])
        with mock.patch.object(narrowing, "SMALL_LEGS", 0):
            front = engine.solve(network, pair, slowdown=slowdown, epsilon=0.02, threads=1)
        limit = slowdown * min(row["MET"] for row in rows)
        truth = np.array(brute_force.front([row for row in rows if row["MET"] <= limit], pair), float)
        covered = front.values * (1 - front.epsilon) <= truth[:, None] * (1 + 1e-8)
        assert covered.all(2).any(1).all(), (pair, slowdown, front, truth)
    return len(rows)


def check_last_departure(family, seed, rng):
    """The departure that is found works, and none works after the range that is stated."""
    listed = 0
    for adaptive, waiting in MODES:
        case = case_of(family, seed, adaptive, waiting)
        usual = brute_force.all_values(case, adaptive, waiting)
        if not usual:
            continue
        times, model = range(min(4, case.horizon - 1)), rng.choice(usual)
        deadline = min(int(model[rng.choice(["MET", "MMT"])]) + rng.randint(0, 3), case.horizon - 1)
        late, limited = f"LATE:{deadline}", rng.choice(["MEC:x", "MMC:x", "MET"])
        rows = {
            time: brute_force_reliability.all_values(
                dataclasses.replace(case, departure=time), [late], adaptive, waiting
            )
            for time in times
        }
        network, routing = families.by_period(case.network()), "adaptive" if adaptive else "a-priori"
        for chance, budget in itertools.product((0.5, 0.9, 1), (None, (limited, float(model[limited])))):
            working = [
                time
                for time in times
                for row in rows[time]
                if row[late] <= 1 - chance + 1e-12 and (not budget or row[limited] <= model[limited])
            ]
            with mock.patch.object(limits, "DENSE_CELLS", 0):
                found = engine.latest_departure(
                    network, deadline, chance, routing, waiting, budget=budget, departures=times, threads=1
                )
            details = deadline, chance, routing, waiting, budget, working
            assert bool(found) == bool(working), details
            if found:
                assert found.departure in working, details
                assert found.chance_by(deadline) >= chance - 1e-9, details
                assert max(working) <= found.departure + found.leeway, details
                assert found.leeway <= (deadline - found.departure) // 100, details
        listed += sum(map(len, rows.values()))
    return listed


def check(family, seed, rng):
    """All checks on one seed's networks."""
    return check_bounds(family, seed, rng) + check_last_departure(family, seed, random.Random(seed))
