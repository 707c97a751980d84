"""The order of work on a network that is stored by period: propose, prove, and search a corridor."""

import dataclasses
import functools
import math

import numpy as np

from engine.errors import NoRouteError
from engine.kernels.tables import Periods
from engine.model.ban_messages import blocking_ban
from engine.model.builder import NetworkBuilder
from engine.model.criteria import MET, Criterion
from engine.model.trip import Trip
from engine.notes import Note
from engine.results.pareto import FAR, TOLERANCE, corners, shortfalls
from engine.solvers import dense
from engine.solvers.archive import Archive
from engine.solvers.city import bounds, narrowing, quick_paths, regions
from engine.solvers.city.corridor import CorridorArchive
from engine.solvers.city.later_starts import add_later_starts
from engine.solvers.city.losses import LossBounds
from engine.solvers.city.narrowing import NarrowedRoads
from engine.solvers.city.near_hull import NearHull
from engine.solvers.city.proofs import Proof
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.regions import Region
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import Scope
from engine.solvers.city.windows import beaten_by
from engine.solvers.effort import DEFAULT_EPSILON
from engine.solvers.infeasible import no_route
from engine.solvers.reliability.chances import without_crowding
from engine.solvers.request import Request
from engine.solvers.run import Run, StoppedError

_LEAST_RISK = 1e-9


def fill_archive(request: Request, archive: Archive, run: Run) -> None:
    """Raises StoppedError if cut short, and InputError if the trip is too large."""
    _Search(request, archive, run).solve()


