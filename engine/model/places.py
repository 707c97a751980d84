"""Places as people name them: a node, a street, a crossing, a named place or "latitude,longitude"."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np
import shapely

from engine.arrays import Ints
from engine.errors import InputError
from engine.model.checks import some
from engine.model.node_map import NEIGHBOURHOOD, REACH, NodeMap
from engine.model.scenery import Scenery
from engine.notes import Note

T = TypeVar("T")
_JUNCTION = 100
"""In metres: the size of a crossing of dual carriageways, or of a roundabout."""
_SETTLEMENTS = ("city", "town", "district", "neighbourhood")
_SITES = ("site", "park", "sand")
_MOST_NUMBERED = 100
"""Up to so many nodes, their numbers are what the user knows them by, unless the network is a real town."""
_MOST_SUGGESTED = 6
_AND = re.compile(r"\s*[&/]\s*|\s+and\s+", re.IGNORECASE)
_HOUSE = re.compile(r"^\d+\s?[a-z]?,?\s+|,?\s+\d+\s?[a-z]?$", re.IGNORECASE)
_DEGREES = r"([-+]?\d{1,3}(?:[.,]\d+)?)\s*°?\s*"
_POINT = re.compile(rf"[(\[]?\s*{_DEGREES}([NS]?)[,;\s]\s*{_DEGREES}([EW]?)\s*[)\]]?", re.IGNORECASE)


@dataclass(frozen=True, eq=False, repr=False)
class Places:
    """The index of a network's names. Its parts are built when needed."""

    nodes: tuple[str, ...]
    node_labels: Mapping[str, str]
    arc_names: tuple[str, ...]
    scenery: Scenery | None
    map: NodeMap

    def find(self, text: str) -> int:
        """The node that a text stands for. Unless there is just one, InputError names the candidates."""
        if text in self._exact:
            return self._exact[text]
        text = text.strip().replace("−", "-")
        if not text:
            raise InputError("A place is needed, but the text is empty.")
        found = self._candidates(text)
        if not found:
            raise InputError(self._unknown(text))
        if len(found) > 1:
            choices = self._choices(found[:_MOST_SUGGESTED], text)
            message = f'"{text}" fits {len(found):,} places. Give one of {some(choices, len(found))}.'
            raise InputError(Note("ambiguous-place", message, "problem", values={"candidates": choices}))
        return found[0]

    @cached_property
    def labels(self) -> Mapping[str, str]:
        """Node → what to call it: its label; or its streets, if its name is a mere number."""
        real = self.map.geographic and (self.scenery is not None or bool(self._streets))
        if not (real or (self._streets and len(self.nodes) > _MOST_NUMBERED)):
            return self.node_labels
        meeting: dict[int, Counter[str]] = defaultdict(Counter)
        for name, tail, head in zip(
            self.arc_names, self.map.tails.tolist(), self.map.heads.tolist(), strict=False
        ):
            for street in _streets_in(name):
                meeting[tail][street] += 1
                meeting[head][street] += 1
        streets = {node: [name for name, _ in names.most_common(2)] for node, names in meeting.items()}
        labels = {node: " & ".join(names) for node, names in streets.items()}
        if real and (unnamed := [node for node in range(len(self.nodes)) if node not in streets]):
            labels |= self._by_surroundings(unnamed, streets)
        numbered = {
            self.nodes[node]: own for node, own in labels.items() if self.nodes[node].lstrip("-").isdigit()
        }
        return numbered | dict(self.node_labels)

    @property
    def by_streets(self) -> bool:
        """Whether nodes are known by their streets, and so paths too."""
        return len(self.labels) > len(self.node_labels)

    def _by_surroundings(self, nodes: list[int], streets: Mapping[int, list[str]]) -> dict[int, str]:
        """Labels for nodes that lie on no named street."""
        assert self.map.positions is not None
        labels = {node: "{1:.5f},{0:.5f}".format(*self.map.positions[node]) for node in nodes}
        features = [own for own in (self.scenery or Scenery()).of_kind(*_SETTLEMENTS, "site") if own.name]
        names = [own[0] for own in streets.values()] + [feature.name for feature in features]
        tree = shapely.STRtree(
            [*self.map.points[list(streets)], *(self.map.centre(own.shape) for own in features)]
        )
        pairs = tree.query_nearest(self.map.points[nodes], NEIGHBOURHOOD, all_matches=False)
        labels |= {nodes[own]: f"near {names[near]}" for own, near in pairs.T.tolist()}
        return labels

    def unique_name(self, node: int) -> str:
        """A node's label, with its name if the label alone would not find it."""
        name = self.nodes[node]
        label = self.labels.get(name, name)
        return label if self._finds(label) == [node] else f"{label} ({name})"

    def usable(self, node: int) -> int:
        """This node if one can drive to it and away from it, and else the nearest such node."""
        return self.map.usable(node)

    # Reading a text

    def _candidates(self, text: str) -> list[int]:
        """A node for each place that the text can mean, by the most literal reading that fits any."""
        if text in self._exact:
            return [self._exact[text]]
        if self.map.geographic and (point := _POINT.fullmatch(text)):
            return [self._at(text, *point.groups())]
        label, _, name = text.removesuffix(")").rpartition(" (")
        if name in self._indices and label == self.labels.get(name, name):
            return [self._indices[name]]
        for partly in (False, True):
            if (
                found := self._named(text, partly)
                or self._crossings(text, partly)
                or self._within(text, partly)
            ):
                return list(dict.fromkeys(found))
        return []

    def _finds(self, text: str) -> list[int]:
        try:
            return self._candidates(text)
        except InputError:
            return []

    def _named(self, text: str, partly: bool) -> list[int]:
        """A whole name is that of a node, or else of a place, or else of a street. A part can be of any."""
        if not partly and (nodes := self._by_folded_name.get(_folded(text))):
            return nodes
        found = [node for _, nodes in _matching(self._by_label, text, partly) for node in nodes]
        for index in self._features:
            if partly or not found:
                for _, points in _matching(index, text, partly):
                    found += [
                        self.map.near(points[group[0]], text) for group in self.map.groups(points, REACH)
                    ]
        if partly or not found:
            streets = [
                self.map.ends(np.take(arcs, part))
                for _, arcs in _matching(self._streets, text, partly)
                for part in self.map.parts(arcs)
            ]
            found += self._middles(streets, text, needed=not found)
        return found

    def _middles(self, streets: list[Ints], text: str, *, needed: bool) -> list[int]:
        """The middle of each street that can be reached. That another of its name cannot does no harm."""
        found, errors = [], []
        for nodes in streets:
            try:
                found.append(self.map.middle(nodes, text))
            except InputError as error:
                errors.append(error)
        if needed and errors and not found:
            raise errors[0]
        return found

    def _crossings(self, text: str, partly: bool) -> list[int]:
        found: list[int] = []
        for mark in list(_AND.finditer(text))[:4]:
            ones, others = (
                self._street_nodes(own, partly) for own in (text[: mark.start()], text[mark.end() :])
            )
            pairs = [(ones[one], others[other]) for one in ones for other in others if one != other]
            nodes = np.unique([node for one, other in pairs for node in one & other]).astype(int)
            if self.map.geographic and pairs and not len(nodes):  # they may meet at a roundabout
                one, other = (np.array(sorted(set().union(*own.values()))) for own in (ones, others))
                close, _ = shapely.STRtree(self.map.points[other]).query(
                    self.map.points[one], "dwithin", _JUNCTION / 2
                )
                nodes = np.unique(one[close]) if ones.keys().isdisjoint(others) else nodes
            groups = self.map.groups(self.map.points[nodes], _JUNCTION)
            found += [self.map.middle(nodes[group], text) for group in groups]
        return found

    def _within(self, text: str, partly: bool) -> list[int]:
        """Read "Mill Road, Eastend": the part of that street which is nearest to that settlement."""
        name, _, area = text.rpartition(",")
        centres = [point for _, points in _matching(self._features[0], area, False) for point in points]
        if not (name and centres):
            return []
        streets = list(self._street_nodes(name, partly).values())
        found = sorted(streets[0]) if len(streets) == 1 else self._named(name, False)
        nodes = np.array(found or self._crossings(name, partly), int)
        gaps = shapely.distance(self.map.points[nodes], shapely.MultiPoint(centres))
        if not len(nodes) or gaps.min() > NEIGHBOURHOOD:
            return []
        return [self.map.middle(nodes[[gaps.argmin()]], text)]

    def _street_nodes(self, text: str, partly: bool) -> dict[str, set[int]]:
        matches = _matching(self._streets, text, False) or _matching(self._streets, text, partly)
        return {name: set(self.map.ends(arcs).tolist()) for name, arcs in matches}

    def _at(self, text: str, latitude: str, south: str, longitude: str, west: str) -> int:
        y = float(latitude.replace(",", ".")) * (-1 if south.upper() == "S" else 1)
        x = float(longitude.replace(",", ".")) * (-1 if west.upper() == "W" else 1)
        return self.map.node_at(x, y, text)

    # Messages

    def _choices(self, nodes: list[int], text: str) -> list[str]:
        """What to type for each of the places that a text fits: its whole name, its area, or its junction."""
        whole = {tuple(self._finds(name)): name for _, name in _matching(self._spellings, text, True)[:30]}
        texts = {node: whole.get((node,)) or self._with_area(node, text) for node in nodes}
        uses = Counter(texts.values())
        return [own if own and uses[own] == 1 else self._crossing_at(node) for node, own in texts.items()]

    def _crossing_at(self, node: int) -> str:
        """A near crossing that can be typed, if possible on the same street. People know no node's number."""
        streets = set(self.labels.get(self.nodes[node], "").split(" & "))
        labels = [self.labels.get(self.nodes[own], "") for own in self.map.around(node)]
        labels.sort(key=lambda label: streets.isdisjoint(label.split(" & ")))
        crossings = (label for label in labels if " & " in label and len(self._finds(label)) == 1)
        return next(crossings, "") or self.unique_name(node)

    def _with_area(self, node: int, text: str) -> str:
        """An ambiguous text with the settlement that makes it lead to this node, or ""."""
        areas = self.scenery.of_kind(*_SETTLEMENTS) if self.scenery and self.map.geographic else ()
        gaps = {area.name: self.map.points[node].distance(self.map.centre(area.shape)) for area in areas}
        local = f"{text}, {min(gaps, key=gaps.__getitem__)}" if gaps else ""
        near = shapely.dwithin(self.map.points[self._finds(local)], self.map.points[node], 2 * REACH)
        return local if near.any() else ""

    def _unknown(self, text: str) -> str:
        if self._streets:
            kinds = ["a street", 'a crossing as in "Mill Road & High Street"', "a node's name"]
            kinds[2:2] = ["a named place"] * any(self._features) + [
                '"latitude,longitude"'
            ] * self.map.geographic
            problem, help_ = f'There is no place "{text}".', f"Give {', '.join(kinds[:-1])}, or {kinds[-1]}."
        else:
            shown = [self.labels.get(name, name) for name in self.nodes[:8]]
            problem, help_ = f'There is no node "{text}".', f"The nodes are {some(shown, len(self.nodes))}."
        streets = _AND.split(text)
        if len(streets) == 2 and (known := [own for own in streets if self._street_nodes(own, True)]):
            if len(known) == 2:
                return f'"{streets[0]}" and "{streets[1]}" do not meet.'
            text = streets[streets[0] == known[0]]
            problem = f'There is no street "{text}".'
        if _POINT.fullmatch(text) and "." in text:
            return f"{problem} The network's nodes have no latitude and longitude."
        if (street := _HOUSE.sub("", text)) != text and self._street_nodes(street, True):
            return f'{problem} House numbers are not known. Give "{street}", or a crossing on it.'
        spellings = self._spellings
        close = difflib.get_close_matches(_folded(text)[:100], spellings, 3, 0.75)
        return f"{problem} " + (
            f"Did you mean {some([spellings[own] for own in close])}?" if close else help_
        )

    # Indices

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {name: node for node, name in enumerate(self.nodes)}

    @cached_property
    def _exact(self) -> dict[str, int]:
        """The names, and the labels that only one node has."""
        uses = Counter(self.node_labels.values())
        labelled = ((self.node_labels.get(name), node) for name, node in self._indices.items())
        return {label: node for label, node in labelled if label and uses[label] == 1} | self._indices

    @cached_property
    def _spellings(self) -> dict[str, str]:
        features = self.scenery.of_kind(*_SETTLEMENTS, *_SITES) if self.scenery else ()
        names = {street for name in set(self.arc_names) for street in _streets_in(name)}
        names.update(self.node_labels.values(), (feature.name for feature in features))
        names.update(self.nodes if len(self.nodes) > 8 else ())  # Fewer are all listed.
        return {_folded(name): name for name in sorted(names) if _is_street(name)}

    @cached_property
    def _by_folded_name(self) -> dict[str, list[int]]:
        return _index((name, node) for node, name in enumerate(self.nodes) if _is_street(name))

    @cached_property
    def _by_label(self) -> dict[str, list[int]]:
        return _index((self.node_labels.get(name, ""), node) for node, name in enumerate(self.nodes))

    @cached_property
    def _streets(self) -> dict[str, list[int]]:
        return _index(
            (street, arc) for arc, name in enumerate(self.arc_names) for street in _streets_in(name)
        )

    @cached_property
    def _features(self) -> list[dict[str, list[shapely.Point]]]:
        """The settlements, and then the other named places."""
        scenery = self.scenery if self.scenery and self.map.positions is not None else Scenery()
        return [
            _index(
                (feature.name, self.map.centre(part))
                for feature in scenery.of_kind(*kinds)
                if feature.name
                for part in shapely.get_parts(feature.shape)
            )
            for kinds in (_SETTLEMENTS, _SITES)
        ]


