"""The chart of how time grows with the grid, as a small SVG with two logarithmic axes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from benchmarks.measuring import shape
from engine import GridSpec

WIDTH, HEIGHT = 720, 400
LEFT, RIGHT, TOP, BOTTOM = 76, 690, 56, 344
COLOURS = ("#0072b2", "#d55e00", "#009e73")


@dataclass
class Series:
    """One method's (nodes, seconds). If it was `stopped`, the last time is only a lower bound."""

    points: list[tuple[int, float]] = field(default_factory=list)
    stopped: bool = False


def growth_chart(grids: Sequence[GridSpec], series: Mapping[str, Series]) -> str:
    """The text of the SVG file."""
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" '
            'font-family="sans-serif" font-size="13" fill="#222">',
            "<title>Seconds to the exact front, by the size of the grid</title>",
            f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
            *_marks(grids, series),
            "</svg>\n",
        ]
    )


def _marks(grids: Sequence[GridSpec], series: Mapping[str, Series]) -> Iterator[str]:
    nodes = [grid.base * grid.height for grid in grids]
    powers = [math.log10(seconds) for one in series.values() for _, seconds in one.points]
    low, high = math.floor(min(powers)), math.floor(max(powers)) + 1
    least, most = min(nodes) / 1.2, max(nodes) * 1.1

    def x(count: int) -> int:
        return round(LEFT + (RIGHT - LEFT) * math.log(count / least) / math.log(most / least))

    def y(seconds: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * (math.log10(seconds) - low) / (high - low))

    for tick in (10.0**power for power in range(low, high + 1)):
        yield f'<path d="M{LEFT} {y(tick)}H{RIGHT}" stroke="#ddd"/>'
        yield _text(LEFT - 8, y(tick) + 4, f"{tick:,g}", "end")
    for grid, count in zip(grids, nodes, strict=True):
        yield _text(x(count), BOTTOM + 20, shape(grid), "middle")
    yield _text((LEFT + RIGHT) // 2, BOTTOM + 44, "Grid, placed by its number of nodes", "middle")
    yield f'<g transform="rotate(-90)">{_text(-(TOP + BOTTOM) // 2, 20, "Seconds, one thread", "middle")}</g>'
    for index, ((name, one), colour) in enumerate(zip(series.items(), COLOURS, strict=True)):
        places = [(x(count), y(seconds)) for count, seconds in one.points]
        finished = places[: len(places) - one.stopped]
        yield _line(finished, colour, "none")
        yield from (_dot(*place, colour, colour) for place in finished)
        if one.stopped:
            yield _line(places[-2:], colour, "4 4") + _dot(*places[-1], colour, "white")
        yield _dot(LEFT + 140 * index, 26, colour, colour) + _text(LEFT + 140 * index + 12, 30, name, "start")
    yield _dot(LEFT + 460, 26, "#555", "white") + _text(LEFT + 472, 30, "stopped unfinished", "start")


def _text(x: int, y: int, words: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'


def _dot(x: int, y: int, colour: str, fill: str) -> str:
    return f'<circle cx="{x}" cy="{y}" r="4" stroke="{colour}" stroke-width="2" fill="{fill}"/>'


def _line(places: Sequence[tuple[int, int]], colour: str, dashes: str) -> str:
    points = " ".join(f"{x},{y}" for x, y in places)
    stroke = f'stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
    return f'<polyline points="{points}" fill="none" {stroke}/>'
