"""Breaks each pruning device on purpose, and expects the tests to fail: `python -m tests.mutations`.

Each mutation is made in a copy of the checkout, and compiles the kernels anew.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import click

ROOT = Path(__file__).parents[1]


class Mutation(NamedTuple):
    file: str
    """Under engine/."""
    old: str
    new: str
    tests: str
    """Under tests/engine/: those that must notice."""


_SEARCH, _TWINS = "solvers/bound_set/depth_first.py", "solvers/bound_set/prefix_dominance.py"
_ROUNDS, _LENGTHS = "solvers/bound_set/rounds.py", "solvers/bound_set/length_bounds.py"
_BOUNDS = "solvers/bounds.py"
_FAMILIES, _DOMINANCE = "solvers/test_families.py", "solvers/test_prefix_dominance.py"
_EXTREMES = "solvers/test_extreme_costs.py"

MUTATIONS = {
    "u-turn": Mutation(_SEARCH, "all_corners if turns_back else window", "window", _FAMILIES),
    "closed-window": Mutation(
        _SEARCH, "relies_on[depth], depth - 1)", "relies_on[depth], depth)", _DOMINANCE
    ),
    "blockers": Mutation(_TWINS, "if shallowest != UNVISITED:", "if shallowest <= depth:", _FAMILIES),
    "blockers-of-children": Mutation(
        _TWINS, "shallowest)\n    if shallowest ==", "depth)\n    if shallowest ==", _FAMILIES
    ),
    "blockers-of-twins": Mutation(
        _TWINS,
        "shallowest)\n                twins.counts",
        "depth)\n                twins.counts",
        _DOMINANCE,
    ),
    "twin-profiles": Mutation(_TWINS, "_DROPPED_BITS = 12", "_DROPPED_BITS = 62", _DOMINANCE),
    "twins-across-passes": Mutation(_ROUNDS, "prefix_dominance.forget(lane.twins)", "pass", _FAMILIES),
    "lanes": Mutation(_ROUNDS, "giver.twins.relies_on[:rows] = taker", "taker", _DOMINANCE),
    "inflation": Mutation(_ROUNDS, "aim.shrink / (1 + aim.inflation)", "aim.shrink", _FAMILIES),
    "windows": Mutation(_SEARCH, "= lane.points[0, found],", "= lane.points[0, found + 1],", _FAMILIES),
    "lazy-bounds": Mutation(
        _SEARCH,
        "fill(lane.levels, _UNKNOWN)",
        "fill(lane.levels[: branch.arc % 8 * 32], _UNKNOWN)",
        _FAMILIES,
    ),
    "whole-values": Mutation(_SEARCH, "np.ceil(limit) - 0.999", "np.ceil(limit) - 1.001", _FAMILIES),
    "prices": Mutation(_BOUNDS, "(-1.0 if part else 1.0)", "(-0.8 if part else 1.0)", _FAMILIES),
    "rounding-of-prices": Mutation(_BOUNDS, "* (TOLERANCE / 10)", "* 0", _EXTREMES),
    "underflow": Mutation(_SEARCH, "if level >= TINY else -TINY", "if level >= 0 else -TINY", _EXTREMES),
    "impossible-times": Mutation("solvers/prefixes.py", " + lesser(own, repeat(0.0))", "", _FAMILIES),
    "length-bounds": Mutation(
        _LENGTHS,
        "length - column.lengths[arc], 0)",
        "length - (not column.at_least) - column.lengths[arc], 0)",
        _FAMILIES,
    ),
    "dead-ends": Mutation(_SEARCH, "relies_on[depth], shallowest)", "relies_on[depth], depth)", _DOMINANCE),
    "triangles": Mutation("solvers/two_phase.py", "@ weights).max(", "@ weights).min(", _FAMILIES),
    "critical-nodes": Mutation(
        "solvers/label_correcting/labels.py",
        "if labels.visits[row, word] & ~labels.visits[other, word]:",
        "if labels.visits[row, word] & ~labels.visits[row, word]:",
        _FAMILIES,
    ),
    "directions": Mutation(
        "results/pareto.py", "logs[:, 0] - logs[:, 1]", "np.arctan2(*points.T)", "results/test_pareto.py"
    ),
}


def mutated_source(mutation):
    source = (ROOT / "engine" / mutation.file).read_text(encoding="utf-8")
    assert source.count(mutation.old) == 1, f"{mutation.old!r} must occur once in {mutation.file}"
    return source.replace(mutation.old, mutation.new)


def failing_test(mutation):
    """The first test that fails on the mutated engine, or None."""
    with tempfile.TemporaryDirectory() as folder:
        for package in ("engine", "tests"):
            shutil.copytree(
                ROOT / package, Path(folder, package), ignore=shutil.ignore_patterns("__pycache__")
            )
        shutil.copy(ROOT / "pyproject.toml", folder)
        Path(folder, "engine", mutation.file).write_text(mutated_source(mutation), encoding="utf-8")
        result = subprocess.run(
            [sys.executable, "-m", "pytest", "-xq", "--tb=line", f"tests/engine/{mutation.tests}"],
            cwd=folder,
            env=os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "cache")), "COLUMNS": "300"},
            capture_output=True,
            text=True,
            check=False,
        )
    if result.returncode == 0:
        return None
    # A mutation that does not even compile would show nothing about the tests.
    failed = re.search(
        r"^FAILED \S*::(\S+) - (?:assert|AssertionError|\S*NoRouteError)", result.stdout, re.MULTILINE
    )
    if not failed:
        raise click.ClickException(
            f"The tests failed, but not for a wrong result:\n{result.stdout}{result.stderr}"
        )
    return failed[1]


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(MUTATIONS)))
def main(names):
    """Try these mutations, or all. The exit status is 1 if one goes unnoticed."""
    unnoticed = 0
    for name in names or MUTATIONS:
        test = failing_test(MUTATIONS[name])
        unnoticed += test is None
        click.echo(f"{name}: {f'caught by {test}' if test else 'NOT NOTICED'}")
    sys.exit(min(unnoticed, 1))


if __name__ == "__main__":
    main()