class _Search:
    def __init__(self, request: Request, archive: Archive, run: Run) -> None:
        self._request, self._archive, self._run, self._effort = request, archive, run, request.effort
        self._roads, self._scope = Roads(request.trip), Scope.of(request)
        self._adaptive = request.routing == "adaptive"
        self._waits = request.trip.waiting and request.trip.network.has_waits
        self._limit = math.inf
        self._goal = request.effort.epsilon
        self._aim = self._goal or DEFAULT_EPSILON
        """What the bounds on the whole network set out to prove. They cannot aim at 0."""

    @property
    def _epsilon(self) -> float:
        return without_crowding(self._archive, self._request.criteria).epsilon()

    def solve(self) -> None:
        request, roads, run = self._request, self._roads, self._run
        if not np.isfinite(roads.all_day(MET).least):
            raise no_route(request.trip)
        # Another method keeps its own record of how it finds every point.
        archive = self._archive if request.method == "auto" else Archive()
        proposals = Proposals(roads, request.criteria, archive, run)
        proposals.find()
        if request.method != "auto":
            self._search_all(
                self._lossless(archive), f"the {request.method} method", 'Use the method "auto". '
            )
            return
        self._narrow(proposals)
        try:
            self._prove(proposals)
        finally:
            self._drop_slow_points()

    def _narrow(self, proposals: Proposals) -> None:
        """On a large trip whose cost changes with the hour, ask only about the quicker routes."""
        request, roads = self._request, self._roads
        changing = [own.cost for own in request.criteria if own.cost and not roads.is_constant(own)]
        if not changing or not self._goal or request.slowdown == math.inf:
            return
        proposals.offer([roads.all_day(MET).path])
        limit = request.slowdown * proposals.quickest * (1 + TOLERANCE)
        if limit == math.inf or roads.network.arc_count * proposals.quickest <= narrowing.SMALL_LEGS:
            return
        # A route just past the limit may be what covers a bound just within it.
        proposals.keep_within(limit * (1 + bounds.ROUGH))
        self._limit = limit
        first, second = (limit if criterion == MET else FAR for criterion in request.criteria)
        self._archive.limits = first, second
        self._run.notes.append(narrowing.note(roads.network, changing[0], request.slowdown, limit))

    def _drop_slow_points(self) -> None:
        """Drop the points past the limit, but for those that the proof needs."""
        archive, floor = self._archive, self._archive.lower_bound()
        kept = np.asarray((archive.values <= archive.limits).all(axis=1))
        for index in np.flatnonzero(~kept)[
            np.argsort(archive.values[~kept].T[int(archive.limits[0] == FAR)])
        ]:
            if floor is None or shortfalls(archive.values[kept], floor).max() <= max(
                archive.epsilon(), self._aim
            ):
                break
            kept[index] = True
        if not kept.all():
            if floor is not None:  # Half-planes are read at the corners, which now change.
                archive.rule_out(corners(floor))
            archive.keep(kept)

    def _prove(self, proposals: Proposals) -> None:
        archive, roads, scope = self._archive, self._roads, self._scope
        if self._adaptive and (region := self._lossless(archive)).legs <= regions.EASY_LEGS:
            self._search_ever_longer(region)
            if self._epsilon <= self._goal:
                return
        if archive.routes:
            if self._waits and self._limit < math.inf:
                add_later_starts(roads, self._request.criteria, self._limit, self._aim, archive, self._run)
            if self._limit < math.inf and scope == Scope.PATHS:
                # What is given back for leaving a window grows with the range of the front.
                least, most = archive.values.min(axis=0), archive.values.max(axis=0)
                risk = self._aim / 60 * np.divide(least, most, out=np.ones(2), where=most > 0).min()
                roads = NarrowedRoads(roads, self._limit, proposals.deviation, max(risk, _LEAST_RISK))
                scope = Scope.QUICK_PATHS
            proof = Proof(roads, self._request.criteria, scope, proposals, archive, self._run, self._aim)
            bounds.prove(proof, self._effort)
        if archive.epsilon() > 0:
            self._improve(proposals)

    def _improve(self, proposals: Proposals) -> None:
        effort, archive = self._effort, self._archive
        if effort.epsilon == 0:
            self._search_all(self._lossless(archive), "an exact front", "Allow an ε, such as 1%. ")
        elif self._epsilon <= self._aim:
            if effort.exact_if_cheap and not (self._adaptive or self._waits):
                self._make_exact_if_cheap(proposals)
        elif (region := self._lossless(archive)).fits and not self._adaptive:
            self._search(region, lossless=True)
        else:
            self._search_around(proposals, region)

    def _make_exact_if_cheap(self, proposals: Proposals) -> None:
        effort, run = self._effort, self._run
        arcs = {arc for route in self._archive.routes for arc in route}
        if len(arcs) * proposals.span > effort.cheap_corridor_legs:  # which saves finding the region
            return
        if (region := self._lossless(self._archive)).legs <= effort.cheap_corridor_legs:
            enough = run.effort + effort.cheap_corridor_prefixes
            with run.until(lambda: run.effort > enough):
                self._search(region, lossless=True)

    def _lossless(self, archive: Archive) -> Region:
        """The smallest region known to lose nothing."""
        paths = [route for route in archive.routes if isinstance(route[0], int)]
        if not paths or (self._waits and not self._adaptive):
            return regions.everything(self._roads)
        if self._adaptive:
            return regions.for_strategies(self._roads, self._request.criteria, self._roads.span_of(paths))
        return regions.for_paths(self._roads, self._request.criteria, beaten_by(archive.values), paths)

    def _search_all(self, region: Region, what: str, remedy: str) -> None:
        if not region.fits:
            raise region.too_large(what, remedy)
        self._search_ever_longer(region)

    def _search_ever_longer(self, region: Region) -> None:
        """Search a lossless region. While its shortcuts leave too wide a gap, open them later."""
        self._search(region, lossless=True)
        while region.opening is not None and self._archive.epsilon() > self._goal:
            span = (region.opening - self._request.trip.departure + 1) * 3 // 2
            region = regions.for_strategies(self._roads, self._request.criteria, span)
            if self._goal > 0 and self._archive.routes and region.legs > regions.EASY_LEGS:
                return
            if not region.fits:
                raise StoppedError("memory limit")
            self._search(region, lossless=True)

    def _search_around(self, proposals: Proposals, lossless: Region) -> None:
        """Look for more points near the proposals. Only the bounds on the whole network prove anything."""
        archive, criteria, roads = self._archive, self._request.criteria, self._roads
        constant = all(criterion.cost is None or roads.is_constant(criterion) for criterion in criteria)
        patient = self._waits and (proposals.met_closure or not constant or roads.network.has_penalties)
        run, effort, message = (
            self._run,
            self._effort,
            "The lower bounds prove no more on a trip of this size.",
        )
        region = regions.around(roads, criteria, proposals.by_merit(), patient=patient)
        # Among paths, the bounds have tried their own best guesses, so what remains is mostly their own gap.
        is_near = self._epsilon <= bounds.ROUGH or self._limit < math.inf
        is_settled = effort.may_give_up and self._scope == Scope.PATHS and is_near
        if region.fits and not is_settled:
            end = run.seconds + effort.corridor_seconds if effort.may_give_up and archive.routes else math.inf
            with run.until(lambda: archive.epsilon() <= self._aim or run.seconds > end):
                self._search(region, lossless=False)
            message = (
                f"The search kept to {len(region.arcs):,} arcs on and near the best fixed routes, and ε "
                "covers all others."
            )
        if not archive.routes:
            if not lossless.fits and (ban := blocking_ban(roads.trip)):
                raise ban
            self._search_all(lossless, "a full search, and the usual routes are not sure to arrive", "")
        elif self._epsilon > self._aim:
            values: dict[str, object] = {"arcs": len(region.arcs)}
            if self._limit < math.inf:
                message += " A tighter limit on the slowest routes leaves less to prove."
                values["option"] = "slowdown"
            else:
                message += " For a full search, choose nearer ends or a longer step."
            run.notes.append(Note("corridor", message, values=values))
            raise StoppedError("stalled")

    def _search(self, region: Region, *, lossless: bool) -> None:
        """Run the dense solver. What it proves holds for the whole network if the region is lossless."""
        request, run, corridor = self._request, self._run, region.corridor()
        criteria = corridor.criteria(request.criteria)
        own = CorridorArchive(corridor, self._archive)
        try:
            dense.fill_archive(request._replace(trip=corridor.trip, criteria=criteria), own, run, seed=False)
        except NoRouteError:
            if lossless:
                raise no_route(request.trip) from None
        finally:
            run.steps[:] = [
                dataclasses.replace(step, arcs=tuple(corridor.arcs[list(step.arcs)].tolist()))
                for step in run.steps
            ]
            if lossless and (floor := own.lower_bound()) is not None:
                self._archive.rule_out(corners(floor))


