"""A study's results as tables, with the paper's figures beside ours."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import pandas as pd

from engine.batch.pools import Record
from engine.errors import InputError
from engine.generator import GridSpec
from engine.study.instance import Instance
from engine.study.paper import paper_figures
from engine.study.statistics import STATISTICS, TABLES

_Row = tuple[int, str]
"""A class, or 0 for all; and a cost type, or "" for all."""


@dataclass(frozen=True, repr=False)
class StudyResults:
    """The instances of a study that have ended so far.

    An instance that reached the time limit is counted as such, and left out of the averages.
    """

    CAVEAT: ClassVar = (
        "The instances and the hardware differ from the paper's. Ours come from our own generator with the "
        "same settings, so counts should be alike but not equal. The paper's times are from a 1 GHz "
        "Pentium III, so they say little about which program is faster."
    )

    _instances: tuple[Instance, ...]
    _records: dict[Instance, Record]
    _failures: dict[Instance, str]

    @property
    def total(self) -> int:
        """The number of instances in the study."""
        return len(self._instances)

    @property
    def done(self) -> int:
        """The number of instances with a result, including those that reached a limit."""
        return len(self._records)

    @property
    def cut_short(self) -> dict[str, str]:
        """Instance name → the limit that it reached."""
        return {each.name: record["stopped"] for each, record in self._records.items() if record["stopped"]}

    @property
    def failures(self) -> dict[str, str]:
        """Instance name → what went wrong."""
        return {instance.name: text for instance, text in self._failures.items()}

    @property
    def titles(self) -> dict[str, str]:
        """The tables that this study fills, "2" to "6" and "4.7", with their titles."""
        return {key: table.title for key, table in TABLES.items() if any(map(table.covers, self._instances))}

    def summary(self) -> pd.DataFrame:
        """One row for each cell of each table: `ours`, `paper`, and how many `instances` ours is over."""
        cells = []
        for table in self.titles:
            for (paper_class, costs), instances in self._rows(table).items():
                records, paper = self._complete(instances), self._paper(table, (paper_class, costs))
                cells += [
                    {
                        "table": table,
                        "class": str(paper_class or "all"),
                        "costs": costs or "all",
                        "statistic": name,
                        "label": STATISTICS[name].label,
                        "ours": STATISTICS[name].over(records),
                        "paper": paper.get(name),
                        "instances": len(records),
                    }
                    for name in TABLES[table].statistics
                ]
        return pd.DataFrame(cells).astype({"ours": float, "paper": float})

    def instances(self) -> pd.DataFrame:
        """One row for each instance: its `status`, its table, and its own value of every statistic.

        `release` and `machine` say what solved it. They are "unknown" in the results of the first release.
        """
        rows = []
        for instance in self._instances:
            record = self._records.get(instance)
            unsolved = "failed" if instance in self._failures else "not run"
            rows.append(
                {
                    "table": next(key for key in "3456" if TABLES[key].covers(instance)),
                    "class": str(instance.paper_class),
                    "costs": instance.costs,
                    "criteria": instance.criteria,
                    "seed": instance.seed,
                    "status": (record["stopped"] or "solved") if record else unsolved,
                    "error": self._failures.get(instance, ""),
                }
                | {name: record.get(name, "unknown") if record else "" for name in ("release", "machine")}
                | {name: each.over([record]) if record else None for name, each in STATISTICS.items()}
            )
        return pd.DataFrame(rows).astype(dict.fromkeys(STATISTICS, float))

    def markdown(self, table: str | None = None, *, paper: str = "({})") -> str:
        """One table, or all with their titles. The paper's figure follows ours, in the format `paper`.

        A table with no instance that has ended holds the paper's figures alone.
        """
        if table is None:
            return "\n\n".join(
                f"### {title}\n\n{self.markdown(key, paper=paper)}" for key, title in self.titles.items()
            )
        if table not in self.titles:
            raise InputError(f'This study has no table "{table}". Its tables are {", ".join(self.titles)}.')
        lines = list(self._lines(table, paper))
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
        return "\n".join(
            f"| {' | '.join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])} |"
            for first, *rest in lines
        )

    def _lines(self, table: str, aside: str) -> Iterator[list[str]]:
        """Statistics run down the page, because there are more of them than classes and cost types."""
        rows = self._rows(table)
        begun = self._has_begun(table)
        if not begun:
            rows = {row: own for row, own in rows.items() if paper_figures(table, *row)}
        yield [f"Ours {aside.format('paper')}" if begun else "The paper", *(_heading(*row) for row in rows)]
        if begun:
            yield ["Instances", *map(self._count, rows.values())]
        if table == "2":
            specs = [GridSpec.preset(paper_class) for paper_class, _ in rows]
            yield ["Grid size", *(f"{spec.base}×{spec.height}" for spec in specs)]
            yield ["Waiting", *("yes" if own[0].waiting else "no" for own in rows.values())]
        for name in TABLES[table].statistics:
            statistic, papers = STATISTICS[name], [self._paper(table, row).get(name) for row in rows]
            if begun:
                ours = (_rounded(statistic.over(self._complete(own))) for own in rows.values())
                brackets = ("" if paper is None else " " + aside.format(f"{paper:,g}") for paper in papers)
                yield [statistic.label, *map(str.__add__, ours, brackets)]
            elif any(paper is not None for paper in papers):
                yield [statistic.label, *("–" if paper is None else f"{paper:,g}" for paper in papers)]

    def _has_begun(self, table: str) -> bool:
        return any(map(TABLES[table].covers, [*self._records, *self._failures]))

    def _paper(self, table: str, row: _Row) -> dict[str, float | None]:
        """The paper's figures. Those over all its kinds of grid do not stand beside ours over a few."""
        if row == (0, "") and self._has_begun(table):
            kinds = {(each.paper_class, each.costs) for each in self._records if TABLES[table].covers(each)}
            if len(kinds) < 2 * len(GridSpec.COST_TYPES):
                return {}
        return paper_figures(table, *row)

    def _rows(self, table: str) -> dict[_Row, list[Instance]]:
        covered = list(filter(TABLES[table].covers, self._instances))
        rows: dict[_Row, list[Instance]] = {}
        for instance in covered:
            row = instance.paper_class, "" if table == "2" else instance.costs
            rows.setdefault(row, []).append(instance)
        return rows | {(0, ""): covered} if table == "4.7" else rows

    def _complete(self, instances: list[Instance]) -> list[Record]:
        records = filter(None, map(self._records.get, instances))
        return [record for record in records if not record["stopped"]]

    def _count(self, instances: list[Instance]) -> str:
        complete = len(self._complete(instances))
        others = {
            "cut short": sum(each in self._records for each in instances) - complete,
            "failed": sum(each in self._failures for each in instances),
        }
        text = str(complete) if complete == len(instances) else f"{complete} of {len(instances)}"
        return text + "".join(f", {count} {what}" for what, count in others.items() if count)


def _heading(paper_class: int, costs: str) -> str:
    return f"Class {paper_class} {costs}".strip() if paper_class else "All"


def _rounded(value: float | None) -> str:
    """Whole from 100 up, else with at least one decimal and two significant digits."""
    if value is None:
        return "–"
    if value >= 100 or value == int(value):
        return f"{value:,.0f}"
    return f"{value:.{min(5, max(1, 1 - math.floor(math.log10(value))))}f}"