def _is_street(name: str) -> bool:
    """Whether a name is more than a number."""
    return any(map(str.isalpha, name))


@lru_cache(maxsize=4096)
def _streets_in(arc_name: str) -> tuple[str, ...]:
    """An arc that was merged from several streets has all their names."""
    return tuple(filter(_is_street, arc_name.split(" / ")))


def _folded(name: str) -> str:
    """A name's words, without case, accents and punctuation."""
    plain = "".join(
        own for own in unicodedata.normalize("NFKD", name.casefold()) if not "\u0300" <= own <= "\u036f"
    )
    return " ".join("".join(" " if unicodedata.category(own)[0] == "P" else own for own in plain).split())


def _index(entries: Iterable[tuple[str, T]]) -> dict[str, list[T]]:
    spelt, index = defaultdict[str, list[T]](list), defaultdict[str, list[T]](list)
    for name, entry in entries:
        spelt[name].append(entry)
    for name, own in spelt.items():
        index[_folded(name)] += own
    return {name: own for name, own in index.items() if name}


def _matching(index: Mapping[str, T], text: str, partly: bool) -> list[tuple[str, T]]:
    """The entry with this name. If `partly`, those that hold its words. The last may be cut short."""
    wanted = _folded(text)
    if not partly:
        return [(wanted, index[wanted])] if wanted in index else []
    if sum(map(str.isalpha, wanted)) < 3:
        return []
    names = [name for name in index if wanted in name]
    whole = [name for name in names if f" {wanted} " in f" {name} "]
    cut = [] if wanted[-1].isdigit() else [name for name in names if f" {wanted}" in f" {name}"]
    # "Mill Str." is short for Mill Street, and not for Old Mill Street.
    short = [name for name in cut if name.startswith(wanted) and " " not in name[len(wanted) :]]
    return [(name, index[name]) for name in whole or (short if " " in wanted else []) or cut]
