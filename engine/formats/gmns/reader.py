"""From the tables of a GMNS network to a road map."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.directions import one_way_warning
from engine.formats.files.source import Source
from engine.formats.gmns.periods import Period, State, periods_on, states_of, whole_day
from engine.formats.gmns.tables import Table, find_tables
from engine.formats.gmns.units import Units, settle_units
from engine.formats.gmns.uses import Access, Uses
from engine.formats.positions import are_degrees, distances, placed, stated_by_crs
from engine.formats.roads import osm
from engine.formats.roads.assembly import assemble
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import Change, RoadMap, Shape, with_arcs, with_ways_back
from engine.formats.roads.road_types import FOOTWAYS, class_name, complete_speeds, peak_delays, usable
from engine.formats.speeds import METRES, length_unit_named, speed_warning
from engine.model.cost_names import adds_up
from engine.model.limits import check_size
from engine.model.network import Network
from engine.notes import Note

_NO_COSTS = (
    "name",
    "directed",
    "dir_flag",
    "geometry",
    "length",
    "free_speed",
    "toll",
    "from_biway",
    "is_link",
)


def read_gmns(source: Source, model: RoadModel | None, companions: Sequence[Source]) -> Network:
    """The network in a link table. The other tables are the companions, or else lie beside it."""
    model = model or RoadModel()
    tables, notes = find_tables(source, companions)
    roads = _Reader(tables, model, notes).road_map(source.stem)
    return assemble(with_ways_back(roads) if model.two_way else roads, model)


class _Reader:
    """Its arrays have an entry for each row of the link table, until the open links are chosen."""

    def __init__(self, tables: Mapping[str, Table], model: RoadModel, notes: list[Note]) -> None:
        self._tables, self._links, self._model, self._notes = tables, tables["link"], model, notes
        config = tables.get("config")
        self._config = {name: config.texts(name)[0] for name in config.headers} if config else {}
        self._config = {name: value for name, value in self._config.items() if value}
        self._uses = Uses(tables.get("use_group"))
        ends = list(zip(self._links.ids("from_node_id"), self._links.ids("to_node_id"), strict=True))
        self._nodes = tuple(dict.fromkeys(node for pair in ends for node in pair))
        check_size(len(self._nodes), len(ends), 1, 0)
        index = {node: number for number, node in enumerate(self._nodes)}
        self._tails, self._heads = np.array([(index[a], index[b]) for a, b in ends], np.int32).T

    def road_map(self, default_name: str) -> RoadMap:
        positions, geographic, straight = self._positions()
        lengths, units = self._lengths(straight, geographic)
        states, periods = states_of(self._links), periods_on(self._model.day, self._tables)
        classes = self._classes(states, periods)
        kept = self._kept(classes)
        stated = np.array([state.free_speed * units.kmh or math.nan for state in states])
        needed = np.isin(np.arange(len(states)), kept)
        speeds, speed_notes = complete_speeds(stated, classes, self._model.speed_kmh, needed)
        metres = lengths * units.metres
        seconds = metres / speeds * 3.6
        delay, delay_note = peak_delays(classes)
        self._notes += [*speed_notes, delay_note]
        if warning := speed_warning(seconds[kept], metres[kept], place=self._links.place):
            self._notes.append(warning)
        changes = [
            change
            for link in periods.keys() & kept
            for change in self._changes(link, states[link], periods[link], speeds[link], metres[link], units)
        ]
        self._note_periods(changes, seconds, delay)
        attributes = self._attributes(states, lengths, has_tolls=any(c.attributes for c in changes))
        names = tuple(self._links.texts("name"))
        roads = RoadMap(
            name=self._config.get("dataset_name", default_name),
            nodes=self._nodes,
            node_labels={node: name for node, name in self._node_column("name").items() if name != node},
            tails=self._tails,
            heads=self._heads,
            seconds=seconds,
            delay=delay,
            attributes=attributes,
            costs=tuple(filter(adds_up, attributes)),
            units={"length": units.length or "", "toll": self._config.get("currency", "")},
            terminals=self._centroids(),
            positions=positions,
            geographic=geographic,
            arc_names=names if any(names) else (),
            arc_shapes=self._shapes(positions),
            changes=tuple(changes),
        )
        return replace(self._directed(roads, kept), notes=tuple(self._notes))

    def _node_column(self, name: str) -> dict[str, str]:
        """Node → its entry in a column of the node table, where it has one."""
        table, known = self._tables.get("node"), set(self._nodes)
        pairs = zip(table.ids("node_id"), table.texts(name), strict=True) if table else ()
        return {node: text for node, text in pairs if text and node in known}

    def _centroids(self) -> frozenset[str]:
        kinds = self._node_column("node_type")
        if centroids := frozenset(node for node, kind in kinds.items() if "centroid" in kind.lower()):
            self._notes.append(
                Note("zones", f"No route passes through a centroid ({len(centroids):,} in all).")
            )
        return centroids

    def _positions(self) -> tuple[Floats | None, bool, Floats]:
        """The positions, whether they are degrees, and each link's straight line or NaN."""
        unknown = np.full(len(self._links), math.nan)
        if not (table := self._tables.get("node")):
            return None, False, unknown
        points = np.column_stack([table.numbers(name, -math.inf) for name in ("x_coord", "y_coord")])
        by_node = dict(zip(table.ids("node_id"), points, strict=True))
        known = np.array([by_node.get(node, (math.nan, math.nan)) for node in self._nodes])
        known[~(np.abs(known) < 1e100).all(axis=1)] = math.nan
        if 2 * np.isnan(known[:, 0]).sum() > len(known):
            message = f"{table.place} has no position for most nodes, so its positions are not used."
            self._notes.append(Note("missing-positions", message, place=table.place))
            return None, False, unknown
        positions, notes = placed(known, self._tails, self._heads)
        stated = self._model.coordinates or stated_by_crs(self._config.get("crs", ""))
        geographic, more_notes = are_degrees(positions, self._tails, self._heads, stated)
        self._notes += [*notes, *more_notes]
        return positions, geographic, distances(known, self._tails, self._heads, degrees=geographic)

    def _lengths(self, straight: Floats, geographic: bool) -> tuple[Floats, Units]:
        """The lengths, in the file's unit. A link with none is a straight line."""
        lengths = self._links.numbers("length")
        units, notes = settle_units(
            self._config, lengths, straight if geographic else None, self._model.length_unit
        )
        self._notes += notes
        if not (missing := np.isnan(lengths)).any():
            return lengths, units
        self._links.refuse(
            np.flatnonzero(missing & np.isnan(straight)).tolist(),
            "the length is blank, and no node table gives the positions of both ends.",
        )
        if (compared := (lengths > 0) & (straight > 0)).any() and not geographic:
            scale = float(np.median(lengths[compared] / straight[compared]))
        else:
            plane_unit = length_unit_named(self._config.get("short_length", "")) or "m"
            scale = METRES["m" if geographic else plane_unit] / units.metres
        message = f"{missing.sum():,} links have no length, and count as straight lines between their nodes."
        self._notes.append(Note("straight-lines", message))
        return np.where(missing, straight * scale, lengths), units

    def _classes(self, states: list[State], periods: Mapping[int, list[Period]]) -> list[str]:
        """Each link's class of road, going by the most that it allows at any time of the day."""
        columns = [self._links.texts(name) for name in ("facility_type", "link_type_name")]
        classes = []
        for link, (usual, *kinds) in enumerate(zip(states, *columns, strict=True)):
            own = class_name(filter(None, kinds))
            day = [period.state for period in whole_day(usual, periods[link])] if link in periods else [usual]
            allowed = {self._access(state) for state in day}
            best = next(access for access in Access if access in allowed)
            is_connector = "connector" in own and not usual.allowed_uses  # which has no lanes
            keeps_class = best is Access.CAR or is_connector or (own in FOOTWAYS and not usual.allowed_uses)
            classes.append(own if keeps_class else best.value)
        if self._uses.unknown:
            listed = ", ".join(sorted(self._uses.unknown)[:8])
            self._notes.append(Note("unknown-uses", f"These uses are unknown, and count as cars: {listed}."))
        return classes

    def _access(self, state: State) -> Access:
        return self._uses.access(state.allowed_uses, state.lanes)

    def _kept(self, classes: list[str]) -> list[int]:
        """The links that can be travelled, loops aside."""
        proper = np.flatnonzero(self._tails != self._heads).tolist()
        links = [link for link in proper if classes[link] != Access.NOBODY.value]
        if not links:
            raise InputError(f"{self._links.place}: no link between two different nodes is open to cars.")
        if closed := len(proper) - len(links):
            message = f"{closed:,} links are left out, as they have no lanes or allow no ordinary car."
            self._notes.append(Note("closed", message, place=self._links.place))
        kept, notes = usable([classes[link] for link in links], self._model.footways)
        self._notes += notes
        return [links[at] for at in kept]

    def _changes(
        self, link: int, usual: State, periods: list[Period], kmh: float, metres: float, units: Units
    ) -> list[Change]:
        """The parts of the day in which a link differs from its row. It is closed if it allows less then."""
        day, changes = list(whole_day(usual, periods)), []
        best = next(access for access in Access if any(self._access(own.state) is access for own in day))
        for start, end, state in day:
            is_open = self._access(state) is best and (state.free_speed != 0 or usual.free_speed == 0)
            speed = state.free_speed * units.kmh if state.free_speed > 0 else kmh
            tolls = {} if state.toll == usual.toll or math.isnan(state.toll) else {"toll": state.toll}
            if not is_open or speed != kmh or tolls:
                changes.append(Change(link, start, end, metres / speed * 3.6 if is_open else math.inf, tolls))
        return changes

    def _note_periods(self, changes: list[Change], seconds: Floats, delay: Floats) -> None:
        """Tell of the changes. A link whose speed changes has its own rush hour, so it gets no `delay`."""
        if "link_tod" not in self._tables:
            return
        timed = [change.arc for change in changes if change.seconds not in (math.inf, seconds[change.arc])]
        delay[timed] = 0
        day = self._model.day if self._model.day == "holiday" else self._model.day.capitalize()
        message = (
            f"On a {day}, {len({change.arc for change in changes}):,} links close or change their speed or "
            "toll over the day. For another day, use --day."
        )
        if timed:
            message += " Those whose speed changes get no modelled peak delay."
        self._notes.append(Note("day", message, values={"option": "day"}))

    def _attributes(self, states: list[State], lengths: Floats, *, has_tolls: bool) -> dict[str, Floats]:
        """Every column of numbers that are not all 0, with toll and length last. A blank counts as 0."""
        attributes = {}
        for name in self._links.headers:
            if name in _NO_COSTS or name.endswith("_id") or name.startswith(("vdf_", "ruc_")):
                continue
            try:
                values = self._links.numbers(name)
            except InputError as error:
                given = [osm.number(text) for text in self._links.texts(name) if text]
                if adds_up(name) and np.isfinite(given).mean() > 0.5:
                    self._notes.append(Note("not-a-cost", f"{error} So it is no cost."))
                continue
            if (values > 0).any():
                attributes[name] = np.nan_to_num(values)
                if adds_up(name) and (blanks := np.isnan(values).sum()):
                    message = f"{name} is missing on {blanks:,} links, and counts as 0 there."
                    self._notes.append(Note("missing-values", message, values={"attribute": name}))
        tolls = np.nan_to_num([state.toll for state in states])
        return attributes | ({"toll": tolls} if has_tolls or tolls.any() else {}) | {"length": lengths}

    def _shapes(self, positions: Floats | None) -> tuple[Shape, ...]:
        if positions is None:
            return ()
        table = self._tables.get("geometry")
        shared = dict(zip(table.ids("geometry_id"), table.texts("geometry"), strict=True)) if table else {}
        keys = self._links.ids("geometry_id", required=False)
        shapes = tuple(
            osm.bends(own or shared.get(key, ""), positions[tail])
            for own, key, tail in zip(self._links.texts("geometry"), keys, self._tails, strict=True)
        )
        return shapes if any(shapes) else ()

    def _directed(self, roads: RoadMap, kept: list[int]) -> RoadMap:
        """The kept links as arcs. Where `directed` is blank, a dir_flag of 0 marks a link as undirected."""
        directed, flags = self._links.answers("directed"), self._links.ids("dir_flag", required=False)
        pairs = set(zip(self._tails.tolist(), self._heads.tolist(), strict=True))
        arcs, turned = list[int](), list[bool]()
        for link in kept:
            is_alone = (self._heads[link], self._tails[link]) not in pairs
            both = directed[link] is False or (directed[link] is None and flags[link] == "0" and is_alone)
            arcs += [link, link] if both else [link]
            turned += [False, True] if both else [False]
        roads = with_arcs(roads, arcs, turned)
        is_settled = self._model.two_way or None not in directed
        if not is_settled and (warning := one_way_warning(roads.tails, roads.heads, self._links.place)):
            self._notes.append(warning)
        return roads
