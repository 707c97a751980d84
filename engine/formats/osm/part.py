"""Which part of a region's file to keep."""

import re
from typing import NamedTuple

from osmium.filter import TagFilter

from engine.errors import InputError, question
from engine.formats.osm.objects import OsmFile
from engine.model.people import Box, metres_per_degree
from engine.roads.model import RoadModel

_RANKS = ("city", "town", "village", "borough", "suburb", "quarter", "hamlet", "neighbourhood")
_POINT = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*")
_CHOICES = 6


class _Place(NamedTuple):
    """They sort by importance."""

    rank: int
    minus_population: int
    name: str
    point: str
    names: frozenset[str]


def part_to_keep(file: OsmFile, model: RoadModel, name: str) -> Box | None:
    """The model's box, or the square that reaches `within_km` each way from the place `around`."""
    if model.around is None:
        return model.box
    found = _POINT.fullmatch(model.around) or _POINT.fullmatch(_point_of(file, model.around, name))
    assert found
    latitude, longitude = float(found[1]), float(found[2])
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError(f'"{model.around}" is no point on Earth. Give the latitude first, as in 49.41,8.69.')
    wide, high = (1000 * model.within_km / metres_per_degree(latitude)).tolist()
    return longitude - wide, latitude - high, longitude + wide, latitude + high


def too_large(file: OsmFile, model: RoadModel, name: str) -> InputError:
    """The question which part to keep, with the file's largest places as its choices."""
    if model.around is not None:
        message = f"{name} has too many roads within {model.within_km:g} km. How far should the part reach?"
        nearer = (round(model.within_km * share, 1) for share in (0.5, 0.25))
        return question("too-large", message, "within_km", {km: f"{km:g} km" for km in nearer}, name)
    message = (
        f"{name} is too large to be read whole. Keep a box, or {model.within_km:g} km around a place or "
        'around "latitude,longitude". Around which place?'
    )
    return question(
        "too-large", message, "around", {own.name: own.name for own in _places(file)[:_CHOICES]}, name
    )


def _point_of(file: OsmFile, wanted: str, name: str) -> str:
    places = _places(file)
    named = [place for place in places if wanted.strip().casefold() in place.names]
    if not named:
        message = f'{name} has no town, village or district "{wanted}". Which part should be kept?'
        raise question(
            "unknown-place", message, "around", {own.name: own.name for own in places[:_CHOICES]}, name
        )
    if len(alike := [place for place in named if place.rank == named[0].rank]) > 1:
        choices = {place.point: f"{place.name} at {place.point}" for place in alike[:_CHOICES]}
        raise question(
            "which-place", f'{name} has several places "{wanted}". Which is meant?', "around", choices, name
        )
    return named[0].point


def _places(file: OsmFile) -> list[_Place]:
    return sorted(
        _Place(
            _RANKS.index(node.tags["place"]),
            -int(re.sub(r"[^0-9]", "", node.tags.get("population", ""))[:9] or 0),
            node.tags["name"],
            f"{node.lat:.4f},{node.lon:.4f}",
            frozenset(value.casefold() for key, value in node.tags if key.partition(":")[0] == "name"),
        )
        for node in file.nodes(TagFilter(*(("place", rank) for rank in _RANKS)))
        if "name" in node.tags
    )