def compile_kernels(request: Request | None) -> None:
    """Compile what a request may need, or with None what any may."""
    _compile(narrowed=request is None or (request.routing == "a-priori" and _may_change(request)))


def _may_change(request: Request) -> bool:
    """Whether a cost of the criteria has several periods on some arc."""
    network = request.trip.network
    costs = Periods.of(network.costs)
    counts = np.diff(costs.start)[costs.profile].reshape(-1, network.arc_count)
    return any(own.cost and counts[network.cost_index(own.cost)].max() > 1 for own in request.criteria)


@functools.cache
def _compile(*, narrowed: bool) -> None:
    """Run the kernels on a tiny network."""
    builder = NetworkBuilder(["cost"])
    builder.leg("a", "b", range(2), {1: 1, 2: 1}, [1])
    roads = Roads(Trip.of(builder.build(origin="a", destination="b")))
    criteria, archive = (MET, Criterion(False, "cost")), Archive()
    proposals = Proposals(roads, criteria, archive, Run())
    proposals.find()
    NearHull(roads, criteria, Run())
    LossBounds(roads, Scope.PATHS, 0.5, DEFAULT_EPSILON, Run()).weighted(None, 0.0, 1.5)
    if narrowed:
        roads = NarrowedRoads(roads, 3.0, 0.5, 0.01)
        quick_paths.compile_kernels(
            Proof(roads, criteria, Scope.QUICK_PATHS, proposals, archive, Run(), 0.01)
        )
